/** One room's week, and the dialog for a lesson. */

import { css, html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { download, Plain } from "./csv";
import { text, texts } from "./dialog";
import "./import-dialog";
import { asEnd, asTyped } from "./hours";
import { RecordDialog } from "./record-dialog";
import { type Group, type Lesson, WEEK } from "./types";
import { View } from "./view";
import { button, choice, empty, field, optionsOf, ticks } from "./widgets";

const COLUMNS = [
  "id",
  "name",
  "room",
  "group",
  "days",
  "from",
  "to",
  "late_after_minutes",
  "valid_from",
  "valid_until",
  "cancelled",
] as const;
const DATES_AND_TIMES = ["from", "to", "valid_from", "valid_until", "cancelled"];
const NEW = {
  id: "",
  name: "",
  group: "",
  days: [],
  from: "",
  to: "",
  late_after_minutes: 5,
  valid_from: null,
  valid_until: null,
  cancelled: [],
};

@customElement("tapgate-timetable")
export class Timetable extends View {
  static override styles = [
    ...View.styles,
    css`
      .week { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(145px, 1fr)); }
      .week section { gap: 8px; }
      .week button {
        display: grid; justify-items: start; gap: 2px; padding: 10px 12px; text-align: start;
        border-color: var(--divider-color); border-inline-start: 4px solid var(--primary-color);
        border-radius: 8px; overflow-wrap: anywhere;
      }
      .week .quiet { font-size: 13px; font-weight: 400; }
    `,
  ];

  @state() private lessons?: Lesson[];
  @state() private groups: Group[] = [];
  @state() private room = "";
  @state() private editing?: Lesson | "import";

  protected override readonly follows = /^lessons?_(changed|removed|imported)/;

  protected override async load() {
    const lessons = await this.site.all<Lesson>("lesson/list", "lessons");
    const groups = await this.site.all<Group>("group/list", "groups");
    return () => {
      [this.lessons, this.groups] = [lessons.sort((a, b) => a.from.localeCompare(b.from)), groups];
    };
  }

  protected override render() {
    const rooms = this.site.bridge.rooms.filter((each) => each.has_lessons);
    const room = this.room || rooms[0]?.id;
    if (!room) return empty("school-outline", this.t("noRooms"), this.t("noRoomsAdvice"));
    const actions = [
      button(this.t("addLesson"), "plus", () => this.edit({ ...NEW, room }), "main"),
      button(this.t("import"), "upload", () => this.edit("import")),
    ];
    const here = this.lessons?.filter((each) => each.room === room) ?? [];
    const days = WEEK.filter((day, at) => at < 5 || here.some((each) => each.days.includes(day)));
    const options = rooms.map((each) => [each.id, each.name] as const);
    return html`<div class="stack">
      ${this.alert()}
      ${
        this.lessons?.length === 0
          ? empty("calendar-blank-outline", this.t("noLessons"), this.t("noLessonsAdvice"), actions)
          : html`<div class="bar">
              ${choice(this.t("room"), "room", room, options, (value) => {
                this.room = value;
              })}
              <span class="gap"></span>${actions}${button(this.t("download"), "download", () => this.download())}
            </div>
            <div class="week">${days.map((day) => this.day(day, here))}</div>`
      }
      ${this.dialog()}
    </div>`;
  }

  private day(day: string, lessons: Lesson[]) {
    const term = ({ valid_from, valid_until }: Lesson) =>
      valid_from || valid_until
        ? html`<span class="quiet">${valid_from} – ${valid_until}</span>`
        : nothing;
    return html`<section class="stack" aria-label=${this.site.word("day", day)}>
      <h3>${this.site.word("day", day)}</h3>
      ${lessons
        .filter((each) => each.days.includes(day))
        .map(
          (each) => html`<button @click=${() => this.edit(each)}>
            <span class="quiet">${each.from}–${each.to}</span>${each.name}
            <span class="quiet">${each.group}</span>${term(each)}
          </button>`,
        )}
    </section>`;
  }

  private edit(what?: Timetable["editing"]): void {
    this.editing = what;
    if (!what) this.reload();
  }

  private dialog() {
    const closed = () => this.edit();
    if (this.editing === "import") {
      return html`<tapgate-import .site=${this.site} kind="lessons" @closed=${closed}></tapgate-import>`;
    }
    return this.editing
      ? html`<tapgate-lesson .site=${this.site} .record=${this.editing} .groups=${this.groups} @closed=${closed}></tapgate-lesson>`
      : nothing;
  }

  /** In the form that the import reads. */
  private download(): void {
    const cells = (lesson: Lesson) =>
      COLUMNS.map((name) => {
        const value = lesson[name];
        const cell = Array.isArray(value) ? value.join("; ") : value;
        return DATES_AND_TIMES.includes(name) ? new Plain(cell) : cell;
      });
    download("timetable", [...COLUMNS], (this.lessons ?? []).map(cells));
  }
}

@customElement("tapgate-lesson")
export class LessonDialog extends RecordDialog<Lesson> {
  @property({ attribute: false }) groups: Group[] = [];

  protected readonly kind = "lesson";

  protected heading(): string {
    return this.stored.name || this.t("addLesson");
  }

  protected content() {
    const lesson = this.shown;
    const rooms = this.site.bridge.rooms.filter((each) => each.has_lessons);
    const suggestions = this.groups.map((each) => each.id);
    const days = WEEK.map((day) => [day, this.site.word("day", day)] as const);
    return html`${field(this.t("name"), "name", lesson.name, { required: true })}
      <div class="pair">
        ${field(this.t("group"), "group", lesson.group, { required: true, suggestions })}
        ${choice(this.t("room"), "room", lesson.room, optionsOf(rooms, [lesson.room]))}
      </div>
      ${ticks(this.t("days"), "days", days, lesson.days)}
      <div class="pair">
        ${field(this.t("from"), "from", lesson.from, { type: "time", required: true })}
        ${field(this.t("to"), "to", asTyped(lesson.to), { type: "time", required: true })}
        ${field(this.t("lateAfter"), "late", lesson.late_after_minutes, { type: "number", required: true })}
      </div>
      <div class="pair">
        ${field(this.t("termStarts"), "valid_from", lesson.valid_from, { type: "date" })}
        ${field(this.t("termEnds"), "valid_until", lesson.valid_until, { type: "date" })}
      </div>
      ${lesson.id ? html`<p class="quiet">${this.t("lessonAdvice")}</p>` : nothing}`;
  }

  protected typed(data: FormData): Partial<Lesson> {
    return {
      name: text(data, "name"),
      room: text(data, "room"),
      group: text(data, "group"),
      days: texts(data, "days"),
      from: text(data, "from"),
      to: asEnd(text(data, "to")),
      late_after_minutes: Number(text(data, "late")),
      valid_from: text(data, "valid_from") || null,
      valid_until: text(data, "valid_until") || null,
    };
  }

  protected override newId(data: FormData): string {
    const slug = text(data, "name")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .slice(0, 30);
    return `${slug}-${Math.random().toString(36).slice(2, 8)}`;
  }

  protected removalWarning(): string {
    return this.t("removeLessonWarning");
  }

  protected override async submit(data: FormData): Promise<boolean> {
    if (!data.has("days")) throw new Error(this.t("chooseDay"));
    return super.submit(data);
  }
}
