/**
 * The panel's Timetable page, and its dialog for a lesson.
 *
 * A lesson repeats every week on some days, for one group in one room, and may be limited to a
 * term. The page shows one room's week, and imports and downloads the lessons of all rooms.
 */

import { css, html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { type CsvCell, downloadCsv, TrustedText } from "./csv";
import { formText, formValues } from "./dialog";
import "./import-dialog";
import { endTimeFromInput, endTimeToInput, WEEK, WORKING_DAYS } from "./hours";
import { RecordDialog } from "./record-dialog";
import type { Group, Lesson, Named } from "./types";
import { View } from "./view";
import {
  button,
  checkboxGroup,
  downloadButton,
  emptyState,
  hint,
  inputField,
  namedOptions,
  optionsKeepingSelected,
  selectField,
  termOptions,
} from "./widgets";

const CSV_COLUMNS = [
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
const DATE_AND_TIME_COLUMNS = ["from", "to", "valid_from", "valid_until", "cancelled"];
const NEW_LESSON = {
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
/** How much of the name of a new lesson goes into its id. */
const MAX_SLUG_LENGTH = 30;

/** Shows the lessons of the selected room, with a column for each day. */
@customElement("tapgate-timetable")
export class TimetablePage extends View {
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
  @state() private selectedRoomId = "";
  /** The open dialog: a lesson's, or the import's. */
  @state() private editing?: Lesson | "import";

  protected override readonly reloadOnEvents = /^lessons?_(changed|removed|imported)/;

  protected override async load() {
    const lessons = await this.client.listAll<Lesson>("lesson/list", "lessons");
    const groups = await this.client.listAll<Group>("group/list", "groups");
    return () => {
      this.lessons = lessons.sort((a, b) => a.from.localeCompare(b.from));
      this.groups = groups;
    };
  }

  protected override render() {
    const rooms = this.client.bridge.rooms.filter((room) => room.has_lessons);
    const roomId = this.selectedRoomId || rooms[0]?.id;
    if (!roomId) return emptyState("school-outline", this.t("noRooms"), this.t("noRoomsAdvice"));
    return html`<div class="stack">
      ${this.renderError()}
      ${this.lessons?.length === 0 ? this.renderNoLessons(roomId) : this.renderRoom(roomId, rooms)}
      ${this.renderDialog()}
    </div>`;
  }

  private renderActions(roomId: string) {
    const addLesson = () => this.openDialog({ ...NEW_LESSON, room: roomId });
    return [
      button(this.t("addLesson"), "plus", addLesson, "main"),
      button(this.t("import"), "upload", () => this.openDialog("import")),
    ];
  }

  private renderNoLessons(roomId: string) {
    const advice = this.t("noLessonsAdvice");
    const actions = this.renderActions(roomId);
    return emptyState("calendar-blank-outline", this.t("noLessons"), advice, actions);
  }

  private renderRoom(roomId: string, rooms: Named[]) {
    const selectRoom = (id: string) => {
      this.selectedRoomId = id;
    };
    const lessons = this.lessons?.filter((lesson) => lesson.room === roomId) ?? [];
    const lessonsOn = (day: string) => lessons.filter((lesson) => lesson.days.includes(day));
    const days = WEEK.filter((day) => WORKING_DAYS.includes(day) || lessonsOn(day).length > 0);
    return html`<div class="bar">
        ${selectField(this.t("room"), "room", roomId, namedOptions(rooms), selectRoom)}
        <span class="gap"></span>
        ${this.renderActions(roomId)}${downloadButton(this.client, () => this.download())}
      </div>
      <div class="week">${days.map((day) => this.renderDay(day, lessonsOn(day)))}</div>`;
  }

  private renderDay(day: string, lessons: Lesson[]) {
    const label = this.client.translateTerm("day", day);
    return html`<section class="stack" aria-label=${label}>
      <h3>${label}</h3>
      ${lessons.map((lesson) => this.renderLesson(lesson))}
    </section>`;
  }

  private renderLesson(lesson: Lesson) {
    const { valid_from, valid_until } = lesson;
    const term = html`<span class="quiet">${valid_from} – ${valid_until}</span>`;
    return html`<button @click=${() => this.openDialog(lesson)}>
      <span class="quiet">${lesson.from}–${lesson.to}</span>${lesson.name}
      <span class="quiet">${lesson.group}</span>${valid_from || valid_until ? term : nothing}
    </button>`;
  }

  private openDialog(editing: Lesson | "import"): void {
    this.editing = editing;
  }

  private renderDialog() {
    if (!this.editing) return nothing;
    const onClosed = () => {
      this.editing = undefined;
      this.reload();
    };
    if (this.editing === "import") {
      return html`<tapgate-import .client=${this.client} kind="lessons"
        .groups=${this.groups} @closed=${onClosed}></tapgate-import>`;
    }
    return html`<tapgate-lesson .client=${this.client} .record=${this.editing}
      .groups=${this.groups} @closed=${onClosed}></tapgate-lesson>`;
  }

  /** Downloads the lessons of all rooms, in the form that the import reads. */
  private download(): void {
    downloadCsv("timetable", [...CSV_COLUMNS], (this.lessons ?? []).map(csvRow));
  }
}

function csvRow(lesson: Lesson): CsvCell[] {
  return CSV_COLUMNS.map((column) => {
    const value = lesson[column];
    const cell = Array.isArray(value) ? value.join("; ") : value;
    return DATE_AND_TIME_COLUMNS.includes(column) ? new TrustedText(cell) : cell;
  });
}

/** Adds, edits or removes a lesson. */
@customElement("tapgate-lesson")
export class LessonDialog extends RecordDialog<Lesson> {
  /** All groups of the bridge, which the Group field suggests. */
  @property({ attribute: false }) groups: Group[] = [];

  protected readonly kind = "lesson";

  protected heading(): string {
    return this.storedRecord.name || this.t("addLesson");
  }

  protected renderContent() {
    const lesson = this.formRecord;
    return html`${inputField(this.t("name"), "name", lesson.name, { required: true })}
      ${this.renderGroupAndRoom(lesson)}
      ${checkboxGroup(this.t("days"), "days", termOptions(this.client, "day", WEEK), lesson.days)}
      ${this.renderTimes(lesson)}
      <div class="pair">
        ${inputField(this.t("termStarts"), "valid_from", lesson.valid_from, { type: "date" })}
        ${inputField(this.t("termEnds"), "valid_until", lesson.valid_until, { type: "date" })}
      </div>
      ${lesson.id ? hint(this.t("lessonAdvice")) : nothing}`;
  }

  private renderGroupAndRoom(lesson: Lesson) {
    const suggestions = this.groups.map((group) => group.id);
    const rooms = this.client.bridge.rooms.filter((room) => room.has_lessons);
    const roomOptions = optionsKeepingSelected(rooms, [lesson.room]);
    return html`<div class="pair">
      ${inputField(this.t("group"), "group", lesson.group, { required: true, suggestions })}
      ${selectField(this.t("room"), "room", lesson.room, roomOptions)}
    </div>`;
  }

  private renderTimes(lesson: Lesson) {
    const requiredTime = { type: "time", required: true };
    const requiredNumber = { type: "number", required: true };
    return html`<div class="pair">
      ${inputField(this.t("from"), "from", lesson.from, requiredTime)}
      ${inputField(this.t("to"), "to", endTimeToInput(lesson.to), requiredTime)}
      ${inputField(this.t("lateAfter"), "late", lesson.late_after_minutes, requiredNumber)}
    </div>`;
  }

  protected readForm(data: FormData): Partial<Lesson> {
    return {
      name: formText(data, "name"),
      room: formText(data, "room"),
      group: formText(data, "group"),
      days: formValues(data, "days"),
      from: formText(data, "from"),
      to: endTimeFromInput(formText(data, "to")),
      late_after_minutes: Number(formText(data, "late")),
      valid_from: formText(data, "valid_from") || null,
      valid_until: formText(data, "valid_until") || null,
    };
  }

  /** Makes an id like `maths-k3f9x2`. The random part tells lessons of one name apart. */
  protected override newId(data: FormData): string {
    const slug = formText(data, "name")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .slice(0, MAX_SLUG_LENGTH);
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
