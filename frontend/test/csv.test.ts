/** The panel's CSV guard, held to the same vectors as the bridge's. */

import assert from "node:assert/strict";
import { test } from "node:test";
import vectors from "../../tests/support/csv_cells.json";
import { cell, Plain, uidCell } from "../src/panel/csv";

for (const [text, guarded] of vectors) {
  test(`${JSON.stringify(text)} is written as the bridge writes it`, () => {
    assert.equal(cell(text), `"${guarded.replaceAll('"', '""')}"`);
  });
}

test("the panel's own dates and UIDs have no guard", () => {
  assert.equal(cell(new Plain("2026-12-21")), '"2026-12-21"');
  assert.equal(cell(uidCell("00123456", "302D6303")), '"00:12:34:56; 30:2D:63:03"');
});
