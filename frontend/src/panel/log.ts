/**
 * The panel's Log page: the events in the bridge's journal, newest first, with filters.
 *
 * Past events come from `events/search`. Live events are added as they arrive, without a reload, so
 * the page applies the search's filters to those itself.
 */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { withoutEmpty } from "./bridge-client";
import { downloadCsv, TrustedText, uidCell } from "./csv";
import "./denial-dialog";
import type { BridgeEvent, Person } from "./types";
import { View } from "./view";
import {
  button,
  downloadButton,
  emptyState,
  inputField,
  linkButton,
  namedOptions,
  selectField,
  table,
  termOptions,
} from "./widgets";

const ACCESS_EVENTS = ["access_granted", "access_denied"];
const ALARM_EVENTS = [
  "lockdown_changed",
  "door_forced",
  "door_held_open",
  "door_tampered",
  "reader_paused",
  "clock_doubted",
  "wallet_mismatch",
  "request_refused",
];
const ATTENDANCE_EVENTS = [
  "attendance_marked",
  "attendance_corrected",
  "visit_started",
  "visit_ended",
];
const CHANGE_EVENTS = [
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
  "roster_copied",
];
/** The event types of each choice in the Show filter. An empty list stands for all types. */
const EVENT_TYPES_BY_KIND: Record<string, string[]> = {
  main: [
    ...ACCESS_EVENTS,
    ...ALARM_EVENTS,
    ...ATTENDANCE_EVENTS,
    ...CHANGE_EVENTS,
    "door_unlocked",
    "door_mode_changed",
    "wallet_changed",
  ],
  access: ACCESS_EVENTS,
  denied: ["access_denied"],
  alarms: ALARM_EVENTS,
  attendance: ATTENDANCE_EVENTS,
  changes: CHANGE_EVENTS,
  everything: [],
};
/** The fields of an event whose values are translated for the Details column. */
const TERM_FIELDS = ["reason", "cause", "status", "mode", "flag", "operation", "by", "proof"];
const EVENTS_PER_PAGE = 100;
const MAX_EVENTS_PER_REQUEST = 500;
/** Live events make the list grow to this length, and then push out the oldest. */
const MAX_LIVE_EVENTS = 500;
const MAX_DOWNLOADED_EVENTS = 100_000;
const MAX_PERSON_MATCHES = 50;
const UID_PATTERN = /^([0-9a-f]{2}[ :-]?){4,10}$/i;

/** The filters of `events/search`. All but `types` and the dates must equal the event's field. */
interface EventQuery {
  types?: string[];
  from?: string;
  to?: string;
  door?: string;
  person?: string;
  uid?: string;
}

interface SearchResult {
  events: BridgeEvent[];
  /** The sequence number below which a search for older events goes on, or null at the end. */
  before: number | null;
}

@customElement("tapgate-log")
export class LogPage extends View {
  @state() private filters = { kind: "main", door: "", who: "", from: "", to: "" };
  @state() private result?: SearchResult;
  /** The denial whose dialog is open. */
  @state() private explainedEvent?: BridgeEvent;

  /** The query that gave `result`. */
  private query: EventQuery = {};
  /** The latest live events. A load adds them again, as it may miss those that came meanwhile. */
  private recentEvents: BridgeEvent[] = [];

  protected override async load() {
    const { kind, door, who, from, to } = this.filters;
    const personOrCard = await this.resolveWho(who);
    const types = EVENT_TYPES_BY_KIND[kind];
    const query: EventQuery = withoutEmpty({ types, door, from, to, ...personOrCard });
    const result = await this.search(query, EVENTS_PER_PAGE);
    return () => {
      this.query = query;
      this.result = result;
      this.actionError = "";
      for (const event of this.recentEvents) this.addLiveEvent(event);
    };
  }

  /** Turns the Who filter, which may be a name, an id or a card's UID, into part of a query. */
  private async resolveWho(who: string): Promise<EventQuery> {
    if (!who) return {};
    const request = { search: who, limit: MAX_PERSON_MATCHES };
    const { people } = await this.client.call("person/list", request);
    const isExactMatch = ({ id, name }: Person) =>
      [id, name].some((text) => text.toLowerCase() === who.toLowerCase());
    const person = people.find(isExactMatch) ?? people[0];
    if (person) return { person: person.id };
    if (UID_PATTERN.test(who)) return { uid: who.replace(/[ :-]/g, "").toUpperCase() };
    return { person: who };
  }

  /** Fetches up to `maxEvents` events, newest first, in as many requests as that takes. */
  private async search(
    query: EventQuery,
    maxEvents: number,
    before: number | null = null,
  ): Promise<SearchResult> {
    const found: SearchResult = { events: [], before };
    do {
      const limit = Math.min(maxEvents - found.events.length, MAX_EVENTS_PER_REQUEST);
      const request = { ...query, ...withoutEmpty({ before: found.before }), limit };
      const page = await this.client.call("events/search", request);
      found.events.push(...page.events);
      found.before = page.before;
    } while (found.before && found.events.length < maxEvents);
    return found;
  }

  protected override onBridgeEvent(event: BridgeEvent): void {
    if (event.type === "person_removed") {
      // The bridge erases the person from past events, so the copies here are out of date.
      this.recentEvents = [];
      this.reloadSoon();
      return;
    }
    this.recentEvents = [...this.recentEvents.slice(-EVENTS_PER_PAGE), event];
    this.addLiveEvent(event);
  }

  private addLiveEvent(event: BridgeEvent): void {
    if (!this.result || !this.matchesQuery(event)) return;
    const others = this.result.events.filter((other) => other.seq !== event.seq);
    const events = [event, ...others].sort((a, b) => b.seq - a.seq);
    const kept = events.slice(0, Math.max(MAX_LIVE_EVENTS, others.length));
    let { before } = this.result;
    if (kept.length < events.length) before = kept.at(-1)?.seq ?? null;
    this.result = { events: kept, before };
  }

  private matchesQuery(event: BridgeEvent): boolean {
    const { types, from, to, ...fields } = this.query;
    const date = this.client.formatter.isoDate(event.time);
    if (from && date < from) return false;
    if (to && date > to) return false;
    if (types?.length && !types.includes(event.type)) return false;
    return Object.entries(fields).every(([name, value]) => event[name] === value);
  }

  protected override render() {
    return html`<div class="stack">
      ${this.renderError()}
      ${this.renderToolbar()}
      ${this.result ? this.renderEvents(this.result.events) : nothing}
      ${this.result?.before ? this.renderOlderButton() : nothing}
      ${this.renderDialog()}
    </div>`;
  }

  private renderToolbar() {
    const setter = (name: keyof LogPage["filters"]) => (value: string) => {
      this.filters = { ...this.filters, [name]: value.trim() };
      this.reloadSoon();
    };
    const { kind, door } = this.filters;
    const kinds = termOptions(this.client, "log", Object.keys(EVENT_TYPES_BY_KIND));
    const doors = namedOptions(this.client.bridge.doors);
    return html`<div class="bar">
      ${selectField(this.t("show"), "kind", kind, kinds, setter("kind"))}
      ${selectField(this.t("door"), "door", door, [["", this.t("all")], ...doors], setter("door"))}
      ${inputField(this.t("who"), "who", "", {
        type: "search",
        placeholder: this.t("searchHint"),
        onChange: setter("who"),
      })}
      ${inputField(this.t("from"), "from", "", { type: "date", onChange: setter("from") })}
      ${inputField(this.t("to"), "to", "", { type: "date", onChange: setter("to") })}
      <span class="gap"></span>
      ${downloadButton(this.client, () => this.runAction(() => this.download()))}
    </div>`;
  }

  private renderEvents(events: BridgeEvent[]) {
    if (!events.length) return emptyState("history", this.t("noEvents"), this.t("noEventsAdvice"));
    const titles = (["time", "event", "who", "place", "details"] as const).map((key) =>
      this.t(key),
    );
    const rows = events.map((event) => [...this.eventCells(event), this.renderWhyButton(event)]);
    return table([...titles, ""], rows);
  }

  private renderWhyButton(event: BridgeEvent) {
    if (event.type !== "access_denied") return "";
    return linkButton(this.t("why"), () => {
      this.explainedEvent = event;
    });
  }

  private renderOlderButton() {
    const loadOlder = () => this.runAction(() => this.loadOlder());
    return html`<div>${button(this.t("older"), "chevron-down", loadOlder)}</div>`;
  }

  private renderDialog() {
    if (!this.explainedEvent) return nothing;
    const onClosed = () => {
      this.explainedEvent = undefined;
    };
    return html`<tapgate-why .client=${this.client} .event=${this.explainedEvent}
      @closed=${onClosed}></tapgate-why>`;
  }

  /** Returns an event's texts, for the table and for the download. */
  private eventCells(event: BridgeEvent): string[] {
    return [
      this.client.formatter.timestamp(event.time),
      this.describeType(event),
      this.describeWho(event),
      this.describePlace(event),
      this.describeDetails(event),
    ];
  }

  private describeType(event: BridgeEvent): string {
    if (event.type === "lockdown_changed") {
      return this.t(event.on ? "lockdownBegan" : "lockdownEnded");
    }
    if (event.type === "card_tapped" && event.verified === false) return this.t("checkFailed");
    if (event.type === "card_tapped" && event.lost) return this.t("lostCardTapped");
    return this.client.translateTerm("event", event.type);
  }

  private describeWho(event: BridgeEvent): string {
    if (event.erased) return this.t("erased");
    const personOrCard = event.name ?? event.person ?? event.uid;
    return personOrCard ?? this.client.translateTerm("signer", event.signer);
  }

  private describePlace(event: BridgeEvent): string {
    if (event.door) return this.client.nameOf("doors", event.door);
    if (event.room) return this.client.nameOf("rooms", event.room);
    return this.client.nameOf("readers", event.reader);
  }

  private describeDetails(event: BridgeEvent): string {
    const terms = TERM_FIELDS.map((name) => this.client.translateTerm(name, event[name]));
    const subject = event.lesson_name ?? event.lesson ?? event.holiday ?? event.group;
    const parts = [...terms, subject, event.note, event.verb];
    const count = Number(event.count);
    if (event.type === "request_refused" && count > 1) parts.push(this.t("times", { count }));
    return parts.filter(Boolean).join(" · ");
  }

  private async loadOlder(): Promise<void> {
    const { events, before } = await this.search(this.query, EVENTS_PER_PAGE, this.result?.before);
    this.result = { events: [...(this.result?.events ?? []), ...events], before };
  }

  /** Downloads the matching events, oldest first, and shows an error if there were too many. */
  private async download(): Promise<void> {
    const { events, before } = await this.search(this.query, MAX_DOWNLOADED_EVENTS);
    const rows = events.reverse().map((event) => {
      const [time, ...otherCells] = this.eventCells(event);
      return [new TrustedText(time), ...otherCells, uidCell(event.uid ?? "")];
    });
    downloadCsv("log", ["time", "event", "who", "place", "details", "uid"], rows);
    if (before) throw new Error(this.t("cutShort", { count: MAX_DOWNLOADED_EVENTS }));
  }
}
