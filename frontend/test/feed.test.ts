/** When the board takes its data for stale, and when it subscribes again. Time is simulated. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { Feed } from "../src/board/feed";
import { makeHass } from "./fakes";

const BOARD = { room: "Room 12", time: "2026-12-21T08:00:00Z" };

/** A feed that has subscribed, with control over its clock, its timer and its messages. */
function startFeed(refusal?: object) {
  let now = 100_000;
  let onTimer = () => {};
  const setInterval = (callback: () => void) => {
    onTimer = callback;
    return 1;
  };
  Object.assign(globalThis, { window: { setInterval } });
  performance.now = () => now;

  const listeners: ((message: object) => void)[] = [];
  const subscribeMessage = async (listener: (message: object) => void) => {
    listeners.push(listener);
    if (refusal) throw refusal;
    return async () => {};
  };
  const hass = makeHass({ connection: { subscribeMessage } });
  const feed = new Feed({ hass, addController() {}, requestUpdate() {} } as never, () => ({}));
  feed.hostConnected();

  const send = (message: object) => listeners.at(-1)?.(message);
  const pass = (seconds: number) => {
    now += seconds * 1000;
    onTimer();
  };
  return { feed, hass, listeners, send, pass };
}

test("after 25 seconds of silence the board is stale, and subscribes again", () => {
  const { feed, listeners, send, pass } = startFeed();
  send({ board: BOARD });
  pass(25);
  assert.equal(feed.isStale, false);
  assert.equal(listeners.length, 1);
  pass(1);
  assert.equal(feed.isStale, true);
  assert.equal(listeners.length, 2);
});

test("while the bridge is offline the last board stays, marked as stale", () => {
  const { feed, send } = startFeed();
  send({ board: BOARD });
  send({});
  assert.equal(feed.board, BOARD);
  assert.equal(feed.isStale, true);
  send({ board: BOARD });
  assert.equal(feed.isStale, false);
});

test("the board is stale as soon as Home Assistant is disconnected", () => {
  const { feed, hass, send } = startFeed();
  send({ board: BOARD });
  hass.connected = false;
  assert.equal(feed.isStale, true);
});

test("a greeting shows for four seconds, and does not make the board stale", () => {
  const { feed, send, pass } = startFeed();
  send({ board: BOARD });
  send({ greeting: { name: "Ana", status: "present" } });
  pass(4);
  assert.equal(feed.greeting?.name, "Ana");
  assert.equal(feed.isStale, false);
  pass(1);
  assert.equal(feed.greeting, undefined);
});

test("the time runs on from the bridge's, whatever the tablet's clock says", () => {
  const { feed, send, pass } = startFeed();
  send({ board: BOARD });
  pass(7);
  assert.equal(feed.now, Date.parse("2026-12-21T08:00:07Z"));
});

test("a refused subscription shows its reason, and is tried again after five seconds", async () => {
  const { feed, listeners, pass } = startFeed({ message: "No such room." });
  await new Promise(setImmediate);
  assert.equal(feed.problem, "No such room.");
  pass(5);
  assert.equal(listeners.length, 1);
  pass(1);
  assert.equal(listeners.length, 2);
});
