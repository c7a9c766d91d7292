/** Rates of attendance. */

import type { Row } from "./types";

export function percent(rate: unknown): string {
  return typeof rate === "number" ? `${Math.round(rate * 100)}%` : "–";
}

/** A day of a report with `more` absences added, and its rate worked out again. */
export function withAbsent(day: Row, more: number): Row {
  if (!more) return day;
  const came = Number(day.present) + Number(day.late);
  const absent = Number(day.absent) + more;
  return { ...day, absent, rate: came / (came + absent) };
}
