/**
 * Describes a weekly schedule in words, and works out which part of each day it covers.
 *
 * A schedule says when a group may open its doors. It is a list of `Hours`, each with some days and
 * a time `from` and `to`. An empty schedule means always, and "holiday" counts as an eighth day.
 */

import type { BridgeClient } from "./bridge-client";
import type { Hours } from "./types";

export const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;
export const WORKING_DAYS: string[] = WEEK.slice(0, WEEK.indexOf("sat"));
export const SCHEDULE_DAYS = [...WEEK, "holiday"];
export const MINUTES_PER_DAY = 24 * 60;

/** Fewer days in a row than this are listed one by one. */
const MIN_DAYS_IN_RANGE = 3;

/** A part of a day, in minutes since midnight. */
export type Span = [start: number, end: number];

/** Reads an end time from a time input. The input has no 24:00, so 00:00 stands for it. */
export function endTimeFromInput(time: string): string {
  return time === "00:00" ? "24:00" : time;
}

/** The reverse of `endTimeFromInput`. */
export function endTimeToInput(time: string): string {
  return time === "24:00" ? "00:00" : time;
}

/** Describes a schedule as, for example, "Mon–Fri 08:00–17:00; Sat 09:00–12:00". */
export function describeSchedule(client: BridgeClient, schedule: Hours[]): string {
  if (!schedule.length) return client.t("always");
  const parts = schedule.map(({ days, from, to }) => `${describeDays(client, days)} ${from}–${to}`);
  return parts.join("; ");
}

function describeDays(client: BridgeClient, days: string[]): string {
  const names = days.map((day) => client.translateTerm("day", day));
  const firstIndex = SCHEDULE_DAYS.indexOf(days[0] ?? "");
  const areConsecutive = days.every((day, offset) => WEEK[firstIndex + offset] === day);
  if (areConsecutive && days.length >= MIN_DAYS_IN_RANGE) return `${names[0]}–${names.at(-1)}`;
  return names.join(", ");
}

/**
 * Returns the parts of a day that a schedule covers. Hours past midnight are shown on the next
 * weekday, with Sunday's on Monday. Those of a holiday are not shown, as its next day is unknown.
 */
export function spansOn(day: string, schedule: Hours[]): Span[] {
  if (!schedule.length) return [[0, MINUTES_PER_DAY]];
  const dayBefore = day === "holiday" ? "" : (WEEK.at(SCHEDULE_DAYS.indexOf(day) - 1) ?? "");
  const spans: Span[] = [];
  for (const { days, from, to } of schedule) {
    const start = minutesSinceMidnight(from);
    const end = minutesSinceMidnight(to);
    if (days.includes(day)) spans.push([start, end > start ? end : MINUTES_PER_DAY]);
    if (end < start && days.includes(dayBefore)) spans.push([0, end]);
  }
  return spans;
}

/** Converts a time like 08:30. */
function minutesSinceMidnight(time: string): number {
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));
}
