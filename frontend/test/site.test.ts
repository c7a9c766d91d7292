/** How the panel reads a bridge's lists, names and states. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { isLockedDown } from "../src/panel/lockdown";
import { given } from "../src/panel/site";
import { optionsOf } from "../src/panel/widgets";
import { makeBridge, makeHass, makeSite } from "./fakes";

/** A bridge that answers with these pages in turn, and the `after` of each request that it got. */
function siteWithPages(...pages: object[]) {
  const afters: unknown[] = [];
  const sendMessagePromise = async (message: { arguments: { after: unknown } }) => {
    afters.push(message.arguments.after);
    return pages.shift();
  };
  return { site: makeSite(makeHass({ connection: { sendMessagePromise } })), afters };
}

function withDoors(...states: object[]) {
  return makeBridge({ door_states: Object.fromEntries(states.entries()) });
}

test("a list is read page by page, each after the last row of the one before", async () => {
  const { site, afters } = siteWithPages(
    { people: [{ id: "ana" }, { id: "ben" }], more: true },
    { people: [{ id: "cleo" }], more: false },
  );
  const people = await site.all("person/list", "people");
  assert.deepEqual(people, [{ id: "ana" }, { id: "ben" }, { id: "cleo" }]);
  assert.deepEqual(afters, [undefined, "ben"]);
});

test("a page that says where to go on is followed, even when it is empty", async () => {
  const { site, afters } = siteWithPages({ rows: [], more: true, after: 0 }, { more: false });
  await site.all("attendance/report", "rows");
  assert.deepEqual(afters, [undefined, 0]);
});

test("a word or a door that the panel does not know is shown as the bridge names it", () => {
  const site = makeSite();
  assert.equal(site.word("day", "mon"), "Mon");
  assert.equal(site.word("reason", "from_a_newer_bridge"), "from_a_newer_bridge");
  assert.equal(site.nameOf("doors", "main"), "Main entrance");
  assert.equal(site.nameOf("doors", "removed"), "removed");
});

test("a field's value is put into words", () => {
  const site = makeSite();
  assert.equal(site.shown(false), "no");
  assert.equal(site.shown(0), "0");
  assert.equal(site.shown(["staff", "vault"]), "staff, vault");
  assert.equal(site.shown([]), "–");
  assert.equal(site.shown(null), "–");
});

test("empty filters are left out, and zero is kept", () => {
  assert.deepEqual(given({ uid: "", from: undefined, seq: 0, door: "main" }), {
    seq: 0,
    door: "main",
  });
});

test("a chosen door that the bridge no longer has stays among the options", () => {
  assert.deepEqual(optionsOf(makeBridge().doors, ["main", "removed"]), [
    ["main", "Main entrance"],
    ["removed", "removed"],
  ]);
});

test("a bridge is in lockdown while any door says so", () => {
  const exempt = { mode: "normal", own_mode: "normal", bridge_lockdown: false };
  const covered = { mode: "lockdown", own_mode: "normal", bridge_lockdown: true };
  assert.equal(isLockedDown(withDoors(exempt, covered)), true);
  assert.equal(isLockedDown(withDoors(exempt)), false);
  assert.equal(isLockedDown(withDoors()), false);
});

test("a door's own lockdown is not the bridge's", () => {
  assert.equal(isLockedDown(withDoors({ mode: "lockdown", own_mode: "lockdown" })), false);
});

test("an older bridge is in lockdown when all its doors are", () => {
  assert.equal(isLockedDown(withDoors({ mode: "lockdown" }, { mode: "lockdown" })), true);
  assert.equal(isLockedDown(withDoors({ mode: "lockdown" }, { mode: "normal" })), false);
});
