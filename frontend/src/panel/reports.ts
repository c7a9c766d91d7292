/**
 * The panel's Reports page, and its dialog for correcting a visit.
 *
 * Attendance reports count the marks (present, late and so on) of lessons, and give their rates.
 * Visit reports add up the hours between check-in and check-out in rooms without lessons. The
 * bridge does the sums, and the table takes its columns from the rows that the bridge sends.
 */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import "./chart";
import { withoutEmpty } from "./bridge-client";
import { type CsvCell, downloadCsv, TrustedText } from "./csv";
import { Dialog, formText } from "./dialog";
import { formatRate } from "./rates";
import type { Cell, Row } from "./rows";
import { gapRows, renderGaps } from "./site";
import type { BridgeFreshness, Group, Lesson } from "./types";
import { View } from "./view";
import {
  downloadButton,
  emptyState,
  hint,
  inputField,
  linkButton,
  pager,
  plainOptions,
  selectField,
  table,
  termOptions,
} from "./widgets";

const ROWS_PER_PAGE = 200;
const TIME_COLUMNS = ["tapped_at", "from", "to", "tapped_in", "tapped_out"];
const DOWNLOAD_ONLY_COLUMNS = ["person", "corrected", "visit", "tapped_in", "tapped_out", "bridge"];
/** These tell of times when a reader was off. The table has them only if one has a value. */
const OUTAGE_COLUMNS = ["unsure", "unavailable_seconds"];
/** A kind of report is named `<subject>_<what each row stands for>`. */
const ATTENDANCE_KINDS = [
  "attendance_person",
  "attendance_day",
  "attendance_lesson",
  "attendance_group",
  "attendance_mark",
];
const VISIT_KINDS = ["visit_person", "visit_day", "visit_visit"];

type ReportVerb = "attendance/report" | "visit/report";

interface RowsPage {
  rows: Row[];
  more: boolean;
  /** The cursor of the next page. */
  after: string | null;
  bridges?: BridgeFreshness[];
}

/** Shows the chosen report for a period, which is at first the current month. */
@customElement("tapgate-reports")
export class ReportsPage extends View {
  @state() private filters = { from: "", to: "", kind: "", group: "" };
  @state() private page?: RowsPage;
  @state() private chartDays: Row[] = [];
  @state() private groups?: Group[];
  /** The visit whose dialog is open. */
  @state() private editing?: Row;

  /** Where each page after the first begins, up to the current page. */
  private pageCursors: string[] = [];
  private lessons: Lesson[] = [];

  /** The kinds of report that suit the bridge's rooms. Without rooms, those of attendance. */
  private get availableKinds(): string[] {
    const { rooms } = this.client.bridge;
    if (rooms.every((room) => room.has_lessons)) return ATTENDANCE_KINDS;
    if (rooms.some((room) => room.has_lessons)) return [...ATTENDANCE_KINDS, ...VISIT_KINDS];
    return VISIT_KINDS;
  }

  private buildRequest(): { verb: ReportVerb; args: Record<string, unknown> } {
    const { from, to, kind, group } = this.filters;
    const [subject, by] = kind.split("_");
    const args: Record<string, unknown> = { from, to };
    // Without `by`, the bridge lists every mark or visit.
    if (by !== "mark" && by !== "visit") args.by = by;
    if (subject === "attendance") args.group = group;
    return { verb: `${subject}/report` as ReportVerb, args: withoutEmpty(args) };
  }

  protected override async load() {
    if (!this.groups) await this.initialiseFilters();
    const { from, to } = this.filters;
    if (!from || !to || from > to) return undefined;
    const { verb, args } = this.buildRequest();
    const pageRequest = { ...args, limit: ROWS_PER_PAGE, after: this.pageCursors.at(-1) };
    const page = await this.client.call(verb, pageRequest);
    let chartDays: Row[] = [];
    if (verb !== "visit/report") {
      chartDays = await this.client.listAll(verb, "rows", { ...args, by: "day" });
    }
    return () => {
      this.page = { ...page, rows: this.withGroupColumn(page.rows) };
      this.chartDays = chartDays;
    };
  }

  /** Gives the filters their defaults, and fetches the lessons and groups. */
  private async initialiseFilters(): Promise<void> {
    const today = await this.client.today();
    const firstOfMonth = `${today.slice(0, "YYYY-MM".length)}-01`;
    const defaults = { from: firstOfMonth, to: today, kind: this.availableKinds[0] ?? "" };
    // Keep whatever the user has chosen while the bridge was being asked.
    this.filters = { ...this.filters, ...defaults, ...withoutEmpty(this.filters) };
    this.lessons = await this.client.listAll<Lesson>("lesson/list", "lessons");
    this.groups = await this.client.listAll<Group>("group/list", "groups");
  }

  /**
   * Adds each lesson's group to a report by lesson, because lessons of several groups may have one
   * name. A lesson that has been removed shows its id there.
   */
  private withGroupColumn(rows: Row[]): Row[] {
    if (this.filters.kind !== "attendance_lesson") return rows;
    const groupByLesson = new Map(this.lessons.map((lesson) => [lesson.id, lesson.group]));
    return rows.map(({ lesson, name, ...counts }) => {
      const group = groupByLesson.get(String(lesson)) ?? lesson;
      return { lesson, name, group, ...counts };
    });
  }

  protected override render() {
    const nextCursor = this.page?.more ? (this.page.after ?? undefined) : undefined;
    return html`<div class="stack">
      ${this.renderError()}
      ${renderGaps(this.client, this.page?.bridges)}
      ${this.renderToolbar()}
      ${this.chartDays.length ? this.renderChart() : nothing}
      ${this.page?.rows.length ? this.renderTable(this.page.rows) : nothing}
      ${pager(this.client, this.pageCursors, nextCursor, (cursors) => this.goToPage(cursors))}
      ${this.page?.rows.length === 0 ? this.renderNoRows() : nothing}
      ${this.renderDialog()}
    </div>`;
  }

  private renderToolbar() {
    const setter = (name: keyof ReportsPage["filters"]) => (value: string) => {
      this.filters = { ...this.filters, [name]: value };
      this.pageCursors = [];
      this.reloadSoon();
    };
    const { from, to, kind, group } = this.filters;
    const kinds = termOptions(this.client, "report", this.availableKinds);
    const groups = plainOptions((this.groups ?? []).map(({ id }) => id));
    const groupSelect = selectField(
      this.t("group"),
      "group",
      group,
      [["", this.t("all")], ...groups],
      setter("group"),
    );
    const download = () => this.runAction(() => this.download());
    return html`<div class="bar">
      ${selectField(this.t("report"), "kind", kind, kinds, setter("kind"))}
      ${inputField(this.t("from"), "from", from, { type: "date", onChange: setter("from") })}
      ${inputField(this.t("to"), "to", to, { type: "date", onChange: setter("to") })}
      ${kind.startsWith("visit") ? nothing : groupSelect}
      <span class="gap"></span>
      ${this.page?.rows.length ? downloadButton(this.client, download, "main") : nothing}
    </div>`;
  }

  private goToPage(cursors: string[]): void {
    this.pageCursors = cursors;
    this.reload();
  }

  private renderChart() {
    return html`<tapgate-chart class="sheet padded" .client=${this.client}
      .days=${this.chartDays}></tapgate-chart>`;
  }

  private renderNoRows() {
    return emptyState("chart-bar", this.t("noRows"), this.t("noRowsAdvice"));
  }

  private renderTable(rows: Row[]) {
    const hasOutages = rows.some((row) => OUTAGE_COLUMNS.some((column) => row[column]));
    const columns = visibleColumns(Object.keys(rows[0] ?? {}), hasOutages);
    const header = columns.map((column) => this.client.translateTerm("column", column));
    const cells = rows.map((row) => columns.map((column) => this.renderCell(row, column)));
    return html`${table(header, cells)}
      ${hasOutages ? hint(this.t("unsureAdvice")) : nothing}`;
  }

  private renderCell(row: Row, column: string) {
    const value = row[column];
    if (column === "name" && row.visit) {
      return linkButton(String(value), () => {
        this.editing = row;
      });
    }
    if (column === "room") return this.client.nameOf("rooms", value);
    if (column === "rate") return formatRate(value);
    if (column === "status" || column === "flag") return this.client.translateTerm(column, value);
    return TIME_COLUMNS.includes(column) ? this.formatTime(value) : value;
  }

  private formatTime(value: Cell): Cell {
    return value ? this.client.formatter.timestamp(String(value)) : value;
  }

  private renderDialog() {
    if (!this.editing) return nothing;
    const onClosed = () => {
      this.editing = undefined;
      this.reload();
    };
    return html`<tapgate-visit .client=${this.client} .visit=${this.editing}
      @closed=${onClosed}></tapgate-visit>`;
  }

  /** Downloads every page and every column of the report. */
  private async download(): Promise<void> {
    const { verb, args } = this.buildRequest();
    const rows = this.withGroupColumn(await this.client.listAll(verb, "rows", args));
    const columns = Object.keys(rows[0] ?? {});
    const header = columns.map((column) => (column === "rate" ? "rate %" : column));
    const cells = rows.map((row) => columns.map((column) => this.csvCell(row, column)));
    const { kind, from, to } = this.filters;
    const gaps = gapRows(this.client, header, this.page?.bridges);
    downloadCsv(`${kind}-${from}-${to}`, header, [...cells, ...gaps]);
  }

  private csvCell(row: Row, column: string): CsvCell {
    const value = row[column];
    if (column === "date") return new TrustedText(value);
    if (TIME_COLUMNS.includes(column)) return new TrustedText(this.formatTime(value));
    // A rate becomes a percentage with one decimal.
    if (column === "rate" && value !== null) return Math.round(1000 * Number(value)) / 10;
    return value;
  }
}

/** Picks the columns that the table shows. */
function visibleColumns(columns: string[], hasOutages: boolean): string[] {
  const hidden = [...DOWNLOAD_ONLY_COLUMNS];
  if (!hasOutages) hidden.push(...OUTAGE_COLUMNS);
  // In a report by lesson, `lesson` is an id, and `name` says the same better.
  if (columns.includes("name") && !columns.includes("date")) hidden.push("lesson");
  return columns.filter((column) => !hidden.includes(column));
}

type VisitTime = "from" | "to";
const VISIT_TIMES: VisitTime[] = ["from", "to"];

/** Corrects the start, end and note of a visit, for example after a forgotten check-out. */
@customElement("tapgate-visit")
export class VisitDialog extends Dialog {
  /** A row of the report of every visit. */
  @property({ attribute: false }) visit!: Row;

  protected heading(): string {
    return String(this.visit.name);
  }

  /** Returns the start or end in the bridge's time zone, as 2026-12-21T08:00:05, or else "". */
  private exactTime(name: VisitTime): string {
    const time = this.visit[name];
    return time ? this.client.formatter.timestamp(String(time)).replace(" ", "T") : "";
  }

  /** Returns the start or end as its input shows it, without seconds. */
  private inputTime(name: VisitTime): string {
    return this.exactTime(name).slice(0, "YYYY-MM-DDTHH:MM".length);
  }

  protected renderContent() {
    return html`<div class="pair">
        ${inputField(this.t("from"), "from", this.inputTime("from"), { type: "datetime-local" })}
        ${inputField(this.t("to"), "to", this.inputTime("to"), { type: "datetime-local" })}
      </div>
      ${inputField(this.t("note"), "note", this.visit.note)}`;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const note = formText(data, "note");
    const editedTimes = VISIT_TIMES.filter((name) => formText(data, name) !== this.inputTime(name));
    if (!editedTimes.length && note === (this.visit.note ?? "")) return true;
    const request: Record<string, unknown> = { visit: this.visit.visit, note };
    if (editedTimes.length) {
      // A time that is not sent stays as it is, with its seconds.
      for (const name of editedTimes) request[name] = formText(data, name);
    } else {
      // The bridge takes no note without a time, so send the times unchanged.
      for (const name of VISIT_TIMES) request[name] = this.exactTime(name);
    }
    await this.client.call("visit/correct", withoutEmpty(request));
    return true;
  }
}
