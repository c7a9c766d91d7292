/** The board's data, and whether it is still fresh. It subscribes again whenever it falls silent. */

import type { ReactiveController, ReactiveControllerHost } from "lit";
import { type Hass, messageOf, type Unsubscribe } from "../hass";

export interface Sitting {
  name: string;
  group: string;
  starts: string;
  ends: string;
}

export interface Mark {
  name: string | null;
  status: string;
}

export interface Board {
  room: string;
  has_lessons: boolean;
  time: string;
  time_zone: string | null;
  available: boolean;
  unavailable_seconds: number;
  lesson: Sitting | null;
  next: Sitting | null;
  tiles: Mark[];
}

interface Message {
  board?: Board;
  greeting?: Mark;
}

const SILENCE_MS = 25_000;
const RETRY_MS = 5_000;
const GREETING_MS = 4_000;

export class Feed implements ReactiveController {
  board?: Board;
  greeting?: Mark;
  problem?: string;
  private isOffline = false;
  private boardAt = 0;
  private heardAt = -Infinity;
  private greetedAt = 0;
  private timer?: number;
  private subscription?: Promise<Unsubscribe | undefined>;

  constructor(
    private readonly host: ReactiveControllerHost & { hass?: Hass },
    private readonly request: () => object | undefined,
  ) {
    host.addController(this);
  }

  get isStale(): boolean {
    const isSilent = performance.now() - this.boardAt > SILENCE_MS;
    return this.isOffline || isSilent || !this.host.hass?.connected;
  }

  /** By the bridge's clock, which is the one that decides who is late. */
  get now(): number {
    return this.board ? Date.parse(this.board.time) + performance.now() - this.boardAt : Date.now();
  }

  hostConnected(): void {
    this.timer = window.setInterval(() => this.tick(), 1000);
    this.restart();
  }

  hostDisconnected(): void {
    window.clearInterval(this.timer);
    this.timer = undefined;
    this.leave();
  }

  restart(): void {
    this.leave();
    const { hass } = this.host;
    const request = this.request();
    if (!(hass?.connected && request && this.timer)) return;
    this.heardAt = performance.now();
    this.subscription = hass.connection
      .subscribeMessage<Message>((message) => this.take(message), request, { resubscribe: false })
      .catch((error) => {
        this.problem = messageOf(error);
        this.heardAt = performance.now() - SILENCE_MS + RETRY_MS;
        return undefined;
      });
  }

  private leave(): void {
    // After a lost connection its number may be another subscription's.
    if (this.host.hass?.connected) this.subscription?.then((leave) => leave?.()).catch(() => {});
    this.subscription = undefined;
    this.heardAt = -Infinity;
  }

  private take({ board, greeting }: Message): void {
    this.heardAt = performance.now();
    if (greeting) [this.greeting, this.greetedAt] = [greeting, this.heardAt];
    else this.isOffline = !board;
    if (board) [this.board, this.boardAt, this.problem] = [board, this.heardAt, undefined];
    this.host.requestUpdate();
  }

  private tick(): void {
    if (!this.host.hass?.connected) this.leave();
    else if (performance.now() - this.heardAt > SILENCE_MS) this.restart();
    if (performance.now() - this.greetedAt > GREETING_MS) this.greeting = undefined;
    this.host.requestUpdate();
  }
}
