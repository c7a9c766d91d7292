/**
 * The types of the JSON that the bridge and the integration send to the panel. The manual describes
 * the fields.
 */

export interface Named {
  id: string;
  name: string;
}

export interface DoorState {
  locked: boolean;
  open: boolean | null;
  mode: string;
  forced: boolean;
  held_open: boolean;
  tampered: boolean | null;
  problem: string | null;
  message: string | null;
  own_mode: string | null;
  bridge_lockdown: boolean;
}

/** A bridge or a door that may not be as a lockdown, or its end, asked it to be. */
export interface Unconfirmed {
  name: string;
  problem: "offline" | "no_response" | "refused" | "not_saved" | "output";
  message: string;
}

/** A record of the roster. A bridge from before revisions gives none. */
export interface Stored {
  id: string;
  revision?: string;
}

export interface Bridge {
  entry_id: string;
  name: string;
  online: boolean;
  time_zone: string | null;
  readers: (Named & { requires: string[] })[];
  doors: Named[];
  rooms: (Named & { has_lessons: boolean })[];
  wallets: (Named & { decimals: number; unit: string | null })[];
  aes_keys: string[];
  door_states: Record<string, DoorState>;
}

export interface Person extends Named, Stored {
  cards: string[];
  lost_cards: string[];
  groups: string[];
  valid_from: string | null;
  valid_until: string | null;
  enabled: boolean;
  uses: number | null;
}

export interface Hours {
  days: string[];
  from: string;
  to: string;
}

export interface Group extends Stored {
  doors: string[];
  schedule: Hours[];
  members?: number;
}

export interface Holiday extends Stored {
  from: string;
  to: string;
  yearly: boolean;
}

export interface Lesson extends Named, Hours, Stored {
  room: string;
  group: string;
  late_after_minutes: number;
  valid_from: string | null;
  valid_until: string | null;
  cancelled: string[];
}

export interface Sitting {
  date: string;
  lesson: string;
  name: string;
  room: string;
  group: string;
  starts: string;
  ends: string;
  cancelled: boolean;
}

export interface Mark {
  person: string;
  name: string;
  status: string;
  tapped: string | null;
  tapped_at: string | null;
  corrected: boolean;
  note: string | null;
  by: string | null;
}

export interface Register {
  lesson: Sitting;
  marks: Mark[];
  outages: { reader: string | null; from: string; to: string }[];
}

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
