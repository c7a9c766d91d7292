/**
 * Attendance rates, for the panel's reports and charts.
 *
 * A rate is (present + late) / (present + late + absent), so excused pupils do not count. The
 * bridge gives null where no marks count.
 */

import type { Row } from "./rows";

/** Formats a rate from 0 to 1 as a whole percentage, and a missing rate as a dash. */
export function formatRate(rate: unknown): string {
  return typeof rate === "number" ? `${Math.round(rate * 100)}%` : "–";
}

/** Returns a day's row of a report with more absences, and with its rate worked out again. */
export function withExtraAbsences(day: Row, extra: number): Row {
  if (!extra) return day;
  const attended = Number(day.present) + Number(day.late);
  const absent = Number(day.absent) + extra;
  return { ...day, absent, rate: attended / (attended + absent) };
}
