/**
 * The panel's Register page, and its dialog for correcting a mark.
 *
 * A sitting is one lesson on one date. Its register has a mark for each pupil: a status such as
 * present or late, which follows from their tap unless somebody has corrected it. The page shows
 * one register, below a chart of the group's last four weeks.
 */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import "./chart";
import { withoutEmpty } from "./bridge-client";
import { downloadCsv, TrustedText } from "./csv";
import { Dialog, formText } from "./dialog";
import { withExtraAbsences } from "./rates";
import type { Row } from "./rows";
import { gapRows, renderGaps } from "./site";
import type { BridgeFreshness, Mark, Register, Sitting } from "./types";
import { View } from "./view";
import {
  button,
  downloadButton,
  emptyState,
  hint,
  inputField,
  linkButton,
  notice,
  type Option,
  radioGroup,
  selectField,
  statusBadge,
  table,
  termOptions,
} from "./widgets";

/** The statuses that a correction can give. */
const CORRECTION_STATUSES = ["present", "late", "absent", "excused"];
/** Given as a status, this undoes a correction. */
const AS_TAPPED = "as_tapped";
const CHART_DAYS = 28;
const MS_PER_DAY = 24 * 60 * 60 * 1000;

/** Shows the register of the chosen date and lesson. */
@customElement("tapgate-register")
export class RegisterPage extends View {
  /** Empty until the first load, which chooses today. */
  @state() private date = "";
  @state() private sittings?: Sitting[];
  /** At a site's hub, how fresh the sittings and registers of each bridge are. */
  @state() private bridges?: BridgeFreshness[];
  @state() private register?: Register;
  @state() private chartDays: Row[] = [];
  /** The mark whose dialog is open. */
  @state() private editing?: Mark;

  protected override readonly reloadOnEvents = /^(attendance|lesson|person|people|holiday|roster)/;
  protected override readonly followsMembers = true;
  private lessonId = "";

  protected override async load() {
    const { client } = this;
    const { time: now } = await client.call("bridge/ping");
    const date = this.date || client.formatter.isoDate(now);
    const period = { from: date, to: date };
    const { sittings, bridges } = await client.call("lesson/calendar", period);
    const sitting = this.chooseSitting(sittings, now);
    const [register, chartDays] = await Promise.all([
      sitting && client.call("attendance/register", { lesson: sitting.lesson, date }),
      sitting ? this.fetchChartDays(sitting.group, date) : [],
    ]);
    return () => {
      this.date = date;
      this.sittings = sittings;
      this.bridges = bridges;
      this.register = register as Register | undefined;
      this.chartDays = chartDays;
      if (sitting) this.lessonId = sitting.lesson;
    };
  }

  /** Returns the selected lesson's sitting, or else the first that has not ended, or the last. */
  private chooseSitting(sittings: Sitting[], now: string): Sitting | undefined {
    return (
      sittings.find((sitting) => sitting.lesson === this.lessonId) ??
      sittings.find((sitting) => sitting.ends > now) ??
      sittings.at(-1)
    );
  }

  private fetchChartDays(group: string, lastDate: string): Promise<Row[]> {
    const firstDay = new Date(Date.parse(lastDate) - (CHART_DAYS - 1) * MS_PER_DAY);
    const from = firstDay.toISOString().slice(0, "YYYY-MM-DD".length);
    const request = { from, to: lastDate, by: "day", group };
    return this.client.listAll("attendance/report", "rows", request);
  }

  protected override render() {
    const onChange = (date: string) => this.select(date, this.lessonId);
    return html`<div class="stack">
      ${this.renderError()}
      ${renderGaps(this.client, this.bridges)}
      <div class="bar">
        ${inputField(this.t("date"), "date", this.date, { type: "date", onChange })}
        ${this.renderLessonSelect()}
        <span class="gap"></span>${this.register ? this.renderActions(this.register) : nothing}
      </div>
      ${this.register ? this.renderRegister(this.register) : nothing}
      ${this.sittings?.length === 0 ? this.renderNoLessons() : nothing}
    </div>`;
  }

  private select(date: string, lessonId: string): void {
    this.lessonId = lessonId;
    // A date input gives "" while it is half filled in.
    if (!date) return;
    this.date = date;
    this.reload();
  }

  private renderLessonSelect() {
    if (!this.sittings?.length) return nothing;
    const options = this.sittings.map((sitting): Option => {
      const start = this.client.formatter.time(sitting.starts);
      const room = this.client.nameOf("rooms", sitting.room);
      return [sitting.lesson, `${start} ${sitting.name} · ${sitting.group} · ${room}`];
    });
    const onChange = (lessonId: string) => this.select(this.date, lessonId);
    return selectField(this.t("lesson"), "lesson", this.lessonId, options, onChange);
  }

  private renderNoLessons() {
    const advice = this.t("noLessonsThenAdvice");
    return emptyState("clipboard-list-outline", this.t("noLessonsThen"), advice);
  }

  private renderActions(register: Register) {
    const { lesson, date, cancelled } = register.lesson;
    const request = { lesson, date, cancelled: !cancelled };
    const toggleCancelled = () => this.runAction(() => this.client.call("lesson/cancel", request));
    return [
      button(this.t(cancelled ? "restoreLesson" : "cancelLesson"), "", toggleCancelled),
      downloadButton(this.client, () => this.download(register)),
    ];
  }

  private renderRegister(register: Register) {
    const { lesson: sitting, marks, outages } = register;
    return html`${sitting.cancelled ? notice(this.t("isCancelled")) : nothing}
      ${outages.map((outage) => this.renderOutage(outage))}
      ${this.chartDays.length ? this.renderChart(register) : nothing}
      ${this.renderCounts(marks)}
      ${marks.length ? this.renderMarks(marks) : hint(this.t("noPupils", { group: sitting.group }))}
      ${this.renderDialog(sitting)}`;
  }

  /** Warns of a time in which a reader, or else the whole bridge, could not record taps. */
  private renderOutage(outage: Register["outages"][number]) {
    const { client } = this;
    const memberId = this.register?.lesson.room.split("/").at(-2);
    const bridge = client.bridge.members.find(({ id }) => id === memberId) ?? client.bridge;
    const what = outage.reader ? client.nameOf("readers", outage.reader) : bridge.name;
    const from = client.formatter.time(outage.from, true);
    const to = client.formatter.time(outage.to, true);
    return notice(this.t("outage", { what, from, to }));
  }

  private renderChart({ lesson: sitting, marks }: Register) {
    // A report leaves out the pupils who are still expected, which would make today look perfect.
    const expected = countWithStatus(marks, "expected");
    const days = this.chartDays.map((day) =>
      day.date === sitting.date ? withExtraAbsences(day, expected) : day,
    );
    return html`<section class="sheet padded stack">
      <h3>${this.t("lastWeeks", { group: sitting.group })}</h3>
      <tapgate-chart .client=${this.client} .days=${days}></tapgate-chart>
    </section>`;
  }

  private renderCounts(marks: Mark[]) {
    const statuses = new Set([...CORRECTION_STATUSES, ...marks.map((mark) => mark.status)]);
    const counts = [...statuses].map((status) => {
      const count = countWithStatus(marks, status);
      const badge = statusBadge(this.client, status);
      return html`<span class="bar centred"><b>${count}</b> ${badge}</span>`;
    });
    return html`<div class="bar centred">${counts}</div>`;
  }

  private renderMarks(marks: Mark[]) {
    const header = [this.t("name"), this.t("status"), this.t("tapped"), this.t("note")];
    const rows = marks.map((mark) => [
      linkButton(mark.name, () => this.openDialog(mark)),
      statusBadge(this.client, mark.status),
      this.describeTap(mark),
      describeNote(mark),
    ]);
    return html`${table(header, rows)}
      ${hint(this.t("correctAdvice"))}`;
  }

  /** Gives the time of the tap, and the tap's own status if a correction has replaced that. */
  private describeTap({ tapped_at, tapped, status }: Mark): string {
    if (!tapped_at) return "";
    const time = this.client.formatter.time(tapped_at);
    return tapped === status ? time : `${time} (${this.client.translateTerm("status", tapped)})`;
  }

  private openDialog(mark: Mark): void {
    this.editing = mark;
  }

  private renderDialog(sitting: Sitting) {
    if (!this.editing) return nothing;
    const onClosed = () => {
      this.editing = undefined;
      this.reload();
    };
    return html`<tapgate-mark .client=${this.client} .mark=${this.editing} .sitting=${sitting}
      @closed=${onClosed}></tapgate-mark>`;
  }

  private download({ lesson: sitting, marks, bridges }: Register): void {
    const header = ["date", "lesson", "person", "name", "status", "tapped_at", "note"];
    const rows = marks.map((mark) => [
      new TrustedText(sitting.date),
      sitting.name,
      mark.person,
      mark.name,
      mark.status,
      new TrustedText(mark.tapped_at && this.client.formatter.timestamp(mark.tapped_at)),
      mark.note,
    ]);
    downloadCsv(`register-${sitting.date}`, header, [
      ...rows,
      ...gapRows(this.client, header, bridges),
    ]);
  }
}

function countWithStatus(marks: Mark[], status: string): number {
  return marks.filter((mark) => mark.status === status).length;
}

/** Gives a mark's note, followed by the author of any correction. */
function describeNote({ note, by, corrected }: Mark): string {
  const parts: string[] = [];
  if (note) parts.push(note);
  if (corrected && by) parts.push(`— ${by}`);
  return parts.join(" ");
}

/** Corrects one pupil's status and note in one sitting. */
@customElement("tapgate-mark")
export class MarkDialog extends Dialog {
  @property({ attribute: false }) mark!: Mark;
  @property({ attribute: false }) sitting!: Sitting;

  private get initialStatus(): string {
    return this.mark.corrected ? this.mark.status : AS_TAPPED;
  }

  protected heading(): string {
    return this.mark.name;
  }

  protected renderContent() {
    const options = termOptions(this.client, "status", [...CORRECTION_STATUSES, AS_TAPPED]);
    const day = this.client.formatter.shortDay(this.sitting.date);
    return html`${hint(`${this.sitting.name}, ${day}`)}
      ${radioGroup(this.t("status"), "status", options, this.initialStatus)}
      ${inputField(this.t("note"), "note", this.mark.note)}`;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const status = formText(data, "status");
    const note = formText(data, "note");
    // Saving an untouched form must not undo a correction that was made while the form was open.
    if (status === this.initialStatus && note === (this.mark.note ?? "")) return true;
    const { lesson, date } = this.sitting;
    const correction = withoutEmpty({ person: this.mark.person, status, note });
    await this.client.call("attendance/mark", { lesson, date, ...correction });
    return true;
  }
}
