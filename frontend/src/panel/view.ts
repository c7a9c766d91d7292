/**
 * The base class of the panel's pages and dialogs.
 *
 * A subclass fetches its data in `load`, and wraps whatever the user asks for in `runAction`.
 * `View` decides when to load, discards answers that a newer load has overtaken, and keeps the
 * errors.
 */

import { LitElement, nothing, type PropertyValues } from "lit";
import { property, state } from "lit/decorators.js";
import { errorCode, errorMessage } from "../hass";
import { markColours } from "../marks";
import type { BridgeClient } from "./bridge-client";
import { rosterOwner } from "./site";
import { styles } from "./styles";
import type { TextKey } from "./texts";
import type { BridgeEvent } from "./types";
import { errorAlert } from "./widgets";

/** Events or keystrokes within this time share one reload. */
const RELOAD_DELAY_MS = 250;
/** A member that has not been added to Home Assistant sends no events, so its rows are polled. */
const MEMBERS_POLL_MS = 10_000;

/** An element that shows data of one bridge. It loads when shown, and after each outage. */
export abstract class View extends LitElement {
  static override styles = [markColours, styles];

  @property({ attribute: false }) client!: BridgeClient;
  @state() protected actionError = "";
  @state() private loadError = "";
  /** True while an action of the user's is running. */
  @state() protected isBusy = false;

  /** Matches the types of the bridge's events after which the view loads again. */
  protected readonly reloadOnEvents?: RegExp;
  /** Whether the view has rows from a site's members, and so loads again as those come and go. */
  protected readonly followsMembers: boolean = false;
  private pollTimer?: number;
  private reloadTimer?: number;
  private latestLoadId = 0;
  private delayedReload?: Promise<void>;
  private readonly eventListener = (event: BridgeEvent) => this.onBridgeEvent(event);

  /** Translates a text into the user's language. */
  protected t(key: TextKey, values?: Record<string, string | number>): string {
    return this.client.t(key, values);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.client.eventListeners.add(this.eventListener);
    if (!this.followsMembers) return;
    this.pollTimer = window.setInterval(() => {
      if (this.client.bridge.online && onlineStates(this.client).length) this.reloadSoon();
    }, MEMBERS_POLL_MS);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.client.eventListeners.delete(this.eventListener);
    window.clearTimeout(this.reloadTimer);
    window.clearInterval(this.pollTimer);
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("client")) return;
    // The first update has no previous client, so it loads too.
    const previous = changed.get("client");
    if (!this.client.bridge.online) return;
    if (!previous?.bridge.online) {
      this.reload();
    } else if (
      this.followsMembers &&
      `${onlineStates(previous)}` !== `${onlineStates(this.client)}`
    ) {
      this.reloadSoon();
    }
  }

  /**
   * Fetches the view's data, and returns a function that stores the data in the view. That function
   * is not called if a newer load has started meanwhile.
   */
  protected async load(): Promise<(() => void) | undefined> {
    return undefined;
  }

  /** Loads at once, and shows the result or the error. */
  protected async reload(): Promise<void> {
    const loadId = ++this.latestLoadId;
    try {
      const applyResult = await this.load();
      if (loadId !== this.latestLoadId) return;
      this.loadError = "";
      applyResult?.();
    } catch (error) {
      if (loadId === this.latestLoadId) this.loadError = errorMessage(error);
    }
  }

  /**
   * Loads after a short delay, and only once the previous such load has finished. Otherwise, in a
   * rush of taps, every load would be overtaken and none would be shown.
   */
  protected reloadSoon(): void {
    if (this.reloadTimer !== undefined) return;
    this.reloadTimer = window.setTimeout(async () => {
      await this.delayedReload;
      this.reloadTimer = undefined;
      this.delayedReload = this.reload();
    }, RELOAD_DELAY_MS);
  }

  protected onBridgeEvent(event: BridgeEvent): void {
    if (this.reloadOnEvents?.test(event.type)) this.reloadSoon();
  }

  /** Runs an action of the user's, keeps any error for display, and returns whether it worked. */
  protected async runAction(action: () => Promise<unknown>): Promise<boolean> {
    this.actionError = "";
    this.isBusy = true;
    try {
      await action();
      return true;
    } catch (error) {
      this.actionError = this.describeError(error);
      return false;
    } finally {
      this.isBusy = false;
    }
  }

  /** Returns the panel's own text for the error's code if there is one, or else its message. */
  private describeError(error: unknown): string {
    const code = errorCode(error);
    const translation = this.client.translateTerm("error", code);
    return code && translation !== code ? translation : errorMessage(error);
  }

  /** Renders the error of the latest action, or else that of the latest load. */
  protected renderError() {
    const message = this.actionError || this.loadError;
    return message ? errorAlert(message) : nothing;
  }
}

/** Returns whether each bridge of the client's site is online. Without a site, this is empty. */
function onlineStates({ bridge, allBridges }: BridgeClient): boolean[] {
  const hub = rosterOwner(bridge, allBridges);
  return hub.members.length ? [hub, ...hub.members].map(({ online }) => online) : [];
}
