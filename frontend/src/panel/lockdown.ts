/**
 * The controls at the top of the Doors page that begin and end a lockdown of all doors of all
 * bridges. In a lockdown, doors stay locked and no card opens them.
 *
 * Beginning and ending have separate buttons that never take each other's place, so that a repeated
 * click cannot undo a lockdown.
 */

import { html, nothing, type PropertyValues } from "lit";
import { customElement, state } from "lit/decorators.js";
import type { BridgeClient } from "./bridge-client";
import type { Bridge, Unconfirmed } from "./types";
import { View } from "./view";
import { button, errorAlert } from "./widgets";

/** Tells whether a whole bridge is in lockdown, as opposed to single doors of it. */
export function isLockedDown(bridge: Bridge): boolean {
  const doors = Object.values(bridge.door_states);
  if (doors.some((door) => door.bridge_lockdown)) return true;
  // A bridge from before `bridge/lockdown` has no `own_mode`, and is locked down door by door.
  return doors.length > 0 && doors.every((door) => !door.own_mode && door.mode === "lockdown");
}

/** Returns the names of the bridges in lockdown, with members that only their hub can tell of. */
function lockedDownNames({ allBridges, t }: BridgeClient): string[] {
  const members = allBridges
    .flatMap((bridge) => (bridge.online ? bridge.members : []))
    .filter((member) => member.online && member.lockdown && Object.keys(member.doors).length);
  const names = [...allBridges.filter(isLockedDown), ...members].map(({ name }) => name);
  // A site is named as a whole if its hub cannot tell of the members, or if the lockdown now only
  // waits for a member that comes back.
  const sites = allBridges.filter((hub) => hub.site_lockdown && !(hub.online && names.length));
  return [...new Set(names), ...sites.map(({ name }) => t("siteOf", { name }))];
}

/** Shows the two buttons, the bridges in lockdown, and any bridge or door that did not confirm. */
@customElement("tapgate-lockdown")
export class LockdownControls extends View {
  @state() private unconfirmed: Unconfirmed[] = [];
  private latestRequestId = 0;
  private latestRequestWasToBegin = false;

  protected override willUpdate(changed: PropertyValues<this>): void {
    super.willUpdate(changed);
    const previous = changed.get("client");
    const wasLockedDown = previous && lockedDownNames(previous).length > 0;
    const hasEnded = wasLockedDown && !lockedDownNames(this.client).length;
    // Once a lockdown is over, it no longer matters who missed its beginning.
    if (hasEnded && this.latestRequestWasToBegin) this.unconfirmed = [];
  }

  protected override render() {
    const waiting = html`<p class="quiet" role="status">${this.t("awaitingBridges")}</p>`;
    const begin = () => this.setLockdown(true);
    return html`<div class="stack">
      <div class="bar centred">
        <h2>${this.t("doors")}</h2><span class="gap"></span>
        ${button(this.t("lockAllDown"), "shield-lock-outline", begin, "danger repeatable")}
      </div>
      ${this.renderActiveLockdown()}
      ${this.isBusy ? waiting : nothing}
      ${this.renderError()}
      ${this.openProblems().map(({ name, problem, message }) =>
        errorAlert(this.t(`unconfirmed_${problem}`, { name, message })),
      )}
    </div>`;
  }

  /** Leaves out a member that has caught up since, or whose own lockdown has been ended. */
  private openProblems(): Unconfirmed[] {
    const lockedDown = lockedDownNames(this.client);
    return this.unconfirmed.filter(({ name, problem }) => {
      if (problem === "own_lockdown") return lockedDown.includes(name);
      if (problem !== "pending") return true;
      const member = this.client.allBridges
        .flatMap((hub) => hub.members)
        .find((each) => each.name === name);
      return !(member?.online && member.lockdown === this.latestRequestWasToBegin);
    });
  }

  private renderActiveLockdown() {
    const names = lockedDownNames(this.client);
    if (!names.length) return nothing;
    return html`<div class="notice bar centred">
      <span role="status">${this.t("inLockdown", { names: names.join(", ") })}</span>
      ${button(this.t("endLockdown"), "shield-off-outline", () => this.setLockdown(false))}
    </div>`;
  }

  private setLockdown(on: boolean): void {
    const requestId = ++this.latestRequestId;
    this.unconfirmed = [];
    this.latestRequestWasToBegin = on;
    this.runAction(async () => {
      const unconfirmed = await this.client.setLockdown(on);
      if (requestId === this.latestRequestId) this.unconfirmed = unconfirmed;
    });
  }
}
