/** Tests how the panel formats attendance rates, and works them out again with more absences. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { formatRate, withExtraAbsences } from "../src/panel/rates";

test("a rate is shown as a whole percentage", () => {
  assert.equal(formatRate(2 / 3), "67%");
  assert.equal(formatRate(0), "0%");
});

test("a missing rate is shown as a dash", () => {
  assert.equal(formatRate(null), "–");
});

test("added absences lower the rate, in which late pupils count and excused ones do not", () => {
  const day = { present: 5, late: 1, excused: 9, absent: 0, rate: 1 };
  assert.deepEqual(withExtraAbsences(day, 2), { ...day, absent: 2, rate: 0.75 });
});

test("a day without marks keeps its missing rate", () => {
  assert.equal(withExtraAbsences({ present: 0, late: 0, absent: 0, rate: null }, 0).rate, null);
});
