/**
 * Supplies the class board (a dashboard card that shows who is in a room) with its data.
 *
 * The integration's `tapgate/board` subscription sends the whole board after each change, and every
 * ten seconds as a heartbeat. The subscription ends without notice when the integration is
 * reloaded, so the feed subscribes again whenever the messages stop.
 *
 * Timeouts use `performance.now()`, so the tablet's own clock may be wrong.
 */

import type { ReactiveController, ReactiveControllerHost } from "lit";
import { errorMessage, type Hass, type Unsubscribe } from "../hass";

/** One lesson on one date. */
export interface Sitting {
  name: string;
  group: string;
  starts: string;
  ends: string;
}

/** A person's attendance status, such as "late". An unknown card has no name. */
export interface Mark {
  name: string | null;
  status: string;
}

/** All that the board shows about one room. */
export interface Board {
  room: string;
  /** False for a room in which people check in and out, without a timetable. */
  has_lessons: boolean;
  /** The bridge's time when it gave this data. */
  time: string;
  time_zone: string | null;
  /** False while taps cannot be read in the room. */
  available: boolean;
  /** For how long taps could not be read during the current lesson. */
  unavailable_seconds: number;
  lesson: Sitting | null;
  next: Sitting | null;
  tiles: Mark[];
}

/** A message with neither field means that the bridge is offline. */
interface FeedMessage {
  board?: Board;
  greeting?: Mark;
}

/** Two missed heartbeats, and some slack. */
const SILENCE_TIMEOUT_MS = 25_000;
const RETRY_DELAY_MS = 5_000;
const GREETING_DURATION_MS = 4_000;
const TICK_INTERVAL_MS = 1_000;

/** Keeps the subscription alive while its host is on the page, and tracks the data's age. */
export class BoardFeed implements ReactiveController {
  /** The latest data, which stays when it goes stale. */
  board?: Board;
  /** The person who has just tapped a card. */
  greeting?: Mark;
  /** Why the subscription was refused. */
  error?: string;

  private isBridgeOffline = false;
  private lastBoardAt = 0;
  private lastGreetingAt = 0;
  private silentSince = -Infinity;
  private tickTimer?: number;
  private subscription?: Promise<Unsubscribe | undefined>;

  /** `buildRequest` returns the message that subscribes, or nothing while no room is chosen. */
  constructor(
    private readonly host: ReactiveControllerHost & { hass?: Hass },
    private readonly buildRequest: () => object | undefined,
  ) {
    host.addController(this);
  }

  get isStale(): boolean {
    const isTooOld = performance.now() - this.lastBoardAt > SILENCE_TIMEOUT_MS;
    return this.isBridgeOffline || isTooOld || !this.host.hass?.connected;
  }

  /** The current time by the bridge's clock, which is the one that decides who is late. */
  get now(): number {
    if (!this.board) return Date.now();
    return Date.parse(this.board.time) + performance.now() - this.lastBoardAt;
  }

  hostConnected(): void {
    this.tickTimer = window.setInterval(() => this.tick(), TICK_INTERVAL_MS);
    this.resubscribe();
  }

  hostDisconnected(): void {
    window.clearInterval(this.tickTimer);
    this.tickTimer = undefined;
    this.unsubscribe();
  }

  /** Ends any subscription, and starts one if the host is on the page, connected and configured. */
  resubscribe(): void {
    this.unsubscribe();
    const { hass } = this.host;
    const request = this.buildRequest();
    if (!hass?.connected || !request || !this.tickTimer) return;
    this.silentSince = performance.now();
    const listener = (message: FeedMessage) => this.onMessage(message);
    this.subscription = hass.connection
      .subscribeMessage(listener, request, { resubscribe: false })
      .catch((error) => {
        this.error = errorMessage(error);
        // Backdate the silence, so that `tick` tries again after the retry delay.
        this.silentSince = performance.now() - SILENCE_TIMEOUT_MS + RETRY_DELAY_MS;
        return undefined;
      });
  }

  private unsubscribe(): void {
    // After a lost connection, the subscription's id may belong to another subscription.
    if (this.host.hass?.connected) {
      this.subscription?.then((unsubscribe) => unsubscribe?.()).catch(() => {});
    }
    this.subscription = undefined;
    this.silentSince = -Infinity;
  }

  private onMessage({ board, greeting }: FeedMessage): void {
    const now = performance.now();
    this.silentSince = now;
    if (greeting) {
      this.greeting = greeting;
      this.lastGreetingAt = now;
    } else {
      this.isBridgeOffline = !board;
    }
    if (board) {
      this.board = board;
      this.lastBoardAt = now;
      this.error = undefined;
    }
    this.host.requestUpdate();
  }

  /** Checks the timeouts, and renders the host so that its clock moves on. */
  private tick(): void {
    if (!this.host.hass?.connected) {
      this.unsubscribe();
    } else if (performance.now() - this.silentSince > SILENCE_TIMEOUT_MS) {
      this.resubscribe();
    }
    if (performance.now() - this.lastGreetingAt > GREETING_DURATION_MS) {
      this.greeting = undefined;
    }
    this.host.requestUpdate();
  }
}
