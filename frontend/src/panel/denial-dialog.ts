/**
 * The Log page's dialog "Why was this denied?".
 *
 * It explains the reason in an `access_denied` event, and asks the bridge how the same card would
 * be treated at the same door now. If anti-passback (the rule against entering twice without
 * leaving) still keeps the holder out, the dialog offers to let them in again.
 */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { VerbResults } from "../generated/bridge-api";
import { withoutEmpty } from "./bridge-client";
import { Dialog } from "./dialog";
import { describeSchedule } from "./hours";
import type { BridgeEvent, Group } from "./types";
import { hint, notice, table } from "./widgets";

/** The answer to `access/explain`. */
type AccessDecision = VerbResults["access/explain"];

/** The reasons which mean that a card did not prove that it is genuine. */
const FAILED_CHECK_REASONS = ["unauthenticated_card", "replayed_exchange", "check_interrupted"];

@customElement("tapgate-why")
export class DenialDialog extends Dialog {
  @property({ attribute: false }) event!: BridgeEvent;
  @state() private currentDecision?: AccessDecision;
  @state() private holderGroups: Group[] = [];

  protected override async load() {
    const { door, uid, direction } = this.event;
    const request = withoutEmpty({ door, uid, direction });
    const decision = await this.client.call("access/explain", request);
    const groups = await this.client.listAll<Group>("group/list", "groups");
    return () => {
      this.currentDecision = decision;
      this.holderGroups = groups.filter((group) => decision.groups.includes(group.id));
    };
  }

  protected heading(): string {
    return this.t("why");
  }

  protected override submitLabel() {
    return this.currentDecision?.reason === "anti_passback" ? this.t("forgive") : undefined;
  }

  protected override async submit(): Promise<boolean> {
    const request = { door: this.event.door, person: this.currentDecision?.person };
    await this.client.call("door/forgive", request);
    return true;
  }

  protected renderContent() {
    const { client, event, currentDecision } = this;
    const doorName = client.nameOf("doors", event.door);
    const time = client.formatter.timestamp(event.time);
    return html`${hint(`${event.name ?? ""} ${event.uid ?? ""} · ${doorName} · ${time}`)}
      <h3>${client.translateTerm("reason", event.reason)}</h3>
      <p>${client.translateTerm("why", event.reason)}</p>
      ${this.holderGroups.length ? this.renderGroups(doorName) : nothing}
      ${currentDecision ? notice(this.describeDecision(currentDecision)) : nothing}`;
  }

  /** Renders the hours at which each of the holder's groups opens the door. */
  private renderGroups(doorName: string) {
    const rows = this.holderGroups.map((group) => {
      const opensDoor = group.doors.includes(this.event.door ?? "");
      const hours = opensDoor ? describeSchedule(this.client, group.schedule) : this.t("never");
      return [group.id, hours];
    });
    return table([this.t("group"), this.t("opensDoor", { door: doorName })], rows);
  }

  private describeDecision({ granted, reason }: AccessDecision): string {
    if (!granted) {
      return this.t("nowDenied", { reason: this.client.translateTerm("reason", reason) });
    }
    // `access/explain` is told only a UID, which a copy of the card has too.
    return this.t(this.cardNeedsProof() ? "nowGrantedIfGenuine" : "nowGranted");
  }

  private cardNeedsProof(): boolean {
    const reader = this.client.bridge.readers.find(({ id }) => id === this.event.reader);
    const failedItsCheck = FAILED_CHECK_REASONS.includes(this.event.reason ?? "");
    return Boolean(reader?.requires?.length) || failedItsCheck;
  }
}
