/** The hours of a weekly schedule: their description in words, and their extent on each day. */

import type { Site } from "./site";
import { type Hours, WEEK } from "./types";

export const DAYS = [...WEEK, "holiday"];
export const DAY_MINUTES = 1440;

/** A part of a day, in minutes since midnight. */
export type Span = [start: number, end: number];

const minutes = (time: string) => Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));

/** A field for times has no 24:00, so 00:00 stands for it at the end of a period. */
export const asEnd = (time: string) => (time === "00:00" ? "24:00" : time);
export const asTyped = (time: string) => (time === "24:00" ? "00:00" : time);

export function describeHours(site: Site, schedule: Hours[]): string {
  const describe = ({ days, from, to }: Hours) => {
    const names = days.map((day) => site.word("day", day));
    const first = DAYS.indexOf(days[0] ?? "");
    const isRun = days.length > 2 && days.every((day, step) => WEEK[first + step] === day);
    return `${isRun ? `${names[0]}–${names.at(-1)}` : names.join(", ")} ${from}–${to}`;
  };
  return schedule.map(describe).join("; ") || site.t("always");
}

/** The parts of a day that a schedule covers. Hours that pass midnight go on into the next day. */
export function spansOn(day: string, schedule: Hours[]): Span[] {
  if (!schedule.length) return [[0, DAY_MINUTES]];
  const dayBefore = day === "holiday" ? "" : (WEEK.at(DAYS.indexOf(day) - 1) ?? "");
  const spans: Span[] = [];
  for (const { days, from, to } of schedule) {
    const start = minutes(from);
    const end = minutes(to);
    if (days.includes(day)) spans.push([start, end > start ? end : DAY_MINUTES]);
    if (end < start && days.includes(dayBefore)) spans.push([0, end]);
  }
  return spans;
}
