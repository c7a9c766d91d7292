/** Tests the translations, and the formatting of dates and times in the bridge's time zone. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { TEXTS as BOARD_TEXTS } from "../src/board/texts";
import { TimeFormatter, translator } from "../src/language";
import { TEXTS as PANEL_TEXTS } from "../src/panel/texts";
import { makeHass } from "./fakes";

const TEXTS = { hello: ["Hello, {name}", "{name}，你好"] } as const;
const LATE_EVENING = "2026-12-21T23:30:05Z";

test("Simplified Chinese has its own texts, and other languages get English", () => {
  assert.equal(translator(TEXTS, "zh-Hans")("hello", { name: "Ana" }), "Ana，你好");
  assert.equal(translator(TEXTS, "de")("hello", { name: "Ana" }), "Hello, Ana");
});

test("a value is inserted as it is", () => {
  const translate = translator(TEXTS, "en");
  assert.equal(translate("hello", { name: "$& {name}" }), "Hello, $& {name}");
  assert.equal(translate("hello", { name: 0 }), "Hello, 0");
});

test("every text has the same placeholders in both languages", () => {
  const placeholders = (text: string) => new Set(text.match(/{\w+}/g));
  for (const texts of [PANEL_TEXTS, BOARD_TEXTS]) {
    for (const [key, [english, chinese]] of Object.entries(texts)) {
      assert.deepEqual(placeholders(chinese), placeholders(english), key);
    }
  }
});

test("the bridge's time zone decides the date", () => {
  const formatter = new TimeFormatter(makeHass(), "America/New_York");
  assert.equal(formatter.isoDate(LATE_EVENING), "2026-12-21");
  assert.equal(formatter.timestamp(LATE_EVENING), "2026-12-21 18:30:05");
});

test("a bridge without a time zone gets Home Assistant's", () => {
  assert.equal(new TimeFormatter(makeHass(), null).timestamp(LATE_EVENING), "2026-12-22 00:30:05");
});

test("a date without a time stays the same day west of Greenwich", () => {
  assert.match(
    new TimeFormatter(makeHass(), "America/New_York").shortDay("2026-12-21"),
    /^Mon,? 21 Dec$/,
  );
});

test("a time follows the user's choice of 12 or 24 hours", () => {
  const formatterWith = (time_format: string) =>
    new TimeFormatter(makeHass({ locale: { time_format } }), "UTC");
  assert.equal(formatterWith("24").time(LATE_EVENING), "23:30");
  assert.equal(formatterWith("24").time(LATE_EVENING, true), "23:30:05");
  assert.match(formatterWith("12").time(LATE_EVENING), /^11:30\spm$/);
});
