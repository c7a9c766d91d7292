/** Doors: how each stands, and unlocking, locking and its mode. Below them, who is inside. */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { download, Plain } from "./csv";
import "./lockdown";
import type { DoorState, Named, Row } from "./types";
import { View } from "./view";
import { button, empty, table } from "./widgets";

const MODES = ["normal", "open", "lockdown"];
const ALARMS = ["forced", "held_open", "tampered"] as const;
const SHOWN_PEOPLE = 300;

@customElement("tapgate-doors")
export class Doors extends View {
  @state() private inside: Row[] = [];
  /** The door that the latest request was for. Its card shows that request's error. */
  @state() private askedDoor = "";

  protected override readonly follows =
    /^(access_granted|visit_|attendance_|lesson_ended|passback)/;

  protected override async load() {
    const inside = await this.site.all("attendance/inside", "people", {}, "person");
    return () => {
      this.inside = inside.sort((a, b) =>
        `${a.place} ${a.name}`.localeCompare(`${b.place} ${b.name}`),
      );
    };
  }

  protected override render() {
    const { doors, door_states } = this.site.bridge;
    const hasAnyDoor = this.site.bridges.some((each) => each.doors.length);
    return html`<div class="stack">
      ${hasAnyDoor ? html`<tapgate-lockdown .site=${this.site}></tapgate-lockdown>` : nothing}
      ${this.error ? nothing : this.alert()}
      ${
        doors.length
          ? html`<div class="cards">${doors.map((door) => this.card(door, door_states[door.id]))}</div>`
          : empty("door", this.t("noDoors"), this.t("noDoorsAdvice"))
      }
      ${this.rollCall()}
    </div>`;
  }

  private card(door: Named, state?: DoorState) {
    if (!state) return nothing;
    const order = (verb: string) => () =>
      this.ask(door, () => this.site.call(verb, { door: door.id }));
    const contact = state.open === null ? "" : ` · ${this.t(state.open ? "isOpen" : "isShut")}`;
    const accept = () => this.ask(door, () => this.site.call("clock/accept"));
    const ownMode = this.site.word("mode", state.own_mode ?? state.mode);
    // What a click brings up stands below the buttons, so that it moves none under the pointer.
    return html`<section class="sheet padded stack" aria-label=${door.name}>
      <div class="bar centred">
        <ha-icon icon=${state.locked ? "mdi:lock-outline" : "mdi:lock-open-variant-outline"}></ha-icon>
        <h3>${door.name}</h3><span class="gap"></span>
        <span role="status">${this.t(state.locked ? "locked" : "unlocked")}${contact}</span>
      </div>
      ${ALARMS.map((alarm) => (state[alarm] ? html`<p class="alert">${this.t(`event_door_${alarm}`)}</p>` : nothing))}
      ${state.message ? html`<p class="notice">${state.message}</p>` : nothing}
      ${state.problem === "clock" ? button(this.t("clockIsRight"), "clock-check-outline", accept) : nothing}
      <fieldset class="bar">
        <legend>${this.t("mode")}</legend>
        ${MODES.map((mode) => this.modeButton(door, mode, state))}
      </fieldset>
      <div class="bar">
        <button type="button" class="main" ?disabled=${state.mode === "lockdown"}
          @click=${order("door/unlock")}>${this.t("unlock")}</button>
        ${button(this.t("lock"), "", order("door/lock"), "repeatable")}
      </div>
      ${state.bridge_lockdown ? html`<p class="quiet">${this.t("afterLockdown", { mode: ownMode })}</p>` : nothing}
      ${this.error && this.askedDoor === door.id ? this.alert() : nothing}
    </section>`;
  }

  private ask(door: Named, request: () => Promise<unknown>): void {
    this.askedDoor = door.id;
    this.attempt(request);
  }

  /** Not a radio button, because arrow keys would choose each mode that they pass. */
  private modeButton(door: Named, mode: string, state: DoorState) {
    const isCurrent = state.mode === mode;
    const set = async () => {
      // During a lockdown of all doors, the pressed button gives the door one that outlasts it.
      if (isCurrent && !state.bridge_lockdown) return;
      const request = { door: door.id, mode };
      const { saved } = await this.site.call<{ saved: boolean }>("door/mode", request);
      if (!saved) throw new Error(this.t("notSaved"));
    };
    return html`<button type="button" class=${mode === "lockdown" ? "repeatable" : ""}
      aria-pressed=${isCurrent} @click=${() => this.ask(door, set)}>
      ${this.site.word("mode", mode)}
    </button>`;
  }

  private rollCall() {
    const header = [this.t("name"), this.t("place"), this.t("since")];
    const rows = this.inside.map((row) => [
      row.name,
      this.site.nameOf(row.kind === "door" ? "doors" : "rooms", row.place),
      this.site.clock.stamp(String(row.since)),
    ]);
    const save = () =>
      download(
        "inside",
        header,
        rows.map(([name, place, since]) => [name, place, new Plain(since)]),
      );
    return html`<div class="bar centred">
        <h2>${this.t("insideNow", { count: rows.length })}</h2><span class="gap"></span>
        ${rows.length ? button(this.t("download"), "download", save) : nothing}
      </div>
      ${rows.length ? table(header, rows.slice(0, SHOWN_PEOPLE)) : html`<p class="quiet">${this.t("insideAdvice")}</p>`}
      ${rows.length > SHOWN_PEOPLE ? html`<p class="quiet">${this.t("downloadForAll")}</p>` : nothing}`;
  }
}
