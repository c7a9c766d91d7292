/** The Tapgate panel in the sidebar: a choice of bridge, and a page for each job. */

import { css, html, LitElement, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { literal, html as staticHtml } from "lit/static-html.js";
import { type Hass, looksTheSame, messageOf, type Unsubscribe } from "../hass";
import { translator } from "../language";
import "./doors";
import "./groups";
import "./log";
import "./people";
import "./register";
import "./reports";
import "./timetable";
import "./wallets";
import { RepeatedClickGuard } from "./repeated-clicks";
import { type Listener, Site } from "./site";
import { styles } from "./styles";
import { TEXTS } from "./texts";
import type { Bridge, BridgeEvent } from "./types";
import { empty } from "./widgets";

const PAGES = {
  people: literal`tapgate-people`,
  groups: literal`tapgate-groups`,
  doors: literal`tapgate-doors`,
  timetable: literal`tapgate-timetable`,
  register: literal`tapgate-register`,
  reports: literal`tapgate-reports`,
  wallets: literal`tapgate-wallets`,
  log: literal`tapgate-log`,
};
type Page = keyof typeof PAGES;

interface Message {
  bridges?: Bridge[];
  entry_id?: string;
  event?: BridgeEvent;
}

const RETRY_MS = 3000;

@customElement("tapgate-panel")
export class TapgatePanel extends LitElement {
  static override styles = [
    styles,
    css`
      :host { min-height: 100vh; background: var(--primary-background-color); }
      header {
        position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; align-items: center;
        gap: 0 16px; padding: 0 16px; border-bottom: 1px solid var(--divider-color);
        background: var(--app-header-background-color); color: var(--app-header-text-color);
      }
      h1 { margin: 0; font-size: 20px; font-weight: 400; line-height: 55px; }
      .menu { padding: 0 8px; border: none; background: none; }
      .menu ha-icon { --mdc-icon-size: 24px; }
      select { color: var(--primary-text-color); }
      nav { display: flex; flex: 1 1 600px; overflow-x: auto; }
      nav a {
        padding: 0 14px; border-bottom: 3px solid transparent; line-height: 52px;
        color: inherit; font-weight: 500; text-decoration: none; white-space: nowrap;
        outline-offset: -4px;
      }
      nav a[aria-current="page"] { border-color: var(--primary-color); }
      main { max-width: 1200px; margin: auto; padding: 20px 16px 48px; }
    `,
  ];

  @property({ attribute: false }) hass!: Hass;
  @property({ type: Boolean }) narrow = false;
  @property({ attribute: false }) route?: { prefix: string; path: string };
  @state() private bridges?: Bridge[];
  @state() private chosen = "";
  @state() private problem = "";

  private site?: Site;
  private readonly listeners = new Set<Listener>();
  private subscription?: Promise<Unsubscribe | undefined>;

  constructor() {
    super();
    this.addController(new RepeatedClickGuard(this));
  }

  override connectedCallback(): void {
    super.connectedCallback();
    if (this.hasUpdated) this.subscribe();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    if (this.hass.connected) this.subscription?.then((leave) => leave?.()).catch(() => {});
    this.subscription = undefined;
  }

  protected override shouldUpdate(changed: PropertyValues): boolean {
    const isSame = !changed.has("hass") || looksTheSame(changed.get("hass"), this.hass);
    if (isSame && changed.has("hass") && changed.size === 1) return false;
    if (!this.hass.connected) this.subscription = undefined;
    else if (!this.subscription) this.subscribe();
    this.style.colorScheme = this.hass.themes.darkMode ? "dark" : "light";
    const bridge = this.bridges?.find((each) => each.entry_id === this.chosen) ?? this.bridges?.[0];
    const online = !!bridge?.online && this.hass.connected;
    this.site =
      bridge && new Site(this.hass, { ...bridge, online }, this.bridges ?? [], this.listeners);
    return true;
  }

  protected override render() {
    const t = translator(TEXTS, this.hass.language);
    const asked = this.route?.path.split("/")[1] ?? "";
    const page = (Object.keys(PAGES).includes(asked) ? asked : "people") as Page;
    const menu = () =>
      this.dispatchEvent(new Event("hass-toggle-menu", { bubbles: true, composed: true }));
    return html`<header>
        ${
          this.narrow
            ? html`<button class="menu" aria-label=${t("menu")} @click=${menu}><ha-icon icon="mdi:menu"></ha-icon></button>`
            : nothing
        }
        <h1>Tapgate</h1>
        ${(this.bridges?.length ?? 0) > 1 ? this.picker(t("bridge")) : nothing}
        <nav>
          ${(Object.keys(PAGES) as Page[]).map(
            (each) =>
              html`<a href="${this.route?.prefix}/${each}" aria-current=${each === page ? "page" : "false"}>${t(each)}</a>`,
          )}
        </nav>
      </header>
      <main class="stack">
        ${this.problem ? html`<p class="alert" role="alert">${this.problem}</p>` : nothing}
        ${this.bridges?.length === 0 ? empty("lan-connect", t("noBridge"), t("noBridgeAdvice")) : nothing}
        ${this.site?.bridge.online === false ? html`<p class="alert" role="alert">${t("offline")}</p>` : nothing}
        ${this.site && keyed(this.site.bridge.entry_id, staticHtml`<${PAGES[page]} .site=${this.site}></${PAGES[page]}>`)}
      </main>`;
  }

  private picker(label: string) {
    const choose = (event: Event) => {
      this.chosen = (event.target as HTMLSelectElement).value;
    };
    return html`<select aria-label=${label} @change=${choose}>
      ${this.bridges?.map((each) => html`<option value=${each.entry_id}>${each.name}</option>`)}
    </select>`;
  }

  /** After a restart of Home Assistant, the integration is there later than the connection. */
  private subscribe(): void {
    const request = { type: "tapgate/subscribe" };
    this.subscription = this.hass.connection
      .subscribeMessage<Message>((message) => this.take(message), request, { resubscribe: false })
      .catch((error) => {
        this.problem = messageOf(error);
        setTimeout(() => this.isConnected && this.hass.connected && this.subscribe(), RETRY_MS);
        return undefined;
      });
  }

  private take({ bridges, entry_id, event }: Message): void {
    if (bridges) [this.bridges, this.problem] = [bridges, ""];
    if (event && entry_id === this.site?.bridge.entry_id) {
      for (const listener of this.listeners) listener(event);
    }
  }
}
