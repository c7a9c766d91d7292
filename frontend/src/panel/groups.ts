/** Groups with their doors and hours, and the holidays on which hours do not hold. */

import { html, nothing } from "lit";
import { customElement, property, query, state } from "lit/decorators.js";
import { download } from "./csv";
import { Dialog, text, texts } from "./dialog";
import { describeHours, type Schedule } from "./schedule";
import { given } from "./site";
import type { Group, Holiday } from "./types";
import { View } from "./view";
import { button, chips, empty, field, link, table, tick, ticks } from "./widgets";

function isAmong(id: string, others: { id: string }[]): boolean {
  return others.some((each) => each.id.toLowerCase() === id.toLowerCase());
}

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
      ${group ? html`<tapgate-group .site=${this.site} .group=${group} .others=${groups} @closed=${edit()}></tapgate-group>` : nothing}
      ${holiday ? html`<tapgate-holiday .site=${this.site} .holiday=${holiday} .others=${this.holidays} @closed=${edit()}></tapgate-holiday>` : nothing}
    </div>`;
  }
}

@customElement("tapgate-group")
export class GroupDialog extends Dialog {
  @property({ attribute: false }) group!: Group;
  @property({ attribute: false }) others: Group[] = [];
  @query("tapgate-schedule") private schedule!: Schedule;

  protected heading(): string {
    return this.group.id || this.t("addGroup");
  }

  protected content() {
    const doors = this.site.bridge.doors.map((each) => [each.id, each.name] as const);
    return html`${this.group.id ? nothing : field(this.t("name"), "id", "", { required: true })}
      ${doors.length ? ticks(this.t("opens"), "doors", doors, this.group.doors) : html`<p class="quiet">${this.t("noDoorsAdvice")}</p>`}
      <h3>${this.t("hours")}</h3>
      <tapgate-schedule .site=${this.site} .value=${this.initialHours}></tapgate-schedule>`;
  }

  /** A binding to an array is set again at every render, which would undo the edits. */
  private get initialHours() {
    return this.schedule?.value ?? this.group.schedule;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const id = this.group.id || text(data, "id");
    if (!this.group.id && isAmong(id, this.others)) throw new Error(this.t("nameTaken"));
    await this.site.call("group/set", {
      group: { id, doors: texts(data, "doors"), schedule: this.schedule.value },
    });
    return true;
  }

  protected override removal() {
    const remove = () => this.site.call("group/remove", { group: this.group.id });
    return this.group.id ? { warning: this.t("removeGroupWarning"), remove } : undefined;
  }
}

@customElement("tapgate-holiday")
export class HolidayDialog extends Dialog {
  @property({ attribute: false }) holiday!: Holiday;
  @property({ attribute: false }) others: Holiday[] = [];

  protected heading(): string {
    return this.holiday.id || this.t("addHoliday");
  }

  protected content() {
    const { id, from, to, yearly } = this.holiday;
    return html`${id ? nothing : field(this.t("name"), "id", "", { required: true })}
      <div class="pair">
        ${field(this.t("from"), "from", from, { type: "date", required: true })}
        ${field(this.t("lastDay"), "to", to, { type: "date" })}
      </div>
      ${tick(this.t("yearly"), "yearly", yearly)}`;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const id = this.holiday.id || text(data, "id");
    if (!this.holiday.id && isAmong(id, this.others)) throw new Error(this.t("nameTaken"));
    const holiday = given({
      id,
      from: text(data, "from"),
      to: text(data, "to"),
      yearly: data.has("yearly"),
    });
    await this.site.call("holiday/set", { holiday });
    return true;
  }

  protected override removal() {
    const remove = () => this.site.call("holiday/remove", { holiday: this.holiday.id });
    return this.holiday.id ? { warning: this.t("removeHolidayWarning"), remove } : undefined;
  }
}
