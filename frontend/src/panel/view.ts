/** What every page and dialog of the panel has: its site, its loading, and a place for errors. */

import { html, LitElement, nothing, type PropertyValues } from "lit";
import { property, state } from "lit/decorators.js";
import { codeOf, messageOf } from "../hass";
import { markColours } from "../marks";
import type { Site } from "./site";
import { styles } from "./styles";
import type { Key } from "./texts";
import type { BridgeEvent } from "./types";

const GATHER_MS = 250;

export abstract class View extends LitElement {
  static override styles = [markColours, styles];

  @property({ attribute: false }) site!: Site;
  @state() protected error = "";
  @state() private loadError = "";
  @state() protected isBusy = false;

  /** The types of event after which it loads again. */
  protected readonly follows?: RegExp;
  private timer?: number;
  private loads = 0;
  private loading?: Promise<void>;
  private readonly listener = (event: BridgeEvent) => this.onEvent(event);

  protected t(key: Key, values?: Record<string, string | number>): string {
    return this.site.t(key, values);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.site.listeners.add(this.listener);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.site.listeners.delete(this.listener);
    window.clearTimeout(this.timer);
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const wasOnline = changed.has("site") ? changed.get("site")?.bridge.online : true;
    if (this.site.bridge.online && !wasOnline) this.reload();
  }

  /** Fetches, and returns what puts the result on the page. A newer load makes it void. */
  protected async load(): Promise<(() => void) | undefined> {
    return undefined;
  }

  protected async reload(): Promise<void> {
    const number = ++this.loads;
    try {
      const show = await this.load();
      if (number !== this.loads) return;
      this.loadError = "";
      show?.();
    } catch (error) {
      if (number === this.loads) this.loadError = messageOf(error);
    }
  }

  /** One at a time, so that a rush of taps cannot keep voiding the load that is under way. */
  protected reloadSoon(): void {
    this.timer ??= window.setTimeout(async () => {
      await this.loading;
      this.timer = undefined;
      this.loading = this.reload();
    }, GATHER_MS);
  }

  protected onEvent(event: BridgeEvent): void {
    if (this.follows?.test(event.type)) this.reloadSoon();
  }

  /** Returns whether it worked. */
  protected async attempt(work: () => Promise<unknown>): Promise<boolean> {
    [this.error, this.isBusy] = ["", true];
    try {
      await work();
      return true;
    } catch (error) {
      const code = codeOf(error);
      const known = this.site.word("error", code);
      this.error = code && known !== code ? known : messageOf(error);
      return false;
    } finally {
      this.isBusy = false;
    }
  }

  protected alert() {
    const text = this.error || this.loadError;
    return text ? html`<p class="alert" role="alert">${text}</p>` : nothing;
  }
}
