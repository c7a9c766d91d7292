/** Doors: how each stands, and unlocking, locking and its mode. Below them, who is inside. */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { download } from "./csv";
import type { DoorState, Named, Row } from "./types";
import { View } from "./view";
import { button, empty, table } from "./widgets";

const MODES = ["normal", "open", "lockdown"];
const ALARMS = ["forced", "held_open", "tampered"] as const;
const SHOWN_PEOPLE = 300;

@customElement("tapgate-doors")
export class Doors extends View {
  @state() private inside: Row[] = [];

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
    const isLockedDown = (door: Named) => door_states[door.id]?.mode === "lockdown";
    const lockdown = doors.every(isLockedDown)
      ? button(this.t("endLockdown"), "shield-off-outline", () => this.setMode(doors, "normal"))
      : button(
          this.t("lockAllDown"),
          "shield-lock-outline",
          () => this.setMode(doors, "lockdown"),
          "danger",
        );
    return html`<div class="stack">
      ${this.alert()}
      ${
        doors.length
          ? html`<div class="bar centred"><h2>${this.t("doors")}</h2><span class="gap"></span>${lockdown}</div>
            <div class="cards">${doors.map((door) => this.card(door, door_states[door.id]))}</div>`
          : empty("door", this.t("noDoors"), this.t("noDoorsAdvice"))
      }
      ${this.rollCall()}
    </div>`;
  }

  private card(door: Named, state?: DoorState) {
    if (!state) return nothing;
    const order = (verb: string) => () =>
      this.attempt(() => this.site.call(verb, { door: door.id }));
    const contact = state.open === null ? "" : ` · ${this.t(state.open ? "isOpen" : "isShut")}`;
    const accept = () => this.attempt(() => this.site.call("clock/accept"));
    return html`<section class="sheet padded stack" aria-label=${door.name}>
      <div class="bar centred">
        <ha-icon icon=${state.locked ? "mdi:lock-outline" : "mdi:lock-open-variant-outline"}></ha-icon>
        <h3>${door.name}</h3><span class="gap"></span>
        <span role="status">${this.t(state.locked ? "locked" : "unlocked")}${contact}</span>
      </div>
      ${ALARMS.map((alarm) => (state[alarm] ? html`<p class="alert">${this.t(`event_door_${alarm}`)}</p>` : nothing))}
      ${state.message ? html`<p class="notice">${state.message}</p>` : nothing}
      ${state.problem === "clock" ? button(this.t("clockIsRight"), "clock-check-outline", accept) : nothing}
      <fieldset>
        <legend>${this.t("mode")}</legend>
        ${MODES.map(
          (mode) => html`<label class="tick">
            <input type="radio" name=${door.id} .checked=${live(state.mode === mode)}
              @change=${() => this.setMode([door], mode)}>${this.site.word("mode", mode)}
          </label>`,
        )}
      </fieldset>
      <div class="bar">
        ${button(this.t("unlock"), "", order("door/unlock"), "main")} ${button(this.t("lock"), "", order("door/lock"))}
      </div>
    </section>`;
  }

  private setMode(doors: Named[], mode: string): void {
    const set = (door: Named) =>
      this.site.call<{ saved: boolean }>("door/mode", { door: door.id, mode });
    this.attempt(async () => {
      const answers = await Promise.all(doors.map(set));
      if (answers.some((each) => !each.saved)) throw new Error(this.t("notSaved"));
    });
  }

  private rollCall() {
    const header = [this.t("name"), this.t("place"), this.t("since")];
    const rows = this.inside.map((row) => [
      row.name,
      this.site.nameOf(row.kind === "door" ? "doors" : "rooms", row.place),
      this.site.clock.stamp(String(row.since)),
    ]);
    return html`<div class="bar centred">
        <h2>${this.t("insideNow", { count: rows.length })}</h2><span class="gap"></span>
        ${rows.length ? button(this.t("download"), "download", () => download("inside", header, rows)) : nothing}
      </div>
      ${rows.length ? table(header, rows.slice(0, SHOWN_PEOPLE)) : html`<p class="quiet">${this.t("insideAdvice")}</p>`}
      ${rows.length > SHOWN_PEOPLE ? html`<p class="quiet">${this.t("downloadForAll")}</p>` : nothing}`;
  }
}
