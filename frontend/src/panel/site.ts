/**
 * Shows several bridges that are one site as one.
 *
 * Only a site's hub changes its people, groups and timetable. So the pages for those work with the
 * hub, whichever of the site's bridges is selected, and offer the doors, rooms and readers of all.
 * The hub also has copies of its members' registers and visits, and says how fresh those are.
 */

import { html, nothing } from "lit";
import type { BridgeClient } from "./bridge-client";
import type { Bridge, BridgeFreshness, Member, Named } from "./types";
import { button, errorAlert, notice } from "./widgets";

/** Returns the bridge that changes this one's roster: its hub if that is known, or else itself. */
export function rosterOwner(bridge: Bridge, allBridges: Bridge[]): Bridge {
  return allBridges.find(({ entry_id }) => entry_id === bridge.hub_entry_id) ?? bridge;
}

/** Returns those bridges of this one's site that Home Assistant knows, the hub first. */
export function bridgesOfSite(bridge: Bridge, allBridges: Bridge[]): Bridge[] {
  const hub = rosterOwner(bridge, allBridges);
  return [hub, ...allBridges.filter((each) => each.hub_entry_id === hub.entry_id)];
}

/** Returns the members whose copies can be shown in place of the roster of an offline hub. */
export function standIns(hub: Bridge, allBridges: Bridge[]): Bridge[] {
  if (hub.online) return [];
  return allBridges.filter((each) => each.online && each.hub_entry_id === hub.entry_id);
}

/** While a hub is offline, offers its members' copies, or says that one of them is being shown. */
export function renderStandIns(client: BridgeClient, open: (member: Bridge) => void) {
  const { bridge, allBridges, t } = client;
  if (bridge.hub_entry_id) {
    return html`<p class="notice" role="status">${t("showingCopy", { name: bridge.name })}</p>`;
  }
  const members = standIns(bridge, allBridges);
  if (!members.length) return nothing;
  return html`<div class="notice bar centred">
    <span>${t("hubOffline")}</span>
    ${members.map((member) =>
      button(t("openCopy", { name: member.name }), "content-copy", () => open(member)),
    )}
  </div>`;
}

/** Says so if a page has only a member's own rows, because its hub is offline. */
function describeOnlyOneBridge({ bridge, t }: BridgeClient): string[] {
  return bridge.hub_entry_id ? [t("onlyThisBridge", { name: bridge.name })] : [];
}

export function renderOnlyOneBridge(client: BridgeClient) {
  return describeOnlyOneBridge(client).map(notice);
}

/** Adds the places of a hub's members to its own, with ids like `annex/main`. */
export function withMembersPlaces(hub: Bridge): Bridge {
  if (!hub.members.length) return hub;
  const ofMembers = (kind: "doors" | "rooms" | "visit_rooms" | "readers"): Named[] =>
    hub.members.flatMap((member) =>
      Object.entries(member[kind]).map(([id, name]) => ({
        id: `${member.id}/${id}`,
        name: `${name} (${member.name})`,
      })),
    );
  const labelled = <T extends Named>(places: T[]): T[] =>
    places.map((place) => ({ ...place, name: `${place.name} (${hub.name})` }));
  return {
    ...hub,
    doors: [...labelled(hub.doors), ...ofMembers("doors")],
    rooms: [
      ...labelled(hub.rooms),
      ...ofMembers("rooms").map((room) => ({ ...room, has_lessons: true })),
      ...ofMembers("visit_rooms").map((room) => ({ ...room, has_lessons: false })),
    ],
    readers: [
      ...labelled(hub.readers),
      ...ofMembers("readers").map((reader) => ({ ...reader, requires: [] })),
    ],
  };
}

/** Renders how fresh each member's copy of the roster is, and any problem that one has. */
export function renderFreshness(client: BridgeClient) {
  const { members, online } = client.bridge;
  if (!members.length || !online) return nothing;
  const chip = (member: Member) =>
    html`<span class=${member.in_sync ? "chip" : "chip stale"}>${member.name}: ${describeFreshness(client, member)}</span>`;
  return html`<div role="status" aria-label=${client.t("siteMembers")}>${members.map(chip)}</div>
    ${members.map((member) => (member.message ? errorAlert(member.message) : nothing))}`;
}

function describeFreshness(client: BridgeClient, member: Member): string {
  if (member.online) return client.t(member.in_sync ? "inSync" : "behind");
  if (!member.last_seen) return client.t("outOfTouch");
  return client.t("outOfTouchSince", { time: client.formatter.timestamp(member.last_seen) });
}

/** Returns a sentence about each bridge whose rows in a result cannot be relied on. */
export function describeGaps(client: BridgeClient, bridges: BridgeFreshness[] = []): string[] {
  return bridges.flatMap(({ name, state, as_of }) => {
    if (state === "current") return [];
    if (state === "wrong_clock") return client.t("rowsWrongClock", { name });
    const cause = client.t(state === "silent" ? "rowsSilent" : "rowsBehind", { name });
    if (!as_of) return `${cause} ${client.t("rowsAllMissing")}`;
    return `${cause} ${client.t("rowsMissingSince", { time: client.formatter.timestamp(as_of) })}`;
  });
}

export function renderGaps(client: BridgeClient, bridges?: BridgeFreshness[]) {
  return describeGaps(client, bridges).map(errorAlert);
}

/**
 * Returns the last rows of a download, which say what it may lack. Whoever reads only the file must
 * not take a silent bridge for an empty one.
 */
export function gapRows(client: BridgeClient, header: string[], bridges?: BridgeFreshness[]) {
  const gaps = [...describeOnlyOneBridge(client), ...describeGaps(client, bridges)];
  return gaps.map((gap) => [gap, ...header.slice(1).fill("")]);
}
