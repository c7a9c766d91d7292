/** Sums of marks with their rates, and of visits with their hours. */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import "./chart";
import { download, Plain } from "./csv";
import { Dialog, text } from "./dialog";
import { percent } from "./rates";
import { given } from "./site";
import type { Cell, Group, Lesson, Row } from "./types";
import { View } from "./view";
import { button, choice, empty, field, link, pager, table } from "./widgets";

const SHOWN_ROWS = 200;
const TIMES = ["tapped_at", "from", "to", "tapped_in", "tapped_out"];
const ONLY_IN_FILES = [
  "person",
  "corrected",
  "visit",
  "tapped_in",
  "tapped_out",
  "unavailable_seconds",
];
const KINDS = ["person", "day", "lesson", "group", "mark"].map((by) => `attendance_${by}`);
const VISIT_KINDS = ["person", "day", "visit"].map((by) => `visit_${by}`);

@customElement("tapgate-reports")
export class Reports extends View {
  @state() private filters = { from: "", to: "", kind: "", group: "" };
  @state() private page?: { rows: Row[]; more: boolean; after?: string };
  @state() private days: Row[] = [];
  @state() private groups?: Group[];
  @state() private editing?: Row;

  /** Where each page after the first begins. */
  private trail: string[] = [];
  private lessons: Lesson[] = [];

  private get kinds(): string[] {
    const { rooms } = this.site.bridge;
    const hasVisits = rooms.some((room) => !room.has_lessons);
    const hasLessons = !hasVisits || rooms.some((room) => room.has_lessons);
    return [...(hasLessons ? KINDS : []), ...(hasVisits ? VISIT_KINDS : [])];
  }

  private request(): [verb: string, values: Record<string, unknown>] {
    const { from, to, kind, group } = this.filters;
    const [subject, by] = kind.split("_");
    const isEach = by === "mark" || by === "visit";
    return [
      `${subject}/report`,
      given({ from, to, by: !isEach && by, group: subject === "attendance" && group }),
    ];
  }

  protected override async load() {
    if (!this.groups) {
      const today = await this.site.today();
      const defaults = { from: `${today.slice(0, 8)}01`, to: today, kind: this.kinds[0] ?? "" };
      // What has been chosen while the bridge was asked stays.
      this.filters = { ...this.filters, ...defaults, ...given(this.filters) };
      this.lessons = await this.site.all<Lesson>("lesson/list", "lessons");
      this.groups = await this.site.all<Group>("group/list", "groups");
    }
    const [verb, values] = this.request();
    if (!(values.from && values.to && values.from <= values.to)) return undefined;
    const page = await this.site.call<Reports["page"]>(verb, {
      ...values,
      limit: SHOWN_ROWS,
      after: this.trail.at(-1),
    });
    const days =
      verb === "visit/report" ? [] : await this.site.all(verb, "rows", { ...values, by: "day" });
    return () => {
      [this.page, this.days] = [page && { ...page, rows: this.withGroups(page.rows) }, days];
    };
  }

  protected override render() {
    const set = (name: string) => (value: string) => {
      this.filters = { ...this.filters, [name]: value };
      this.trail = [];
      this.reloadSoon();
    };
    const turn = (trail: string[]) => {
      this.trail = trail;
      this.reload();
    };
    const { from, to, kind, group } = this.filters;
    const groups = (this.groups ?? []).map((each) => [each.id, each.id] as const);
    const closed = () => {
      this.editing = undefined;
      this.reload();
    };
    return html`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${choice(
          this.t("report"),
          "kind",
          kind,
          this.kinds.map((each) => [each, this.site.word("report", each)]),
          set("kind"),
        )}
        ${field(this.t("from"), "from", from, { type: "date", onChange: set("from") })}
        ${field(this.t("to"), "to", to, { type: "date", onChange: set("to") })}
        ${kind.startsWith("visit") ? nothing : choice(this.t("group"), "group", group, [["", this.t("all")], ...groups], set("group"))}
        <span class="gap"></span>
        ${this.page?.rows.length ? button(this.t("download"), "download", () => this.attempt(() => this.download()), "main") : nothing}
      </div>
      ${this.days.length ? html`<tapgate-chart class="sheet padded" .site=${this.site} .days=${this.days}></tapgate-chart>` : nothing}
      ${this.page?.rows[0] ? this.table(this.page.rows, Object.keys(this.page.rows[0])) : nothing}
      ${pager(this.site, this.trail, this.page?.more ? this.page.after : undefined, turn)}
      ${this.page?.rows.length === 0 ? empty("chart-bar", this.t("noRows"), this.t("noRowsAdvice")) : nothing}
      ${this.editing ? html`<tapgate-visit .site=${this.site} .visit=${this.editing} @closed=${closed}></tapgate-visit>` : nothing}
    </div>`;
  }

  /** Lessons of several groups may have one name. One that was removed shows its id. */
  private withGroups(rows: Row[]): Row[] {
    if (this.filters.kind !== "attendance_lesson") return rows;
    const groups = new Map(this.lessons.map((each) => [each.id, each.group]));
    return rows.map(({ lesson, name, ...counts }) => {
      return { lesson, name, group: groups.get(String(lesson)) ?? lesson, ...counts };
    });
  }

  private table(rows: Row[], all: string[]) {
    const isUnsure = rows.some((row) => row.unsure || row.unavailable_seconds);
    const hidden = [
      ...ONLY_IN_FILES,
      ...(all.includes("name") && !all.includes("date") ? ["lesson"] : []),
    ];
    const columns = all.filter((name) =>
      name === "unsure" || name === "unavailable_seconds" ? isUnsure : !hidden.includes(name),
    );
    const cell = (row: Row, name: string) => {
      if (name === "name" && row.visit)
        return link(String(row.name), () => {
          this.editing = row;
        });
      if (name === "rate") return percent(row.rate);
      return name === "status" || name === "flag"
        ? this.site.word(name, row[name])
        : this.plain(row, name);
    };
    return html`${table(
      columns.map((name) => this.site.word("column", name)),
      rows.map((row) => columns.map((name) => cell(row, name))),
    )}
      ${isUnsure ? html`<p class="quiet">${this.t("unsureAdvice")}</p>` : nothing}`;
  }

  private plain(row: Row, name: string): Cell {
    const value = row[name];
    if (name === "rate" && value !== null) return Math.round(1000 * Number(value)) / 10;
    return value && TIMES.includes(name) ? this.site.clock.stamp(String(value)) : value;
  }

  private async download(): Promise<void> {
    const [verb, values] = this.request();
    const rows = this.withGroups(await this.site.all(verb, "rows", values));
    const columns = Object.keys(rows[0] ?? {});
    const { kind, from, to } = this.filters;
    const cell = (row: Row, name: string) =>
      name === "date" || TIMES.includes(name)
        ? new Plain(this.plain(row, name))
        : this.plain(row, name);
    download(
      `${kind}-${from}-${to}`,
      columns.map((name) => (name === "rate" ? "rate %" : name)),
      rows.map((row) => columns.map((name) => cell(row, name))),
    );
  }
}

@customElement("tapgate-visit")
export class VisitDialog extends Dialog {
  @property({ attribute: false }) visit!: Row;

  protected heading(): string {
    return String(this.visit.name);
  }

  private typed(end: string): string {
    return this.visit[end] ? this.site.clock.stamp(String(this.visit[end])).replace(" ", "T") : "";
  }

  protected content() {
    const options = { type: "datetime-local" };
    return html`<div class="pair">
        ${field(this.t("from"), "from", this.typed("from").slice(0, 16), options)} ${field(this.t("to"), "to", this.typed("to").slice(0, 16), options)}
      </div>
      ${field(this.t("note"), "note", this.visit.note)}`;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const note = text(data, "note");
    const changed = ["from", "to"].filter(
      (end) => text(data, end) !== this.typed(end).slice(0, 16),
    );
    if (!changed.length && note === (this.visit.note ?? "")) return true;
    // An end that is not sent stays as it is, with its seconds. A note alone must come with one.
    const ends = changed.length
      ? Object.fromEntries(changed.map((end) => [end, text(data, end)]))
      : { from: this.typed("from"), to: this.typed("to") };
    await this.site.call("visit/correct", given({ visit: this.visit.visit, note, ...ends }));
    return true;
  }
}
