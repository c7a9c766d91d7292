/**
 * Downloads that a spreadsheet opens as they were meant.
 *
 * The bridge has the same guard in `_cells.py`. Both are tested with `tests/support/csv_cells.json`.
 */

import type { Cell } from "./types";

/** What a spreadsheet would run as a formula, or turn into a number or a date. */
const NOT_PLAIN = /^([\s\u0085'#=+\-@＝＋－＠]|[.,/:%eE+\-' ]*\p{Nd}[\p{Nd}.,/:%eE+\-' ]*\n?$)/u;
const SMALL_NUMBER = /^[1-9]\d{0,9}$/;
/** A spreadsheet that splits on another separator than the file's starts a cell inside the text. */
const SEPARATOR_BEFORE_FORMULA = /[,;\t\r\n](?='*[ "]*[=+\-@＝＋－＠])/g;

/** Text of our own making, such as a date, which needs no guard against a spreadsheet. */
export class Plain {
  readonly text: string;

  constructor(value: Cell) {
    this.text = String(value ?? "");
  }
}

function guarded(value: string): string {
  const text = value.replace(SEPARATOR_BEFORE_FORMULA, "$&'");
  return NOT_PLAIN.test(text) && !SMALL_NUMBER.test(text) ? `'${text}` : text;
}

export function cell(value: Cell | Plain): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "string" && !(value instanceof Plain)) return String(value ?? "");
  const text = value instanceof Plain ? value.text : guarded(value);
  return `"${text.replaceAll('"', '""')}"`;
}

/** With colons, or 00123456 would lose its zeros and 1234E567 become a number. */
export function uidCell(...uids: string[]): Plain {
  return new Plain(uids.map((uid) => uid.replace(/(..)(?!$)/g, "$1:")).join("; "));
}

export function download(name: string, header: string[], rows: (Cell | Plain)[][]): void {
  const lines = [header, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`);
  // The byte order mark tells Excel that it is UTF-8.
  const url = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href: url, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}
