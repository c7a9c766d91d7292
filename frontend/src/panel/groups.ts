/** Groups with their doors and hours, and the holidays on which hours do not hold. */

import { html, nothing } from "lit";
import { customElement, query, state } from "lit/decorators.js";
import { guard } from "lit/directives/guard.js";
import { download } from "./csv";
import { text, texts } from "./dialog";
import { RecordDialog } from "./record-dialog";
import "./schedule";
import { describeHours } from "./hours";
import type { Schedule } from "./schedule";
import type { Group, Holiday, Hours } from "./types";
import { View } from "./view";
import { button, chips, empty, field, link, optionsOf, table, tick, ticks } from "./widgets";

@customElement("tapgate-groups")
export class Groups extends View {
  @state() private groups?: Group[];
  @state() private holidays: Holiday[] = [];
  @state() private editing?: { group?: Group; holiday?: Holiday };

  protected override readonly follows = /^(group|holiday|people)_/;

  protected override async load() {
    const groups = await this.site.all<Group>("group/list", "groups");
    const holidays = await this.site.all<Holiday>("holiday/list", "holidays");
    return () => {
      [this.groups, this.holidays] = [
        groups,
        holidays.sort((a, b) => a.from.localeCompare(b.from)),
      ];
    };
  }

  protected override render() {
    const edit = (what?: Groups["editing"]) => () => {
      this.editing = what;
      if (!what) this.reload();
    };
    const add = button(
      this.t("addGroup"),
      "plus",
      edit({ group: { id: "", doors: [], schedule: [] } }),
      "main",
    );
    const header = [this.t("group"), this.t("members"), this.t("doors"), this.t("hours")];
    const doors = (group: Group) => group.doors.map((door) => this.site.nameOf("doors", door));
    const hours = (group: Group) =>
      group.doors.length ? describeHours(this.site, group.schedule) : "";
    const groups = this.groups ?? [];
    const save = () =>
      download(
        "groups",
        header,
        groups.map((each) => [each.id, each.members, doors(each).join("; "), hours(each)]),
      );
    const { group, holiday } = this.editing ?? {};
    return html`<div class="stack">
      ${this.alert()}
      ${this.groups?.length === 0 ? empty("account-multiple-outline", this.t("noGroups"), this.t("noGroupsAdvice"), add) : nothing}
      ${
        groups.length
          ? html`<div class="bar centred"><h2>${this.t("groups")}</h2><span class="gap"></span>${add}${button(this.t("download"), "download", save)}</div>
            ${table(
              header,
              groups.map((group) => [
                link(group.id, edit({ group })),
                group.members,
                chips(doors(group)),
                hours(group),
              ]),
            )}`
          : nothing
      }
      <div class="bar centred">
        <h2>${this.t("holidays")}</h2><span class="gap"></span>
        ${button(this.t("addHoliday"), "plus", edit({ holiday: { id: "", from: "", to: "", yearly: false } }))}
      </div>
      ${
        this.holidays.length
          ? table(
              [this.t("name"), this.t("from"), this.t("to"), ""],
              this.holidays.map((holiday) => [
                link(holiday.id, edit({ holiday })),
                holiday.from,
                holiday.to,
                holiday.yearly ? this.t("yearly") : "",
              ]),
            )
          : html`<p class="quiet">${this.t("holidaysAdvice")}</p>`
      }
      ${group ? html`<tapgate-group .site=${this.site} .record=${group} @closed=${edit()}></tapgate-group>` : nothing}
      ${holiday ? html`<tapgate-holiday .site=${this.site} .record=${holiday} @closed=${edit()}></tapgate-holiday>` : nothing}
    </div>`;
  }
}

@customElement("tapgate-group")
export class GroupDialog extends RecordDialog<Group> {
  @query("tapgate-schedule") private schedule!: Schedule;

  protected readonly kind = "group";

  protected heading(): string {
    return this.stored.id || this.t("addGroup");
  }

  /** Without `guard`, the binding to an array would be set at every render, and undo the edits. */
  protected content() {
    const group = this.shown;
    const doors = optionsOf(this.site.bridge.doors, group.doors);
    return html`${group.id ? nothing : field(this.t("name"), "id", "", { required: true })}
      ${doors.length ? ticks(this.t("opens"), "doors", doors, group.doors) : html`<p class="quiet">${this.t("noDoorsAdvice")}</p>`}
      <h3>${this.t("hours")}</h3>
      <tapgate-schedule .site=${this.site} .value=${guard([group], () => group.schedule)}></tapgate-schedule>`;
  }

  protected typed(data: FormData): Partial<Group> {
    return { doors: texts(data, "doors"), schedule: this.schedule.value };
  }

  protected removalWarning(): string {
    return this.t("removeGroupWarning");
  }

  protected override describe(name: string, value: unknown): string {
    if (name === "schedule")
      return `${this.t("hours")}: ${describeHours(this.site, value as Hours[])}`;
    const doors = (value as string[]).map((door) => this.site.nameOf("doors", door));
    return `${this.t("doors")}: ${this.site.shown(doors)}`;
  }
}

@customElement("tapgate-holiday")
export class HolidayDialog extends RecordDialog<Holiday> {
  protected readonly kind = "holiday";

  protected heading(): string {
    return this.stored.id || this.t("addHoliday");
  }

  protected content() {
    const { id, from, to, yearly } = this.shown;
    return html`${id ? nothing : field(this.t("name"), "id", "", { required: true })}
      <div class="pair">
        ${field(this.t("from"), "from", from, { type: "date", required: true })}
        ${field(this.t("lastDay"), "to", to, { type: "date" })}
      </div>
      ${tick(this.t("yearly"), "yearly", yearly)}`;
  }

  protected typed(data: FormData): Partial<Holiday> {
    const from = text(data, "from");
    return { from, to: text(data, "to") || from, yearly: data.has("yearly") };
  }

  protected removalWarning(): string {
    return this.t("removeHolidayWarning");
  }
}
