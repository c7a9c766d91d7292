// An Aedes broker on loopback, for the tests: node aedes.mjs PORT [SETTING...]
// The settings are `max_packet_size BYTES`, `deny TOPIC_PREFIX` and `retain_available false`.
// Aedes speaks only MQTT 3.1.1, so each is enforced by closing the connection.
import { createServer } from "node:net";
import { Aedes } from "aedes";

const [port, ...lines] = process.argv.slice(2);
const settings = Object.fromEntries(lines.map((line) => line.split(" ")));

const aedes = await Aedes.createBroker({
  preConnect(client, packet, done) {
    const isRefused = settings.retain_available === "false" && packet.will?.retain;
    done(isRefused ? new Error("no retained messages") : null, !isRefused);
  },
  authorizePublish(client, packet, done) {
    const isTooLarge = packet.length > Number(settings.max_packet_size ?? Infinity);
    const isDenied = settings.deny && packet.topic.startsWith(settings.deny);
    done(isTooLarge || isDenied ? new Error("refused") : null);
  },
});
createServer({ noDelay: true }, aedes.handle).listen(Number(port), "127.0.0.1");
