/** The register of one lesson on one day, with corrections, and its group's last weeks. */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import "./chart";
import { download, Plain } from "./csv";
import { Dialog, text } from "./dialog";
import { withAbsent } from "./rates";
import { given } from "./site";
import type { Mark, Register, Row, Sitting } from "./types";
import { View } from "./view";
import { badge, button, choice, empty, field, link, table, ticks } from "./widgets";

const CORRECTIONS = ["present", "late", "absent", "excused"];
const CHART_MS = 27 * 86_400_000;

@customElement("tapgate-register")
export class RegisterPage extends View {
  @state() private date = "";
  @state() private sittings?: Sitting[];
  @state() private register?: Register;
  @state() private days: Row[] = [];
  @state() private editing?: Mark;

  protected override readonly follows = /^(attendance|lesson|person|people|holiday)/;
  private lesson = "";

  protected override async load() {
    const { time } = await this.site.call<{ time: string }>("bridge/ping");
    const date = this.date || this.site.clock.date(time);
    const { sittings } = await this.site.call<{ sittings: Sitting[] }>("lesson/calendar", {
      from: date,
      to: date,
    });
    const sitting =
      sittings.find((each) => each.lesson === this.lesson) ??
      sittings.find((each) => each.ends > time) ??
      sittings.at(-1);
    const from = new Date(Date.parse(date) - CHART_MS).toISOString().slice(0, 10);
    const [register, days] = await Promise.all([
      sitting && this.site.call<Register>("attendance/register", { lesson: sitting.lesson, date }),
      sitting
        ? this.site.all("attendance/report", "rows", {
            from,
            to: date,
            by: "day",
            group: sitting.group,
          })
        : [],
    ]);
    return () => {
      [this.date, this.sittings, this.register, this.days] = [date, sittings, register, days];
      this.lesson = sitting?.lesson ?? this.lesson;
    };
  }

  protected override render() {
    const { clock } = this.site;
    const options = (this.sittings ?? []).map(
      (each) =>
        [
          each.lesson,
          `${clock.time(each.starts)} ${each.name} · ${each.group} · ${this.site.nameOf("rooms", each.room)}`,
        ] as const,
    );
    const choose = (date: string, lesson: string) => {
      [this.date, this.lesson] = [date || this.date, lesson];
      if (date) this.reload();
    };
    return html`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${field(this.t("date"), "date", this.date, { type: "date", onChange: (date) => choose(date, this.lesson) })}
        ${options.length ? choice(this.t("lesson"), "lesson", this.lesson, options, (lesson) => choose(this.date, lesson)) : nothing}
        <span class="gap"></span>${this.register ? this.actions(this.register) : nothing}
      </div>
      ${this.register ? this.sheet(this.register) : nothing}
      ${this.sittings?.length === 0 ? empty("clipboard-list-outline", this.t("noLessonsThen"), this.t("noLessonsThenAdvice")) : nothing}
    </div>`;
  }

  private actions({ lesson: sitting, marks }: Register) {
    const { lesson, date, cancelled } = sitting;
    const cancel = () =>
      this.attempt(() => this.site.call("lesson/cancel", { lesson, date, cancelled: !cancelled }));
    const header = ["date", "lesson", "person", "name", "status", "tapped_at", "note"];
    const rows = () =>
      marks.map((each) => [
        new Plain(date),
        sitting.name,
        each.person,
        each.name,
        each.status,
        new Plain(each.tapped_at && this.site.clock.stamp(each.tapped_at)),
        each.note,
      ]);
    return [
      button(this.t(cancelled ? "restoreLesson" : "cancelLesson"), "", cancel),
      button(this.t("download"), "download", () => download(`register-${date}`, header, rows())),
    ];
  }

  private sheet({ lesson, marks, outages }: Register) {
    const { clock } = this.site;
    const edit = (mark?: Mark) => () => {
      this.editing = mark;
      if (!mark) this.reload();
    };
    const tap = ({ tapped_at, tapped, status }: Mark) =>
      tapped_at &&
      `${clock.time(tapped_at)}${tapped === status ? "" : ` (${this.site.word("status", tapped)})`}`;
    const remark = ({ note, by, corrected }: Mark) =>
      [note, corrected && by && `— ${by}`].filter(Boolean).join(" ");
    // A report leaves out who is still expected, which would make today look perfect.
    const absent = marks.filter((each) => each.status === "expected").length;
    const days = this.days.map((day) => (day.date === lesson.date ? withAbsent(day, absent) : day));
    const counts = [...new Set([...CORRECTIONS, ...marks.map((each) => each.status)])].map(
      (status) =>
        html`<span class="bar centred"><b>${marks.filter((each) => each.status === status).length}</b> ${badge(this.site, status)}</span>`,
    );
    return html`${lesson.cancelled ? html`<p class="notice">${this.t("isCancelled")}</p>` : nothing}
      ${outages.map(({ reader, from, to }) => {
        const what = reader ? this.site.nameOf("readers", reader) : this.site.bridge.name;
        return html`<p class="notice">${this.t("outage", { what, from: clock.time(from, true), to: clock.time(to, true) })}</p>`;
      })}
      ${
        this.days.length
          ? html`<section class="sheet padded stack">
              <h3>${this.t("lastWeeks", { group: lesson.group })}</h3>
              <tapgate-chart .site=${this.site} .days=${days}></tapgate-chart>
            </section>`
          : nothing
      }
      <div class="bar centred">${counts}</div>
      ${
        marks.length
          ? table(
              [this.t("name"), this.t("status"), this.t("tapped"), this.t("note")],
              marks.map((each) => [
                link(each.name, edit(each)),
                badge(this.site, each.status),
                tap(each),
                remark(each),
              ]),
            )
          : html`<p class="quiet">${this.t("noPupils", { group: lesson.group })}</p>`
      }
      ${marks.length ? html`<p class="quiet">${this.t("correctAdvice")}</p>` : nothing}
      ${this.editing ? html`<tapgate-mark .site=${this.site} .mark=${this.editing} .sitting=${lesson} @closed=${edit()}></tapgate-mark>` : nothing}`;
  }
}

@customElement("tapgate-mark")
export class MarkDialog extends Dialog {
  @property({ attribute: false }) mark!: Mark;
  @property({ attribute: false }) sitting!: Sitting;

  private get status(): string {
    return this.mark.corrected ? this.mark.status : "as_tapped";
  }

  protected heading(): string {
    return this.mark.name;
  }

  protected content() {
    const options = [...CORRECTIONS, "as_tapped"].map(
      (each) => [each, this.site.word("status", each)] as const,
    );
    return html`<p class="quiet">${this.sitting.name}, ${this.site.clock.shortDay(this.sitting.date)}</p>
      ${ticks(this.t("status"), "status", options, [this.status], "radio")}
      ${field(this.t("note"), "note", this.mark.note)}`;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const { lesson, date } = this.sitting;
    // Saving it untouched must not undo a correction that was made while it was open.
    if (text(data, "status") === this.status && text(data, "note") === (this.mark.note ?? ""))
      return true;
    const change = given({
      person: this.mark.person,
      status: text(data, "status"),
      note: text(data, "note"),
    });
    await this.site.call("attendance/mark", { lesson, date, ...change });
    return true;
  }
}
