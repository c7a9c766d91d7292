/** The lockdown of all doors of all bridges. Its two buttons never take each other's place. */

import { html, nothing, type PropertyValues } from "lit";
import { customElement, state } from "lit/decorators.js";
import type { Bridge, Unconfirmed } from "./types";
import { View } from "./view";
import { button } from "./widgets";

export function isLockedDown({ door_states }: Bridge): boolean {
  const states = Object.values(door_states);
  if (states.some((each) => each.bridge_lockdown)) return true;
  // A bridge from before `bridge/lockdown` has no `own_mode`, and is locked down door by door.
  return states.length > 0 && states.every((each) => !each.own_mode && each.mode === "lockdown");
}

@customElement("tapgate-lockdown")
export class Lockdown extends View {
  @state() private unconfirmed: Unconfirmed[] = [];
  private requests = 0;
  private hasAskedToBegin = false;

  /** Once a lockdown is over, it no longer matters who missed its beginning. */
  protected override willUpdate(changed: PropertyValues<this>): void {
    super.willUpdate(changed);
    const wasLockedDown = changed.get("site")?.bridges.some(isLockedDown);
    const hasEnded = wasLockedDown && !this.site.bridges.some(isLockedDown);
    if (hasEnded && this.hasAskedToBegin) this.unconfirmed = [];
  }

  protected override render() {
    const names = this.site.bridges.filter(isLockedDown).map((each) => each.name);
    return html`<div class="stack">
      <div class="bar centred">
        <h2>${this.t("doors")}</h2><span class="gap"></span>
        ${button(this.t("lockAllDown"), "shield-lock-outline", () => this.set(true), "danger repeatable")}
      </div>
      ${
        names.length
          ? html`<div class="notice bar centred">
              <span role="status">${this.t("inLockdown", { names: names.join(", ") })}</span>
              ${button(this.t("endLockdown"), "shield-off-outline", () => this.set(false))}
            </div>`
          : nothing
      }
      ${this.isBusy ? html`<p class="quiet" role="status">${this.t("awaitingBridges")}</p>` : nothing}
      ${this.alert()}
      ${this.unconfirmed.map(
        ({ name, problem, message }) =>
          html`<p class="alert" role="alert">${this.t(`unconfirmed_${problem}`, { name, message })}</p>`,
      )}
    </div>`;
  }

  private set(on: boolean): void {
    const number = ++this.requests;
    this.unconfirmed = [];
    this.hasAskedToBegin = on;
    this.attempt(async () => {
      const unconfirmed = await this.site.setLockdown(on);
      if (number === this.requests) this.unconfirmed = unconfirmed;
    });
  }
}
