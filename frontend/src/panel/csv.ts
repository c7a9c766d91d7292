/** Downloads that a spreadsheet opens as they were meant. */

import type { Cell } from "./types";

/** What a spreadsheet would run as a formula, or turn into another number or a date. */
const NOT_PLAIN = /^[\s'#=+\-@＝＋－＠]|^[\d.,/:%eE+\-' ]*\d[\d.,/:%eE+\-' ]*$/;
/** A date, a time, a small whole number or a UID with colons comes through as it is. */
const SAFE = /^(\d{4}-\d\d-\d\d([ T][\d:+-]+)?|\d\d:\d\d|[1-9]\d{0,9}|\w\w(:\w\w){3,})$/;

function cell(value: Cell): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "string") return String(value ?? "");
  const text = NOT_PLAIN.test(value) && !SAFE.test(value) ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

export function withColons(uid: string): string {
  return uid.replace(/(..)(?!$)/g, "$1:");
}

export function download(name: string, header: string[], rows: Cell[][]): void {
  const lines = [header, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`);
  // The byte order mark tells Excel that it is UTF-8.
  const url = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href: url, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}
