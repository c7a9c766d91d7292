/**
 * Tests how the panel reads what a bridge sends: `BridgeClient`'s paged lists, names and terms, the
 * options made of a bridge's doors, and whether a bridge is in lockdown.
 */

import assert from "node:assert/strict";
import { test } from "node:test";
import { withoutEmpty } from "../src/panel/bridge-client";
import { isLockedDown } from "../src/panel/lockdown";
import { optionsKeepingSelected } from "../src/panel/widgets";
import { makeBridge, makeClient, makeHass } from "./fakes";

/** Makes a client that is answered with these pages in turn. `cursors` records each `after`. */
function clientWithPages(...pages: object[]) {
  const cursors: unknown[] = [];
  const sendMessagePromise = async (message: { arguments: { after: unknown } }) => {
    cursors.push(message.arguments.after);
    return pages.shift();
  };
  return { client: makeClient(makeHass({ connection: { sendMessagePromise } })), cursors };
}

function bridgeWithDoors(...states: object[]) {
  return makeBridge({ door_states: Object.fromEntries(states.entries()) });
}

test("a list is read page by page, each after the last row of the one before", async () => {
  const { client, cursors } = clientWithPages(
    { people: [{ id: "ana" }, { id: "ben" }], more: true },
    { people: [{ id: "cleo" }], more: false },
  );
  const people = await client.listAll("person/list", "people");
  assert.deepEqual(people, [{ id: "ana" }, { id: "ben" }, { id: "cleo" }]);
  assert.deepEqual(cursors, [undefined, "ben"]);
});

test("a page that says where to go on is followed, even when it is empty", async () => {
  const { client, cursors } = clientWithPages({ rows: [], more: true, after: 0 }, { more: false });
  await client.listAll("attendance/report", "rows");
  assert.deepEqual(cursors, [undefined, 0]);
});

test("a word or a door that the panel does not know is shown as the bridge names it", () => {
  const client = makeClient();
  assert.equal(client.translateTerm("day", "mon"), "Mon");
  assert.equal(client.translateTerm("reason", "from_a_newer_bridge"), "from_a_newer_bridge");
  assert.equal(client.nameOf("doors", "main"), "Main entrance");
  assert.equal(client.nameOf("doors", "removed"), "removed");
});

test("a field's value is put into words", () => {
  const client = makeClient();
  assert.equal(client.formatValue(false), "no");
  assert.equal(client.formatValue(0), "0");
  assert.equal(client.formatValue(["staff", "vault"]), "staff, vault");
  assert.equal(client.formatValue([]), "–");
  assert.equal(client.formatValue(null), "–");
});

test("empty filters are left out, and zero is kept", () => {
  assert.deepEqual(withoutEmpty({ uid: "", from: undefined, seq: 0, door: "main" }), {
    seq: 0,
    door: "main",
  });
});

test("a chosen door that the bridge no longer has stays among the options", () => {
  assert.deepEqual(optionsKeepingSelected(makeBridge().doors, ["main", "removed"]), [
    ["main", "Main entrance"],
    ["removed", "removed"],
  ]);
});

test("a bridge is in lockdown while any door says so", () => {
  const exempt = { mode: "normal", own_mode: "normal", bridge_lockdown: false };
  const covered = { mode: "lockdown", own_mode: "normal", bridge_lockdown: true };
  assert.equal(isLockedDown(bridgeWithDoors(exempt, covered)), true);
  assert.equal(isLockedDown(bridgeWithDoors(exempt)), false);
  assert.equal(isLockedDown(bridgeWithDoors()), false);
});

test("a door's own lockdown is not the bridge's", () => {
  assert.equal(isLockedDown(bridgeWithDoors({ mode: "lockdown", own_mode: "lockdown" })), false);
});

test("an older bridge is in lockdown when all its doors are", () => {
  assert.equal(isLockedDown(bridgeWithDoors({ mode: "lockdown" }, { mode: "lockdown" })), true);
  assert.equal(isLockedDown(bridgeWithDoors({ mode: "lockdown" }, { mode: "normal" })), false);
});
