/**
 * The panel's client for one bridge (the Tapgate process that runs the card readers and doors).
 *
 * A request names a verb of the bridge's API, such as `person/list`. It goes over Home Assistant's
 * websocket to the integration, which passes it on by MQTT. The panel makes a new `BridgeClient`
 * whenever it renders, and hands it to the open page, so a client's properties never change.
 */

import type { VerbResults } from "../generated/bridge-api";
import type { Hass } from "../hass";
import { TimeFormatter, type Translate, translator } from "../language";
import type { Row } from "./rows";
import { TEXTS, type TextKey } from "./texts";
import type { Bridge, BridgeEvent, Named, RollCall, Unconfirmed } from "./types";

export type Verb = keyof VerbResults;
export type BridgeEventListener = (event: BridgeEvent) => void;

/** One page of a list. The name of the field that holds the rows depends on the verb. */
type ListPage<T> = Record<string, T[]> & { more: boolean };

const ROWS_PER_REQUEST = 500;

/** Sends requests to a bridge, and puts its ids, terms and times into the user's language. */
export class BridgeClient {
  readonly t: Translate<TextKey>;
  /** Formats times in the bridge's time zone. */
  readonly formatter: TimeFormatter;

  /**
   * @param bridge The description and state of this client's bridge.
   * @param allBridges Every bridge that Home Assistant knows.
   * @param eventListeners The panel calls these with each live event. They outlast the client.
   */
  constructor(
    private readonly hass: Hass,
    readonly bridge: Bridge,
    readonly allBridges: Bridge[],
    readonly eventListeners: Set<BridgeEventListener>,
  ) {
    this.t = translator(TEXTS, hass.language);
    this.formatter = new TimeFormatter(hass, bridge.time_zone);
  }

  /** Returns a client for another bridge, or for another description of this one. */
  forBridge(bridge: Bridge): BridgeClient {
    const online = Boolean(bridge.online) && this.hass.connected;
    return new BridgeClient(this.hass, { ...bridge, online }, this.allBridges, this.eventListeners);
  }

  /**
   * Translates a term of the bridge's, such as the reason `lost_card`, by the text whose key is
   * `<category>_<term>`. A term without a text is returned as it is.
   */
  translateTerm(category: string, term: unknown): string {
    const key = `${category}_${term}`;
    return key in TEXTS ? this.t(key as TextKey) : String(term ?? "");
  }

  /** Formats the value of a record's field for use in a sentence. An empty one becomes a dash. */
  formatValue(value: unknown): string {
    if (typeof value === "boolean") return this.t(value ? "yes" : "no");
    const text = Array.isArray(value) ? value.join(", ") : String(value ?? "");
    return text || "–";
  }

  /** Returns the name of a reader, door, room or wallet, or its id if the bridge lacks it. */
  nameOf(kind: "readers" | "doors" | "rooms" | "wallets", id: unknown): string {
    const found: Named | undefined = this.bridge[kind].find((item) => item.id === id);
    return found?.name ?? String(id ?? "");
  }

  /**
   * Sends a request, and returns the bridge's answer or fails with its `{ code, message }`.
   * Give a `requestId` to be able to cancel the request with `card/cancel`.
   */
  call<V extends Verb>(verb: V, args: object = {}, requestId?: string): Promise<VerbResults[V]> {
    return this.hass.connection.sendMessagePromise({
      type: "tapgate/call",
      entry_id: this.bridge.entry_id,
      verb,
      arguments: args,
      request_id: requestId,
    });
  }

  /**
   * Begins or ends the lockdown of all bridges, not only this one. Returns the bridges and doors
   * that did not confirm the change.
   */
  async setLockdown(on: boolean): Promise<Unconfirmed[]> {
    const answer = await this.hass.connection.sendMessagePromise<{ unconfirmed: Unconfirmed[] }>({
      type: "tapgate/lockdown",
      on,
    });
    return answer.unconfirmed;
  }

  /** Fetches who is inside, at this bridge or anywhere in its site. */
  rollCall(): Promise<RollCall> {
    return this.hass.connection.sendMessagePromise({
      type: "tapgate/roll_call",
      entry_id: this.bridge.entry_id,
    });
  }

  /**
   * Fetches every row of a list, page by page.
   *
   * @param rowsField The field of each answer that holds the rows.
   * @param cursorField The field of a page's last row after which the next page begins, unless the
   *   answer gives a cursor of its own in `after`.
   */
  async listAll<T = Row>(
    verb: Verb,
    rowsField: string,
    args: object = {},
    cursorField = "id",
  ): Promise<T[]> {
    const rows: T[] = [];
    let after: unknown;
    while (true) {
      const result: unknown = await this.call(verb, { ...args, limit: ROWS_PER_REQUEST, after });
      const page = result as ListPage<T>;
      rows.push(...(page[rowsField] ?? []));
      if (!page.more) return rows;
      after = page.after ?? (rows.at(-1) as Row)[cursorField];
    }
  }

  /** Fetches today's date by the bridge's clock, as 2026-12-21. */
  async today(): Promise<string> {
    const { time } = await this.call("bridge/ping");
    return this.formatter.isoDate(time);
  }
}

/** Drops the arguments that are empty, false or missing, such as unused filters. Zero is kept. */
export function withoutEmpty(args: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(args).filter(([, value]) => value || value === 0));
}
