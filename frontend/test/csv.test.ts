/**
 * Tests that the panel escapes CSV cells which a spreadsheet would run or convert. The bridge's
 * tests use the same vectors, so both write the same files.
 */

import assert from "node:assert/strict";
import { test } from "node:test";
import vectors from "../../tests/support/csv_cells.json";
import { encodeCell, TrustedText, uidCell } from "../src/panel/csv";

for (const [text, escaped] of vectors) {
  test(`${JSON.stringify(text)} is written as the bridge writes it`, () => {
    assert.equal(encodeCell(text), `"${escaped.replaceAll('"', '""')}"`);
  });
}

test("the panel's own dates and UIDs are not escaped", () => {
  assert.equal(encodeCell(new TrustedText("2026-12-21")), '"2026-12-21"');
  assert.equal(encodeCell(uidCell("00123456", "302D6303")), '"00:12:34:56; 30:2D:63:03"');
});
