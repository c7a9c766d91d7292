/**
 * The Tapgate panel in Home Assistant's sidebar, and the entry point of its bundle.
 *
 * The panel is the frame around the pages: a tab for each, and a choice of bridge if there are
 * several. It holds the one subscription to the integration, which sends the state of all bridges
 * and their live events. The open page gets both through a `BridgeClient`.
 */

import { css, html, LitElement, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { live } from "lit/directives/live.js";
import { literal, html as staticHtml } from "lit/static-html.js";
import { errorMessage, type Hass, rendersTheSame, type Unsubscribe } from "../hass";
import { translator } from "../language";
import "./doors";
import "./groups";
import "./log";
import "./people";
import "./register";
import "./reports";
import "./timetable";
import "./wallets";
import { BridgeClient, type BridgeEventListener } from "./bridge-client";
import { RepeatedClickGuard } from "./repeated-clicks";
import {
  bridgesOfSite,
  renderFreshness,
  renderOnlyOneBridge,
  renderStandIns,
  rosterOwner,
  standIns,
  withMembersPlaces,
} from "./site";
import { styles } from "./styles";
import { TEXTS, type TextKey } from "./texts";
import type { Bridge, BridgeEvent } from "./types";
import { emptyState, errorAlert } from "./widgets";

/** Each page's element, by the name that is its part of the URL and the key of its tab's text. */
const PAGE_TAGS = {
  people: literal`tapgate-people`,
  groups: literal`tapgate-groups`,
  doors: literal`tapgate-doors`,
  timetable: literal`tapgate-timetable`,
  register: literal`tapgate-register`,
  reports: literal`tapgate-reports`,
  wallets: literal`tapgate-wallets`,
  log: literal`tapgate-log`,
};
type PageName = keyof typeof PAGE_TAGS;
const PAGE_NAMES = Object.keys(PAGE_TAGS) as PageName[];

/** These pages work with a site's hub. While that is offline, they offer a member's copy. */
const ROSTER_PAGES: PageName[] = ["people", "groups", "timetable"];
/** These work with the hub too. While that is offline, they show one member's own rows. */
const ATTENDANCE_PAGES: PageName[] = ["register", "reports"];

/** A message has either all `bridges`, or one `event` with the `entry_id` of its bridge. */
interface SubscriptionMessage {
  bridges?: Bridge[];
  entry_id?: string;
  event?: BridgeEvent;
}

const RETRY_DELAY_MS = 3000;

/** The panel's root element. Home Assistant sets `hass`, `narrow` and `route`. */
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
  /** True on a small screen, where the sidebar is hidden behind a menu button. */
  @property({ type: Boolean }) narrow = false;
  @property({ attribute: false }) route?: { prefix: string; path: string };
  @state() private bridges?: Bridge[];
  @state() private selectedEntryId = "";
  /** The member whose copy of the roster the user has opened, while its hub is offline. */
  @state() private standInEntryId = "";
  @state() private subscriptionError = "";

  private client?: BridgeClient;
  private readonly eventListeners = new Set<BridgeEventListener>();
  private subscription?: Promise<Unsubscribe | undefined>;

  constructor() {
    super();
    this.addController(new RepeatedClickGuard(this));
  }

  override connectedCallback(): void {
    super.connectedCallback();
    // The first subscription is made by the first update.
    if (this.hasUpdated) this.subscribe();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    if (this.hass.connected) {
      this.subscription?.then((unsubscribe) => unsubscribe?.()).catch(() => {});
    }
    this.subscription = undefined;
  }

  /** Skips a change of `hass` that does not show. Otherwise prepares for the render. */
  protected override shouldUpdate(changed: PropertyValues): boolean {
    const onlyHassChanged = changed.has("hass") && changed.size === 1;
    if (onlyHassChanged && rendersTheSame(changed.get("hass"), this.hass)) return false;
    if (!this.hass.connected) {
      this.subscription = undefined;
    } else if (!this.subscription) {
      this.subscribe();
    }
    this.style.colorScheme = this.hass.themes.darkMode ? "dark" : "light";
    this.client = this.createClient();
    if (this.client?.bridge.entry_id !== this.standInEntryId) this.standInEntryId = "";
    return true;
  }

  /** Makes a client for the selected bridge, or else the first. */
  private createClient(): BridgeClient | undefined {
    const bridges = this.bridges ?? [];
    const selected =
      bridges.find(({ entry_id }) => entry_id === this.selectedEntryId) ?? bridges[0];
    if (!selected) return undefined;
    const bridge = this.bridgeOfPage(selected, bridges);
    const online = Boolean(bridge.online) && this.hass.connected;
    return new BridgeClient(this.hass, { ...bridge, online }, bridges, this.eventListeners);
  }

  /** Returns the bridge that the current page works with, which may be another of the same site. */
  private bridgeOfPage(selected: Bridge, bridges: Bridge[]): Bridge {
    if (this.isRosterPage) return this.rosterBridge(selected, bridges);
    const site = bridgesOfSite(selected, bridges);
    const firstOnline = site.find(({ online }) => online);
    if (this.currentPage === "doors") return firstOnline ?? selected;
    if (!this.isAttendancePage) return selected;
    const hub = rosterOwner(selected, bridges);
    if (hub.online || !firstOnline) return withMembersPlaces(hub);
    return selected.online ? selected : firstOnline;
  }

  /** Returns the bridges that can be chosen on the current page. A hub stands for its site. */
  private selectableBridges(): Bridge[] {
    const all = this.bridges ?? [];
    if (this.isAttendancePage) {
      return all.flatMap((each) => {
        if (rosterOwner(each, all) !== each) return [];
        const members = standIns(each, all);
        return members.length ? members : each;
      });
    }
    const showsSites = this.isRosterPage || this.currentPage === "doors";
    return showsSites ? all.filter((each) => rosterOwner(each, all) === each) : all;
  }

  private rosterBridge(selected: Bridge, bridges: Bridge[]): Bridge {
    const owner = rosterOwner(selected, bridges);
    const standIn = standIns(owner, bridges).find((each) => each.entry_id === this.standInEntryId);
    return standIn ?? withMembersPlaces(owner);
  }

  private t(key: TextKey): string {
    return translator(TEXTS, this.hass.language)(key);
  }

  private get currentPage(): PageName {
    const requested = this.route?.path.split("/")[1];
    return PAGE_NAMES.find((name) => name === requested) ?? "people";
  }

  private get isRosterPage(): boolean {
    return ROSTER_PAGES.includes(this.currentPage);
  }

  private get isAttendancePage(): boolean {
    return ATTENDANCE_PAGES.includes(this.currentPage);
  }

  protected override render() {
    return html`<header>
        ${this.narrow ? this.renderMenuButton() : nothing}
        <h1>Tapgate</h1>
        ${this.renderBridgePicker()}
        <nav>
          ${PAGE_NAMES.map((page) => this.renderTab(page))}
        </nav>
      </header>
      <main class="stack">
        ${this.subscriptionError ? errorAlert(this.subscriptionError) : nothing}
        ${this.bridges?.length === 0 ? this.renderNoBridge() : nothing}
        ${this.client?.bridge.online === false ? errorAlert(this.t("offline")) : nothing}
        ${this.client && this.isRosterPage ? this.renderSite(this.client) : nothing}
        ${this.client && this.isAttendancePage ? renderOnlyOneBridge(this.client) : nothing}
        ${this.client ? this.renderPage(this.client) : nothing}
      </main>`;
  }

  private renderSite(client: BridgeClient) {
    const openCopy = (member: Bridge) => {
      this.standInEntryId = member.entry_id;
    };
    return html`${renderFreshness(client)}${this.hass.connected ? renderStandIns(client, openCopy) : nothing}`;
  }

  private renderMenuButton() {
    const toggleSidebar = () =>
      this.dispatchEvent(new Event("hass-toggle-menu", { bubbles: true, composed: true }));
    return html`<button class="menu" aria-label=${this.t("menu")}
      @click=${toggleSidebar}><ha-icon icon="mdi:menu"></ha-icon></button>`;
  }

  private renderBridgePicker() {
    const bridges = this.selectableBridges();
    if (bridges.length <= 1) return nothing;
    const shown = [this.client?.bridge.entry_id, this.client?.bridge.hub_entry_id];
    const chosen = shown.find((id) => bridges.some(({ entry_id }) => entry_id === id));
    const option = ({ entry_id, name }: Bridge) =>
      html`<option value=${entry_id} .selected=${live(entry_id === chosen)}>${name}</option>`;
    const select = (event: Event) => {
      this.selectedEntryId = (event.target as HTMLSelectElement).value;
    };
    return html`<select aria-label=${this.t("bridge")} @change=${select}>
      ${bridges.map(option)}
    </select>`;
  }

  private renderTab(page: PageName) {
    const href = `${this.route?.prefix ?? ""}/${page}`;
    const current = page === this.currentPage ? "page" : "false";
    return html`<a href=${href} aria-current=${current}>${this.t(page)}</a>`;
  }

  private renderNoBridge() {
    return emptyState("lan-connect", this.t("noBridge"), this.t("noBridgeAdvice"));
  }

  /** `keyed` makes a new element for another bridge, so that no state of the page carries over. */
  private renderPage(client: BridgeClient) {
    const tag = PAGE_TAGS[this.currentPage];
    return keyed(client.bridge.entry_id, staticHtml`<${tag} .client=${client}></${tag}>`);
  }

  /**
   * Subscribes to the integration, and keeps trying if that fails: after a restart of Home
   * Assistant, the connection is back before the integration has loaded.
   */
  private subscribe(): void {
    const listener = (message: SubscriptionMessage) => this.onMessage(message);
    const retry = () => {
      if (this.isConnected && this.hass.connected) this.subscribe();
    };
    this.subscription = this.hass.connection
      .subscribeMessage(listener, { type: "tapgate/subscribe" }, { resubscribe: false })
      .catch((error) => {
        this.subscriptionError = errorMessage(error);
        setTimeout(retry, RETRY_DELAY_MS);
        return undefined;
      });
  }

  private onMessage({ bridges, entry_id, event }: SubscriptionMessage): void {
    if (bridges) {
      this.bridges = bridges;
      this.subscriptionError = "";
    }
    if (event && this.followedBridges().some((bridge) => bridge.entry_id === entry_id)) {
      for (const listener of this.eventListeners) listener(event);
    }
  }

  /** Returns the bridges whose events the current page gets. */
  private followedBridges(): Bridge[] {
    if (!this.client) return [];
    const { bridge, allBridges } = this.client;
    const showsSite = this.isAttendancePage || this.currentPage === "doors";
    return showsSite ? bridgesOfSite(bridge, allBridges) : [bridge];
  }
}
