/**
 * The panel's Doors page.
 *
 * Below the lockdown controls, each door has a box with its state, and with buttons that unlock it,
 * lock it and set its mode. Below the doors is a list of the people who are inside. The doors'
 * states come with the client's description of the bridge, so only that list is fetched.
 */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { downloadCsv, TrustedText } from "./csv";
import "./lockdown";
import type { Row } from "./rows";
import type { DoorState, Named } from "./types";
import { View } from "./view";
import { button, downloadButton, emptyState, hint, notice, table } from "./widgets";

const MODES = ["normal", "open", "lockdown"];
const ALARMS = ["forced", "held_open", "tampered"] as const;
const MAX_SHOWN_PEOPLE = 300;

@customElement("tapgate-doors")
export class DoorsPage extends View {
  @state() private peopleInside: Row[] = [];
  /** The door that the latest action was for. Its box shows that action's error. */
  @state() private latestActionDoorId = "";

  protected override readonly reloadOnEvents =
    /^(access_granted|visit_|attendance_|lesson_ended|passback)/;

  protected override async load() {
    const people = await this.client.listAll("attendance/inside", "people", {}, "person");
    const sortKey = (person: Row) => `${person.place} ${person.name}`;
    return () => {
      this.peopleInside = people.sort((a, b) => sortKey(a).localeCompare(sortKey(b)));
    };
  }

  protected override render() {
    return html`<div class="stack">
      ${this.renderLockdownControls()}
      ${this.actionError ? nothing : this.renderError()}
      ${this.renderDoors()}
      ${this.renderPeopleInside()}
    </div>`;
  }

  private renderLockdownControls() {
    const anyBridgeHasDoors = this.client.allBridges.some(
      (bridge) => bridge.doors.length || bridge.members.length,
    );
    if (!anyBridgeHasDoors) return nothing;
    return html`<tapgate-lockdown .client=${this.client}></tapgate-lockdown>`;
  }

  private renderDoors() {
    const { doors, door_states } = this.client.bridge;
    if (!doors.length) return emptyState("door", this.t("noDoors"), this.t("noDoorsAdvice"));
    const boxes = doors.map((door) => this.renderDoor(door, door_states[door.id]));
    return html`<div class="cards">${boxes}</div>`;
  }

  private renderDoor(door: Named, state?: DoorState) {
    if (!state) return nothing;
    const ownMode = this.client.translateTerm("mode", state.own_mode ?? state.mode);
    const hasError = this.actionError && this.latestActionDoorId === door.id;
    // Messages that a click brings up go below the buttons, so that none moves under the pointer.
    return html`<section class="sheet padded stack" aria-label=${door.name}>
      ${this.renderDoorHeading(door, state)}
      ${this.renderDoorProblems(door, state)}
      <fieldset class="bar">
        <legend>${this.t("mode")}</legend>
        ${MODES.map((mode) => this.renderModeButton(door, mode, state))}
      </fieldset>
      ${this.renderLockButtons(door, state)}
      ${state.bridge_lockdown ? hint(this.t("afterLockdown", { mode: ownMode })) : nothing}
      ${hasError ? this.renderError() : nothing}
    </section>`;
  }

  private renderDoorHeading(door: Named, state: DoorState) {
    const icon = state.locked ? "mdi:lock-outline" : "mdi:lock-open-variant-outline";
    let status = this.t(state.locked ? "locked" : "unlocked");
    if (state.open !== null) status += ` · ${this.t(state.open ? "isOpen" : "isShut")}`;
    return html`<div class="bar centred">
      <ha-icon icon=${icon}></ha-icon>
      <h3>${door.name}</h3><span class="gap"></span>
      <span role="status">${status}</span>
    </div>`;
  }

  private renderDoorProblems(door: Named, state: DoorState) {
    const alarms = ALARMS.map((alarm) =>
      state[alarm] ? html`<p class="alert">${this.t(`event_door_${alarm}`)}</p>` : nothing,
    );
    const acceptClock = () => this.runDoorAction(door, () => this.client.call("clock/accept"));
    const clockButton = button(this.t("clockIsRight"), "clock-check-outline", acceptClock);
    return html`${alarms}
      ${state.message ? notice(state.message) : nothing}
      ${state.problem === "clock" ? clockButton : nothing}`;
  }

  /** Modes are not radio buttons, because the arrow keys would set each mode that they pass. */
  private renderModeButton(door: Named, mode: string, state: DoorState) {
    const onClick = () => this.runDoorAction(door, () => this.setMode(door, mode, state));
    return html`<button type="button" class=${mode === "lockdown" ? "repeatable" : ""}
      aria-pressed=${state.mode === mode} @click=${onClick}>
      ${this.client.translateTerm("mode", mode)}
    </button>`;
  }

  private renderLockButtons(door: Named, state: DoorState) {
    const send = (verb: "door/lock" | "door/unlock") =>
      this.runDoorAction(door, () => this.client.call(verb, { door: door.id }));
    return html`<div class="bar">
      <button type="button" class="main" ?disabled=${state.mode === "lockdown"}
        @click=${() => send("door/unlock")}>${this.t("unlock")}</button>
      ${button(this.t("lock"), "", () => send("door/lock"), "repeatable")}
    </div>`;
  }

  private runDoorAction(door: Named, action: () => Promise<unknown>): void {
    this.latestActionDoorId = door.id;
    this.runAction(action);
  }

  private async setMode(door: Named, mode: string, state: DoorState): Promise<void> {
    // During a lockdown of all doors, Lockdown looks pressed already. Pressing it still counts: it
    // gives the door a lockdown of its own, which outlasts the other.
    if (state.mode === mode && !state.bridge_lockdown) return;
    const request = { door: door.id, mode };
    const { saved } = await this.client.call("door/mode", request);
    if (!saved) throw new Error(this.t("notSaved"));
  }

  private renderPeopleInside() {
    const header = [this.t("name"), this.t("place"), this.t("since")];
    const rows = this.peopleInside.map((person) => [
      person.name,
      this.client.nameOf(person.kind === "door" ? "doors" : "rooms", person.place),
      this.client.formatter.timestamp(String(person.since)),
    ]);
    const download = () => {
      const csvRows = rows.map(([name, place, since]) => [name, place, new TrustedText(since)]);
      downloadCsv("inside", header, csvRows);
    };
    return html`<div class="bar centred">
        <h2>${this.t("insideNow", { count: rows.length })}</h2><span class="gap"></span>
        ${rows.length ? downloadButton(this.client, download) : nothing}
      </div>
      ${rows.length ? table(header, rows.slice(0, MAX_SHOWN_PEOPLE)) : hint(this.t("insideAdvice"))}
      ${rows.length > MAX_SHOWN_PEOPLE ? hint(this.t("downloadForAll")) : nothing}`;
  }
}
