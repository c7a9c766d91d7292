/**
 * The panel's Groups page, with its dialogs for a group and for a holiday.
 *
 * A group's members may open the group's doors during the hours of its schedule. On a holiday there
 * are no lessons, and only the hours that are marked for holidays apply.
 */

import { html, nothing } from "lit";
import { customElement, query, state } from "lit/decorators.js";
import { guard } from "lit/directives/guard.js";
import { downloadCsv } from "./csv";
import { formText, formValues } from "./dialog";
import { RecordDialog } from "./record-dialog";
import "./schedule";
import { describeSchedule } from "./hours";
import type { ScheduleEditor } from "./schedule";
import type { Group, Holiday, Hours } from "./types";
import { View } from "./view";
import {
  button,
  checkbox,
  checkboxGroup,
  chips,
  downloadButton,
  emptyState,
  hint,
  inputField,
  linkButton,
  optionsKeepingSelected,
  table,
} from "./widgets";

const NEW_GROUP: Group = { id: "", doors: [], schedule: [] };
const NEW_HOLIDAY: Holiday = { id: "", from: "", to: "", yearly: false };

/** Lists the groups and the holidays. */
@customElement("tapgate-groups")
export class GroupsPage extends View {
  @state() private groups?: Group[];
  @state() private holidays: Holiday[] = [];
  /** The record whose dialog is open. */
  @state() private editing?: { group?: Group; holiday?: Holiday };

  protected override readonly reloadOnEvents = /^(group|holiday|people)_/;

  protected override async load() {
    const groups = await this.client.listAll<Group>("group/list", "groups");
    const holidays = await this.client.listAll<Holiday>("holiday/list", "holidays");
    return () => {
      this.groups = groups;
      this.holidays = holidays.sort((a, b) => a.from.localeCompare(b.from));
    };
  }

  protected override render() {
    const addHoliday = () => this.openDialog({ holiday: NEW_HOLIDAY });
    return html`<div class="stack">
      ${this.renderError()}
      ${this.groups ? this.renderGroups(this.groups) : nothing}
      <div class="bar centred">
        <h2>${this.t("holidays")}</h2><span class="gap"></span>
        ${button(this.t("addHoliday"), "plus", addHoliday)}
      </div>
      ${this.renderHolidays()}
      ${this.renderDialog()}
    </div>`;
  }

  private renderGroups(groups: Group[]) {
    const addGroup = () => this.openDialog({ group: NEW_GROUP });
    const addButton = button(this.t("addGroup"), "plus", addGroup, "main");
    if (!groups.length) {
      const advice = this.t("noGroupsAdvice");
      return emptyState("account-multiple-outline", this.t("noGroups"), advice, addButton);
    }
    const rows = groups.map((group) => [
      linkButton(group.id, () => this.openDialog({ group })),
      group.members,
      chips(this.doorNames(group)),
      this.describeHours(group),
    ]);
    return html`<div class="bar centred">
        <h2>${this.t("groups")}</h2><span class="gap"></span>
        ${addButton}${downloadButton(this.client, () => this.download(groups))}
      </div>
      ${table(this.groupHeader(), rows)}`;
  }

  private groupHeader(): string[] {
    return [this.t("group"), this.t("members"), this.t("doors"), this.t("hours")];
  }

  private doorNames(group: Group): string[] {
    return group.doors.map((door) => this.client.nameOf("doors", door));
  }

  /** A group without doors, such as a class, has no use for hours. */
  private describeHours(group: Group): string {
    return group.doors.length ? describeSchedule(this.client, group.schedule) : "";
  }

  private renderHolidays() {
    if (!this.holidays.length) return hint(this.t("holidaysAdvice"));
    const rows = this.holidays.map((holiday) => [
      linkButton(holiday.id, () => this.openDialog({ holiday })),
      holiday.from,
      holiday.to,
      holiday.yearly ? this.t("yearly") : "",
    ]);
    return table([this.t("name"), this.t("from"), this.t("to"), ""], rows);
  }

  private openDialog(editing: GroupsPage["editing"]): void {
    this.editing = editing;
  }

  private renderDialog() {
    const { group, holiday } = this.editing ?? {};
    const onClosed = () => {
      this.editing = undefined;
      this.reload();
    };
    if (group) {
      return html`<tapgate-group .client=${this.client} .record=${group}
        @closed=${onClosed}></tapgate-group>`;
    }
    if (holiday) {
      return html`<tapgate-holiday .client=${this.client} .record=${holiday}
        @closed=${onClosed}></tapgate-holiday>`;
    }
    return nothing;
  }

  private download(groups: Group[]): void {
    const rows = groups.map((group) => [
      group.id,
      group.members,
      this.doorNames(group).join("; "),
      this.describeHours(group),
    ]);
    downloadCsv("groups", this.groupHeader(), rows);
  }
}

/** Edits a group's doors and schedule. Its name is its id, so only a new group asks for one. */
@customElement("tapgate-group")
export class GroupDialog extends RecordDialog<Group> {
  @query("tapgate-schedule") private scheduleEditor!: ScheduleEditor;

  protected readonly kind = "group";

  protected heading(): string {
    return this.storedRecord.id || this.t("addGroup");
  }

  protected renderContent() {
    const group = this.formRecord;
    // Without `guard`, Lit would set the array at every render, and so undo the user's edits.
    const schedule = guard([group], () => group.schedule);
    return html`${group.id ? nothing : inputField(this.t("name"), "id", "", { required: true })}
      ${this.renderDoors(group)}
      <h3>${this.t("hours")}</h3>
      <tapgate-schedule .client=${this.client} .value=${schedule}></tapgate-schedule>`;
  }

  private renderDoors(group: Group) {
    const options = optionsKeepingSelected(this.client.bridge.doors, group.doors);
    if (!options.length) return hint(this.t("noDoorsAdvice"));
    return checkboxGroup(this.t("opens"), "doors", options, group.doors);
  }

  protected readForm(data: FormData): Partial<Group> {
    return { doors: formValues(data, "doors"), schedule: this.scheduleEditor.value };
  }

  protected removalWarning(): string {
    return this.t("removeGroupWarning");
  }

  protected override describeField(name: string, value: unknown): string {
    if (name === "schedule") {
      return `${this.t("hours")}: ${describeSchedule(this.client, value as Hours[])}`;
    }
    const doors = (value as string[]).map((door) => this.client.nameOf("doors", door));
    return `${this.t("doors")}: ${this.client.formatValue(doors)}`;
  }
}

/** Edits a holiday's dates. Without a last day, the holiday lasts one day. */
@customElement("tapgate-holiday")
export class HolidayDialog extends RecordDialog<Holiday> {
  protected readonly kind = "holiday";

  protected heading(): string {
    return this.storedRecord.id || this.t("addHoliday");
  }

  protected renderContent() {
    const { id, from, to, yearly } = this.formRecord;
    return html`${id ? nothing : inputField(this.t("name"), "id", "", { required: true })}
      <div class="pair">
        ${inputField(this.t("from"), "from", from, { type: "date", required: true })}
        ${inputField(this.t("lastDay"), "to", to, { type: "date" })}
      </div>
      ${checkbox(this.t("yearly"), "yearly", yearly)}`;
  }

  protected readForm(data: FormData): Partial<Holiday> {
    const from = formText(data, "from");
    return { from, to: formText(data, "to") || from, yearly: data.has("yearly") };
  }

  protected removalWarning(): string {
    return this.t("removeHolidayWarning");
  }
}
