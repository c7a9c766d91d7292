/**
 * Tests when the class board's feed takes its data for stale, and when it subscribes again. Time is
 * simulated.
 */

import assert from "node:assert/strict";
import { test } from "node:test";
import { BoardFeed } from "../src/board/feed";
import { makeHass } from "./fakes";

const BOARD = { room: "Room 12", time: "2026-12-21T08:00:00Z" };

/**
 * Starts a feed whose clock, timer and messages the test controls. `listeners` gets an entry for
 * each attempt to subscribe. With a `refusal`, every attempt fails with that error.
 */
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
  const feed = new BoardFeed({ hass, addController() {}, requestUpdate() {} } as never, () => ({}));
  feed.hostConnected();

  const send = (message: object) => listeners.at(-1)?.(message);
  const advanceSeconds = (seconds: number) => {
    now += seconds * 1000;
    onTimer();
  };
  return { feed, hass, listeners, send, advanceSeconds };
}

test("after 25 seconds of silence the board is stale, and subscribes again", () => {
  const { feed, listeners, send, advanceSeconds } = startFeed();
  send({ board: BOARD });
  advanceSeconds(25);
  assert.equal(feed.isStale, false);
  assert.equal(listeners.length, 1);
  advanceSeconds(1);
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
  const { feed, send, advanceSeconds } = startFeed();
  send({ board: BOARD });
  send({ greeting: { name: "Ana", status: "present" } });
  advanceSeconds(4);
  assert.equal(feed.greeting?.name, "Ana");
  assert.equal(feed.isStale, false);
  advanceSeconds(1);
  assert.equal(feed.greeting, undefined);
});

test("the time runs on from the bridge's, whatever the tablet's clock says", () => {
  const { feed, send, advanceSeconds } = startFeed();
  send({ board: BOARD });
  advanceSeconds(7);
  assert.equal(feed.now, Date.parse("2026-12-21T08:00:07Z"));
});

test("a refused subscription shows its reason, and is tried again after five seconds", async () => {
  const { feed, listeners, advanceSeconds } = startFeed({ message: "No such room." });
  await new Promise(setImmediate);
  assert.equal(feed.error, "No such room.");
  advanceSeconds(5);
  assert.equal(listeners.length, 1);
  advanceSeconds(1);
  assert.equal(listeners.length, 2);
});
