/**
 * The types of the JSON that the panel gets.
 *
 * The bridge's own types are generated, in `generated/bridge-api.ts`. This file has what the
 * integration adds, and loosens the generated types where an older bridge sends less.
 */

import type * as api from "../generated/bridge-api";

export type {
  BridgeFreshness,
  Mark,
  SittingRecord as Sitting,
  WeeklyHours as Hours,
} from "../generated/bridge-api";

export interface Named {
  id: string;
  name: string;
}

/** A bridge from before the lockdown of all doors gives no `own_mode`. */
export type DoorState = Omit<api.DoorStatus, "own_mode"> & { own_mode: api.DoorMode | null };

/** A bridge or a door that may not be as a lockdown, or its end, asked it to be. */
export interface Unconfirmed {
  name: string;
  problem:
    | "offline"
    | "no_response"
    | "refused"
    | "not_saved"
    | "output"
    | "pending"
    | "no_hub"
    | "hub_not_added"
    | "own_lockdown";
  message: string;
}

/** A record of the roster. A bridge from before revisions gives none. */
export interface Stored {
  id: string;
  revision?: string;
}

export interface Bridge {
  entry_id: string;
  id: string;
  name: string;
  online: boolean;
  time_zone: string | null;
  readers: (Named & { requires: string[] })[];
  doors: Named[];
  rooms: (Named & { has_lessons: boolean })[];
  wallets: (Named & { decimals: number; unit: string | null })[];
  aes_keys: string[];
  door_states: Record<string, DoorState>;
  /** For a member of a site, the entry of its hub, if that has been added. */
  hub_entry_id: string | null;
  /** For the hub of a site, its members. */
  members: Member[];
  /** For the hub of a site, whether the site is in lockdown. */
  site_lockdown: boolean;
}

export type Member = Omit<api.MemberStatus, "version" | "preview">;

type StoredAs<Record> = Omit<Record, "revision"> & Stored;

export type Person = StoredAs<api.PersonRecord>;
export type Group = StoredAs<api.GroupRecord> & { members?: number };
export type Holiday = StoredAs<api.HolidayRecord>;
export type Lesson = StoredAs<api.LessonRecord>;

/** The register of a lesson that was asked for by its id, and so is never null. */
export type Register = api.VerbResults["attendance/register"] & { lesson: api.SittingRecord };

/** Everyone who is inside, from all pages. Only a site has `bridges`. */
export type RollCall = Omit<api.VerbResults["attendance/inside"], "more">;

/** An event of any type, including those of a newer bridge. These are the fields that many have. */
export interface BridgeEvent {
  type: string;
  seq: number;
  time: string;
  door?: string;
  room?: string;
  reader?: string;
  uid?: string;
  person?: string | null;
  name?: string | null;
  reason?: string;
  direction?: string;
  [other: string]: unknown;
}
