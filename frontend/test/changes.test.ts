/**
 * Tests the merge behind the panel's record dialogs: which fields a dialog sends as changed, and
 * what it shows after somebody else has changed the same record.
 */

import assert from "node:assert/strict";
import { test } from "node:test";
import { changedFields, rebaseChanges } from "../src/panel/changes";

const ana = { name: "Ana", enabled: true, groups: ["staff", "vault"] };

test("only fields with another value are changes", () => {
  const typed = { name: "Anna", enabled: true, groups: ["vault", "staff"] };
  assert.deepEqual(changedFields(ana, typed), { name: "Anna" });
});

test("a field that was not touched takes the newer value", () => {
  const latest = { ...ana, enabled: false };
  assert.deepEqual(rebaseChanges({ name: "Anna" }, ana, latest), { ...latest, name: "Anna" });
});

test("ticking one group does not bring back another that was taken away", () => {
  const changes = { groups: ["staff", "vault", "choir"] };
  assert.deepEqual(rebaseChanges(changes, ana, { ...ana, groups: ["staff"] }).groups, [
    "staff",
    "choir",
  ]);
});

test("unticking one group keeps another that was added", () => {
  const latest = { ...ana, groups: ["staff", "vault", "choir"] };
  assert.deepEqual(rebaseChanges({ groups: ["staff"] }, ana, latest).groups, ["staff", "choir"]);
});
