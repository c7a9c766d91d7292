/** One bridge as the views use it: its description, its verbs, the texts and its clock. */

import type { Hass } from "../hass";
import { Clock, type Translate, translator } from "../language";
import { type Key, TEXTS } from "./texts";
import type { Bridge, BridgeEvent, Named, Row, Unconfirmed } from "./types";

export type Listener = (event: BridgeEvent) => void;

const PAGE_ROWS = 500;

export class Site {
  readonly t: Translate<Key>;
  readonly clock: Clock;

  constructor(
    private readonly hass: Hass,
    readonly bridge: Bridge,
    readonly bridges: Bridge[],
    readonly listeners: Set<Listener>,
  ) {
    this.t = translator(TEXTS, hass.language);
    this.clock = new Clock(hass, bridge.time_zone);
  }

  /** A word of the bridge's, such as a reason, in the user's language if there is a text. */
  word(kind: string, value: unknown): string {
    const key = `${kind}_${value}`;
    return key in TEXTS ? this.t(key as Key) : String(value ?? "");
  }

  /** The value of a record's field, for a sentence. */
  shown(value: unknown): string {
    if (typeof value === "boolean") return this.t(value ? "yes" : "no");
    return (Array.isArray(value) ? value.join(", ") : String(value ?? "")) || "–";
  }

  nameOf(kind: "readers" | "doors" | "rooms" | "wallets", id: unknown): string {
    const found: Named | undefined = this.bridge[kind].find((each) => each.id === id);
    return found?.name ?? String(id ?? "");
  }

  call<T>(verb: string, values: object = {}, requestId?: string): Promise<T> {
    return this.hass.connection.sendMessagePromise({
      type: "tapgate/call",
      entry_id: this.bridge.entry_id,
      verb,
      arguments: values,
      request_id: requestId,
    });
  }

  /** For all bridges, not only this one. */
  async setLockdown(on: boolean): Promise<Unconfirmed[]> {
    const answer = await this.hass.connection.sendMessagePromise<{ unconfirmed: Unconfirmed[] }>({
      type: "tapgate/lockdown",
      on,
    });
    return answer.unconfirmed;
  }

  /** Every row of a list. Its pages go on after the row's `key`, or as the bridge says. */
  async all<T = Row>(verb: string, name: string, values: object = {}, key = "id"): Promise<T[]> {
    const rows: T[] = [];
    let after: unknown;
    for (;;) {
      const request = { ...values, limit: PAGE_ROWS, after };
      const page = await this.call<Record<string, T[]> & { more: boolean }>(verb, request);
      rows.push(...(page[name] ?? []));
      if (!page.more) return rows;
      after = page.after ?? (rows.at(-1) as Row)[key];
    }
  }

  /** By the bridge's clock. */
  async today(): Promise<string> {
    return this.clock.date((await this.call<{ time: string }>("bridge/ping")).time);
  }
}

/** Without the filters that have been left empty. */
export function given(values: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value || value === 0));
}
