/**
 * The Doors page's list of the people who are inside.
 *
 * In a site it covers every bridge, and names each one that has not answered.
 */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { downloadCsv, TrustedText } from "./csv";
import { describeGaps, gapRows, renderGaps, rosterOwner, withMembersPlaces } from "./site";
import type { RollCall } from "./types";
import { View } from "./view";
import { downloadButton, hint, table } from "./widgets";

const MAX_SHOWN_PEOPLE = 300;

@customElement("tapgate-roll-call")
export class RollCallList extends View {
  @state() private rollCall: RollCall = { people: [] };

  protected override readonly reloadOnEvents =
    /^(access_granted|visit_|attendance_|lesson_ended|passback|person_removed)/;
  protected override readonly followsMembers = true;

  protected override async load() {
    const rollCall = await this.client.rollCall();
    const sortKey = ({ bridge, place, name }: RollCall["people"][number]) =>
      `${bridge ?? ""} ${place} ${name}`;
    rollCall.people.sort((a, b) => sortKey(a).localeCompare(sortKey(b)));
    return () => {
      this.rollCall = rollCall;
    };
  }

  protected override render() {
    const { people, bridges } = this.rollCall;
    const { bridge, allBridges } = this.client;
    const hub = this.client.forBridge(withMembersPlaces(rosterOwner(bridge, allBridges)));
    const header = [this.t("name"), this.t("place"), this.t("since")];
    const rows = people.map((person) => [
      person.name,
      hub.nameOf(person.kind === "door" ? "doors" : "rooms", person.place),
      this.client.formatter.timestamp(person.since),
    ]);
    const gaps = describeGaps(this.client, bridges);
    const download = () => {
      const csvRows = rows.map(([name, place, since]) => [name, place, new TrustedText(since)]);
      downloadCsv("inside", header, [...csvRows, ...gapRows(hub, header, bridges)]);
    };
    const heading = this.t(gaps.length ? "insideAsKnown" : "insideNow", { count: rows.length });
    return html`<div class="stack">
      <div class="bar centred">
        <h2>${heading}</h2><span class="gap"></span>
        ${rows.length ? downloadButton(this.client, download) : nothing}
      </div>
      ${this.renderError()}
      ${renderGaps(this.client, bridges)}
      ${rows.length ? table(header, rows.slice(0, MAX_SHOWN_PEOPLE)) : hint(this.t("insideAdvice"))}
      ${rows.length > MAX_SHOWN_PEOPLE ? hint(this.t("downloadForAll")) : nothing}
    </div>`;
  }
}
