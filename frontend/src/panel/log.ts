/** The journal, live, with filters, and the reason for a refusal in full. */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { download, Plain, uidCell } from "./csv";
import { Dialog } from "./dialog";
import { describeHours } from "./hours";
import { given } from "./site";
import type { BridgeEvent, Group, Person } from "./types";
import { View } from "./view";
import { button, choice, empty, field, link, table } from "./widgets";

const ACCESS = ["access_granted", "access_denied"];
const ALARMS = [
  "lockdown_changed",
  "door_forced",
  "door_held_open",
  "door_tampered",
  "reader_paused",
  "clock_doubted",
  "wallet_mismatch",
  "request_refused",
];
const ATTENDANCE = ["attendance_marked", "attendance_corrected", "visit_started", "visit_ended"];
const CHANGES = [
  "person_added",
  "person_changed",
  "person_removed",
  "people_imported",
  "card_enrolled",
  "group_changed",
  "group_removed",
  "holiday_changed",
  "lesson_changed",
  "lessons_imported",
];
const TYPES: Record<string, string[]> = {
  main: [
    ...ACCESS,
    ...ALARMS,
    ...ATTENDANCE,
    ...CHANGES,
    "door_unlocked",
    "door_mode_changed",
    "wallet_changed",
  ],
  access: ACCESS,
  denied: ["access_denied"],
  alarms: ALARMS,
  attendance: ATTENDANCE,
  changes: CHANGES,
  everything: [],
};
const FAILED_CHECKS = ["unauthenticated_card", "replayed_exchange", "check_interrupted"];
const PAGE_EVENTS = 100;
const MOST_LIVE_EVENTS = 500;
const MOST_IN_A_FILE = 100_000;
const UID = /^([0-9a-f]{2}[ :-]?){4,10}$/i;

interface Page {
  events: BridgeEvent[];
  before: number | null;
}

@customElement("tapgate-log")
export class Log extends View {
  @state() private filters = { kind: "main", door: "", who: "", from: "", to: "" };
  @state() private page?: Page;
  @state() private asked?: BridgeEvent;

  private request: Record<string, unknown> = {};
  /** Those that came while a load was under way. */
  private latest: BridgeEvent[] = [];

  protected override async load() {
    const { kind, door, who, from, to } = this.filters;
    const request = given({ types: TYPES[kind], door, from, to, ...(await this.someone(who)) });
    const page = await this.search(request, PAGE_EVENTS);
    return () => {
      [this.request, this.page, this.error] = [request, page, ""];
      for (const event of this.latest) this.add(event);
    };
  }

  /** By name, id or card. */
  private async someone(who: string): Promise<object> {
    if (!who) return {};
    const { people } = await this.site.call<{ people: Person[] }>("person/list", {
      search: who,
      limit: 50,
    });
    const isExactly = (each: Person) =>
      [each.id, each.name].some((text) => text.toLowerCase() === who.toLowerCase());
    const person = people.find(isExactly) ?? people[0];
    return !person && UID.test(who)
      ? { uid: who.replace(/[ :-]/g, "").toUpperCase() }
      : { person: person?.id ?? who };
  }

  private async search(request: object, most: number, before?: number | null): Promise<Page> {
    const found: Page = { events: [], before: before ?? null };
    do {
      const limit = Math.min(most - found.events.length, 500);
      const page = await this.site.call<Page>("events/search", {
        ...request,
        ...given({ before: found.before }),
        limit,
      });
      found.events.push(...page.events);
      found.before = page.before;
    } while (found.before && found.events.length < most);
    return found;
  }

  protected override onEvent(event: BridgeEvent): void {
    this.latest = [...this.latest.slice(-PAGE_EVENTS), event];
    if (event.type !== "person_removed") this.add(event);
    else {
      this.latest = [];
      this.reloadSoon();
    }
  }

  private add(event: BridgeEvent): void {
    const {
      types = [],
      from = "",
      to = "9",
      ...fields
    } = this.request as { types?: string[]; from?: string; to?: string };
    const date = this.site.clock.date(event.time);
    const isWanted = Object.entries(fields).every(([name, value]) => event[name] === value);
    if (
      !(
        this.page &&
        isWanted &&
        from <= date &&
        date <= to &&
        (!types.length || types.includes(event.type))
      )
    )
      return;
    const others = this.page.events.filter((each) => each.seq !== event.seq);
    const events = [event, ...others].sort((a, b) => b.seq - a.seq);
    const kept = events.slice(0, Math.max(MOST_LIVE_EVENTS, others.length));
    this.page = {
      events: kept,
      before: kept.length < events.length ? (kept.at(-1)?.seq ?? null) : this.page.before,
    };
  }

  protected override render() {
    const set = (name: string) => (value: string) => {
      this.filters = { ...this.filters, [name]: value.trim() };
      this.reloadSoon();
    };
    const { kind, door } = this.filters;
    const doors = this.site.bridge.doors.map((each) => [each.id, each.name] as const);
    const header = [
      this.t("time"),
      this.t("event"),
      this.t("who"),
      this.t("place"),
      this.t("details"),
      "",
    ];
    const why = (event: BridgeEvent) =>
      event.type === "access_denied"
        ? link(this.t("why"), () => {
            this.asked = event;
          })
        : "";
    const events = this.page?.events ?? [];
    return html`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${choice(
          this.t("show"),
          "kind",
          kind,
          Object.keys(TYPES).map((each) => [each, this.site.word("log", each)]),
          set("kind"),
        )}
        ${choice(this.t("door"), "door", door, [["", this.t("all")], ...doors], set("door"))}
        ${field(this.t("who"), "who", "", { type: "search", hint: this.t("searchHint"), onChange: set("who") })}
        ${field(this.t("from"), "from", "", { type: "date", onChange: set("from") })}
        ${field(this.t("to"), "to", "", { type: "date", onChange: set("to") })}
        <span class="gap"></span>${button(this.t("download"), "download", () => this.attempt(() => this.download()))}
      </div>
      ${
        events.length
          ? table(
              header,
              events.map((each) => [...this.row(each), why(each)]),
            )
          : nothing
      }
      ${this.page && !events.length ? empty("history", this.t("noEvents"), this.t("noEventsAdvice")) : nothing}
      ${this.page?.before ? html`<div>${button(this.t("older"), "chevron-down", () => this.attempt(() => this.loadOlder()))}</div>` : nothing}
      ${
        this.asked
          ? html`<tapgate-why .site=${this.site} .event=${this.asked} @closed=${() => {
              this.asked = undefined;
            }}></tapgate-why>`
          : nothing
      }
    </div>`;
  }

  private row(event: BridgeEvent): string[] {
    const { site } = this;
    const place = event.door
      ? site.nameOf("doors", event.door)
      : event.room
        ? site.nameOf("rooms", event.room)
        : site.nameOf("readers", event.reader);
    const words = ["reason", "cause", "status", "mode", "flag", "operation", "by", "proof"].map(
      (name) => site.word(name, event[name]),
    );
    const names = [event.lesson_name ?? event.lesson ?? event.holiday ?? event.group, event.note];
    const who = event.erased
      ? this.t("erased")
      : (event.name ?? event.person ?? event.uid ?? site.word("signer", event.signer));
    const isRepeated = event.type === "request_refused" && Number(event.count) > 1;
    const times = isRepeated && this.t("times", { count: Number(event.count) });
    const details = [...words, ...names, event.verb, times].filter(Boolean).join(" · ");
    return [site.clock.stamp(event.time), this.headline(event), who, place, details];
  }

  private headline(event: BridgeEvent): string {
    if (event.type === "lockdown_changed")
      return this.t(event.on ? "lockdownBegan" : "lockdownEnded");
    if (event.type === "card_tapped" && event.verified === false) return this.t("checkFailed");
    if (event.type === "card_tapped" && event.lost) return this.t("lostCardTapped");
    return this.site.word("event", event.type);
  }

  private async loadOlder(): Promise<void> {
    const { events, before } = await this.search(this.request, PAGE_EVENTS, this.page?.before);
    this.page = { events: [...(this.page?.events ?? []), ...events], before };
  }

  private async download(): Promise<void> {
    const { events, before } = await this.search(this.request, MOST_IN_A_FILE);
    const rows = events.reverse().map((each) => {
      const [time, ...rest] = this.row(each);
      return [new Plain(time), ...rest, uidCell(each.uid ?? "")];
    });
    download("log", ["time", "event", "who", "place", "details", "uid"], rows);
    if (before) throw new Error(this.t("cutShort", { count: MOST_IN_A_FILE }));
  }
}

@customElement("tapgate-why")
export class WhyDialog extends Dialog {
  @property({ attribute: false }) event!: BridgeEvent;
  @state() private today?: {
    granted: boolean;
    reason: string;
    person: string | null;
    groups: string[];
  };
  @state() private groups: Group[] = [];

  protected override async load() {
    const { door, uid, direction } = this.event;
    const today = await this.site.call<WhyDialog["today"]>(
      "access/explain",
      given({ door, uid, direction }),
    );
    const groups = await this.site.all<Group>("group/list", "groups");
    return () => {
      [this.today, this.groups] = [today, groups.filter((each) => today?.groups.includes(each.id))];
    };
  }

  protected heading(): string {
    return this.t("why");
  }

  protected override action() {
    return this.today?.reason === "anti_passback" ? this.t("forgive") : undefined;
  }

  protected override async submit(): Promise<boolean> {
    await this.site.call("door/forgive", { door: this.event.door, person: this.today?.person });
    return true;
  }

  /** `access/explain` is told only a UID, which a copy has too. */
  private granted(): string {
    const { reader, reason = "" } = this.event;
    const requires = this.site.bridge.readers.find((each) => each.id === reader)?.requires;
    const needsProof = requires?.length || FAILED_CHECKS.includes(reason);
    return this.t(needsProof ? "nowGrantedIfGenuine" : "nowGranted");
  }

  protected content() {
    const { site, event, today } = this;
    const door = site.nameOf("doors", event.door);
    const opens = (group: Group) =>
      group.doors.includes(event.door ?? "")
        ? describeHours(site, group.schedule)
        : this.t("never");
    return html`<p class="quiet">${event.name ?? ""} ${event.uid} · ${door} · ${site.clock.stamp(event.time)}</p>
      <h3>${site.word("reason", event.reason)}</h3>
      <p>${site.word("why", event.reason)}</p>
      ${
        this.groups.length
          ? table(
              [this.t("group"), this.t("opensDoor", { door })],
              this.groups.map((each) => [each.id, opens(each)]),
            )
          : nothing
      }
      ${today ? html`<p class="notice">${today.granted ? this.granted() : this.t("nowDenied", { reason: site.word("reason", today.reason) })}</p>` : nothing}`;
  }
}
