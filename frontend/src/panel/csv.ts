/**
 * Writes the CSV files that the panel's pages offer for download.
 *
 * A spreadsheet runs some text as a formula (CSV injection), and turns other text into a number or
 * a date. Such text is escaped with a leading apostrophe. The bridge escapes its own files by the
 * same rules, and both are tested with `tests/support/csv_cells.json`.
 */

import type { Cell } from "./rows";

/** Text that a spreadsheet would run as a formula, or turn into a number or a date. */
const NEEDS_ESCAPING =
  /^([\s\u0085'#=+\-@＝＋－＠]|[.,/:%eE+\-' ]*\p{Nd}[\p{Nd}.,/:%eE+\-' ]*\n?$)/u;
/** A whole number that a spreadsheet shows unchanged, and that needs no escaping. */
const SMALL_NUMBER = /^[1-9]\d{0,9}$/;
/** A spreadsheet that splits on another separator than the file's starts a cell inside the text. */
const SEPARATOR_BEFORE_FORMULA = /[,;\t\r\n](?='*[ "]*[=+\-@＝＋－＠])/g;
/** Tells Excel that the file is UTF-8. */
const BYTE_ORDER_MARK = "\ufeff";
/** How long the browser gets to start the download before the file's URL is revoked. */
const URL_LIFETIME_MS = 10_000;

/** Text that the panel has made itself, such as a date, and that is written without escaping. */
export class TrustedText {
  readonly text: string;

  constructor(value: Cell) {
    this.text = String(value ?? "");
  }
}

export type CsvCell = Cell | TrustedText;

function escapeForSpreadsheet(value: string): string {
  const text = value.replace(SEPARATOR_BEFORE_FORMULA, "$&'");
  return NEEDS_ESCAPING.test(text) && !SMALL_NUMBER.test(text) ? `'${text}` : text;
}

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** Returns a cell as it is written in the file. */
export function encodeCell(value: CsvCell): string {
  if (value instanceof TrustedText) return quote(value.text);
  if (typeof value === "string") return quote(escapeForSpreadsheet(value));
  if (typeof value === "boolean") return value ? "yes" : "no";
  return String(value ?? "");
}

/**
 * Makes a cell of card UIDs, with colons between their bytes. Without colons, 00123456 would lose
 * its zeros and 1234E567 would become a number.
 */
export function uidCell(...uids: string[]): TrustedText {
  const withColons = uids.map((uid) => uid.replace(/(..)(?!$)/g, "$1:"));
  return new TrustedText(withColons.join("; "));
}

/** Makes the browser save the rows as `<name>.csv`. */
export function downloadCsv(name: string, header: string[], rows: CsvCell[][]): void {
  const lines = [header, ...rows].map((row) => `${row.map(encodeCell).join(",")}\r\n`);
  downloadCsvText(name, lines.join(""));
}

/** Makes the browser save text that is CSV already as `<name>.csv`. */
export function downloadCsvText(name: string, text: string): void {
  const url = URL.createObjectURL(new Blob([BYTE_ORDER_MARK, text], { type: "text/csv" }));
  const link = document.createElement("a");
  link.href = url;
  link.download = `${name}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(url), URL_LIFETIME_MS);
}
