/**
 * The panel's Doors page.
 *
 * Below the lockdown controls, each door has a box with its state, and with buttons that unlock it,
 * lock it and set its mode. Below the doors is the roll call. In a site, the page has the doors of
 * every bridge that has been added, and sends each request to the door's own bridge.
 */

import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import "./lockdown";
import "./roll-call";
import { bridgesOfSite } from "./site";
import type { Bridge, DoorState, Named } from "./types";
import { View } from "./view";
import { button, emptyState, errorAlert, hint, notice } from "./widgets";

const MODES = ["normal", "open", "lockdown"];
const ALARMS = ["forced", "held_open", "tampered"] as const;

@customElement("tapgate-doors")
export class DoorsPage extends View {
  protected override render() {
    const bridges = bridgesOfSite(this.client.bridge, this.client.allBridges);
    return html`<div class="stack">
      ${this.renderLockdownControls()}
      ${this.renderMissingDoors(bridges)}
      ${this.renderDoors(bridges)}
      <tapgate-roll-call .client=${this.client}></tapgate-roll-call>
    </div>`;
  }

  private renderLockdownControls() {
    const anyBridgeHasDoors = this.client.allBridges.some(
      (bridge) => bridge.doors.length || bridge.members.length,
    );
    if (!anyBridgeHasDoors) return nothing;
    return html`<tapgate-lockdown .client=${this.client}></tapgate-lockdown>`;
  }

  /** Names each bridge of the site whose doors cannot be shown as they are now. */
  private renderMissingDoors(bridges: Bridge[]) {
    const offline = bridges.filter((each) => !each.online && each.doors.length);
    const notAdded = (bridges[0]?.members ?? []).filter(
      (member) => Object.keys(member.doors).length && !bridges.some(({ id }) => id === member.id),
    );
    // If no bridge is online, the panel says so already.
    const warned = this.client.bridge.online ? offline : [];
    return [
      warned.map(({ name }) => errorAlert(this.t("doorsOffline", { name }))),
      notAdded.map(({ name }) => hint(this.t("doorsNotAdded", { name }))),
    ];
  }

  private renderDoors(bridges: Bridge[]) {
    const boxes = bridges.flatMap((bridge) =>
      bridge.doors.flatMap(({ id, name }) => {
        if (!bridge.door_states[id]) return [];
        const door = { id, name: bridges.length > 1 ? `${name} (${bridge.name})` : name };
        return { key: `${bridge.entry_id}/${id}`, client: this.client.forBridge(bridge), door };
      }),
    );
    const hasDoors = bridges.some((each) => each.doors.length || each.members.length);
    if (!hasDoors) return emptyState("door", this.t("noDoors"), this.t("noDoorsAdvice"));
    return html`<div class="cards">${repeat(
      boxes,
      ({ key }) => key,
      ({ client, door }) => html`<tapgate-door .client=${client} .door=${door}></tapgate-door>`,
    )}</div>`;
  }
}

/** The box of one door of its client's bridge. */
@customElement("tapgate-door")
export class DoorBox extends View {
  static override styles = [...View.styles, css`:host { display: grid; }`];

  @property({ attribute: false }) door!: Named;

  protected override render() {
    const { door } = this;
    const state = this.client.bridge.door_states[door.id];
    if (!state) return nothing;
    const ownMode = this.client.translateTerm("mode", state.own_mode ?? state.mode);
    // Messages that a click brings up go below the buttons, so that none moves under the pointer.
    return html`<section class="sheet padded stack" aria-label=${door.name}>
      ${this.renderDoorHeading(door, state)}
      ${this.renderDoorProblems(state)}
      <fieldset class="bar">
        <legend>${this.t("mode")}</legend>
        ${MODES.map((mode) => this.renderModeButton(door, mode, state))}
      </fieldset>
      ${this.renderLockButtons(door, state)}
      ${state.bridge_lockdown ? hint(this.t("afterLockdown", { mode: ownMode })) : nothing}
      ${this.renderError()}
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

  private renderDoorProblems(state: DoorState) {
    const alarms = ALARMS.map((alarm) =>
      state[alarm] ? html`<p class="alert">${this.t(`event_door_${alarm}`)}</p>` : nothing,
    );
    const acceptClock = () => this.runAction(() => this.client.call("clock/accept"));
    const clockButton = button(this.t("clockIsRight"), "clock-check-outline", acceptClock);
    return html`${alarms}
      ${state.message ? notice(state.message) : nothing}
      ${state.problem === "clock" ? clockButton : nothing}`;
  }

  /** Modes are not radio buttons, because the arrow keys would set each mode that they pass. */
  private renderModeButton(door: Named, mode: string, state: DoorState) {
    const onClick = () => this.runAction(() => this.setMode(door, mode, state));
    return html`<button type="button" class=${mode === "lockdown" ? "repeatable" : ""}
      aria-pressed=${state.mode === mode} @click=${onClick}>
      ${this.client.translateTerm("mode", mode)}
    </button>`;
  }

  private renderLockButtons(door: Named, state: DoorState) {
    const send = (verb: "door/lock" | "door/unlock") =>
      this.runAction(() => this.client.call(verb, { door: door.id }));
    return html`<div class="bar">
      <button type="button" class="main" ?disabled=${state.mode === "lockdown"}
        @click=${() => send("door/unlock")}>${this.t("unlock")}</button>
      ${button(this.t("lock"), "", () => send("door/lock"), "repeatable")}
    </div>`;
  }

  private async setMode(door: Named, mode: string, state: DoorState): Promise<void> {
    // During a lockdown of all doors, Lockdown looks pressed already. Pressing it still counts: it
    // gives the door a lockdown of its own, which outlasts the other.
    if (state.mode === mode && !state.bridge_lockdown) return;
    const request = { door: door.id, mode };
    const { saved } = await this.client.call("door/mode", request);
    if (!saved) throw new Error(this.t("notSaved"));
  }
}
