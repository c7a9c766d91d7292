/** Tests how the panel describes a weekly schedule, and which part of each day it draws for one. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { describeSchedule, endTimeFromInput, endTimeToInput, spansOn } from "../src/panel/hours";
import { makeClient } from "./fakes";

const client = makeClient();
const office = (...days: string[]) => ({ days, from: "08:00", to: "17:00" });
const night = (...days: string[]) => ({ days, from: "22:00", to: "06:30" });

test("three or more days in a row are described as a range", () => {
  assert.equal(describeSchedule(client, [office("mon", "tue", "wed")]), "Mon–Wed 08:00–17:00");
});

test("two days, or days with a gap, are listed", () => {
  assert.equal(
    describeSchedule(client, [office("mon", "tue"), night("mon", "wed", "thu")]),
    "Mon, Tue 08:00–17:00; Mon, Wed, Thu 22:00–06:30",
  );
});

test("a holiday is not part of a range of days", () => {
  assert.match(describeSchedule(client, [office("sat", "sun", "holiday")]), /^Sat, Sun, /);
});

test("an empty schedule covers all of every day", () => {
  assert.equal(describeSchedule(client, []), "Always");
  assert.deepEqual(spansOn("holiday", []), [[0, 1440]]);
});

test("hours cover only their own days", () => {
  assert.deepEqual(spansOn("mon", [office("mon")]), [[480, 1020]]);
  assert.deepEqual(spansOn("tue", [office("mon")]), []);
});

test("a Sunday night goes on into Monday, and not into a holiday", () => {
  assert.deepEqual(spansOn("sun", [night("sun")]), [[1320, 1440]]);
  assert.deepEqual(spansOn("mon", [night("sun")]), [[0, 390]]);
  assert.deepEqual(spansOn("holiday", [night("sun")]), []);
});

test("midnight at the end of a period is typed as 00:00 and sent as 24:00", () => {
  assert.equal(endTimeFromInput("00:00"), "24:00");
  assert.equal(endTimeToInput("24:00"), "00:00");
  assert.equal(endTimeFromInput("17:00"), "17:00");
  assert.equal(endTimeToInput("17:00"), "17:00");
});
