/**
 * The class board: a Home Assistant dashboard card for a tablet by the classroom door.
 *
 * It shows the current lesson, a tile with each pupil's attendance status, and a short greeting
 * after each tap of a card. In a room without lessons, the tiles show who has checked in. The card
 * changes nothing, and gets all its data from `BoardFeed`.
 */

import { html, LitElement, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import { type Hass, rendersTheSame } from "../hass";
import { TimeFormatter, type Translate, translator } from "../language";
import { markColours, markIcon } from "../marks";
import { type Board, BoardFeed, type Mark, type Sitting } from "./feed";
import { styles } from "./styles";
import { TEXTS, type TextKey } from "./texts";

/** The card's settings, as a dashboard stores them. */
interface CardConfig {
  /** Any sensor or calendar of the room. */
  entity?: string;
  short_names?: boolean;
  title?: string;
}

/** The statuses whose counts the footer shows during a lesson even when they are zero. */
const ALWAYS_COUNTED_IN_LESSON = ["present", "late", "expected"];
const COUNTED_STATUSES = [...ALWAYS_COUNTED_IN_LESSON, "absent", "excused", "visitor", "in"];
/** A name beyond either length gets a smaller font. */
const MAX_FULL_SIZE_WORD_LENGTH = 10;
const MAX_FULL_SIZE_NAME_LENGTH = 19;
const MIN_COLUMNS = 3;
const MIN_ROWS = 3;
/** This makes tiles about three times as wide as high, which holds a name on two lines. */
const COLUMNS_PER_ROW = 0.7;
const NO_BREAK_SPACE = "\u00a0";

/** The card. Home Assistant calls `setConfig` and the `get…` methods, as on any dashboard card. */
@customElement("tapgate-board")
export class TapgateBoard extends LitElement {
  static override styles = [markColours, styles];

  @property({ attribute: false }) hass?: Hass;
  /** Home Assistant sets this to "panel" where the card has the whole screen. */
  @property() layout?: string;
  @state() private config: CardConfig = {};

  private t: Translate<TextKey> = translator(TEXTS, "en");
  private cachedFormatter?: { timeZone: string | null; formatter: TimeFormatter };
  private readonly feed = new BoardFeed(this, () => {
    const { entity, short_names = false } = this.config;
    return entity ? { type: "tapgate/board", entity_id: entity, short_names } : undefined;
  });

  /** Describes the form in which the dashboard's editor offers the settings. */
  static getConfigForm() {
    const t = translator(TEXTS, document.documentElement.lang);
    const room = { entity: { filter: { integration: "tapgate", domain: ["sensor", "calendar"] } } };
    return {
      schema: [
        { name: "entity", required: true, selector: room },
        { name: "title", selector: { text: {} } },
        { name: "short_names", selector: { boolean: {} } },
      ],
      computeLabel: ({ name }: { name: TextKey }) => t(name),
    };
  }

  /** Returns the settings of a newly added card, which shows the first room that is found. */
  static getStubConfig(hass: Hass): CardConfig {
    const roomSensor = Object.values(hass.entities).find(
      (entity) => entity.platform === "tapgate" && entity.translation_key === "inside",
    );
    return { entity: roomSensor?.entity_id ?? "" };
  }

  setConfig(config: CardConfig): void {
    this.config = config;
    this.feed.board = undefined;
    this.feed.resubscribe();
  }

  /** Returns the card's height in Home Assistant's units of 50 pixels. */
  getCardSize(): number {
    return 12;
  }

  getGridOptions() {
    return { columns: "full" };
  }

  protected override shouldUpdate(changed: PropertyValues<this>): boolean {
    if (!this.hass) return false;
    const previousHass = changed.get("hass");
    if (changed.has("hass") && !rendersTheSame(previousHass, this.hass)) {
      this.t = translator(TEXTS, this.hass.language);
      this.cachedFormatter = undefined;
      if (previousHass?.connected !== this.hass.connected) this.feed.resubscribe();
    }
    return true;
  }

  protected override render() {
    const { board, greeting, isStale, error } = this.feed;
    const classes = classMap({ fills: this.layout === "panel", stale: isStale });
    if (!board || !this.hass) {
      const placeholder = error ?? this.t(this.config.entity ? "loading" : "choose");
      return html`<ha-card class=${classes}><p class="rest">${placeholder}</p></ha-card>`;
    }
    const formatter = this.formatterFor(this.hass, board.time_zone);
    return html`<ha-card class=${classes}>
      ${this.renderHeader(board, formatter)}
      ${this.renderWarning(board, formatter)}
      ${this.renderBody(board, formatter)}
      ${this.renderFooter(board, formatter)}
      <div role="status">${greeting ? this.renderGreeting(greeting) : nothing}</div>
    </ha-card>`;
  }

  private formatterFor(hass: Hass, timeZone: string | null): TimeFormatter {
    if (this.cachedFormatter?.timeZone !== timeZone) {
      this.cachedFormatter = { timeZone, formatter: new TimeFormatter(hass, timeZone) };
    }
    return this.cachedFormatter.formatter;
  }

  private renderHeader(board: Board, formatter: TimeFormatter) {
    const { lesson } = board;
    const room = this.config.title || board.room;
    const times = lesson && `${formatter.time(lesson.starts)} – ${formatter.time(lesson.ends)}`;
    return html`<header>
      <div class="what">
        <p class="room">${this.lineAboveTitle(board, room)}</p>
        <h1>${lesson ? html`${lesson.name}<small>${times}</small>` : room}</h1>
      </div>
      <div class="when">
        <p class="day">${formatter.longDay(this.feed.now)}</p>
        <time>${formatter.time(this.feed.now)}</time>
      </div>
    </header>`;
  }

  private lineAboveTitle(board: Board, room: string): string {
    if (board.lesson) return `${room} · ${board.lesson.group}`;
    // An empty line would lose its height.
    return board.has_lessons ? this.t("noLesson") : NO_BREAK_SPACE;
  }

  private renderWarning(board: Board, formatter: TimeFormatter) {
    if (board.available && !this.feed.isStale) return nothing;
    const text = this.feed.isStale
      ? this.t("stale", { time: formatter.time(board.time) })
      : this.t("readerDown");
    return html`<p class="warning" role="alert"><ha-icon icon="mdi:alert"></ha-icon>${text}</p>`;
  }

  /** Renders the tiles, or in their place the next lesson or the reason why there are none. */
  private renderBody(board: Board, formatter: TimeFormatter) {
    const { tiles, lesson, next } = board;
    if (board.has_lessons && !lesson && next) {
      const details = `${next.group} · ${this.formatStart(next, formatter)}`;
      return html`<p class="rest">${this.t("next")}<b>${next.name}</b>${details}</p>`;
    }
    if (!tiles.length) return html`<p class="rest">${this.explainNoTiles(board)}</p>`;
    const columns = Math.max(MIN_COLUMNS, Math.ceil(Math.sqrt(tiles.length * COLUMNS_PER_ROW)));
    const rows = Math.max(MIN_ROWS, Math.ceil(tiles.length / columns));
    const grid = styleMap({ "--columns": columns, "--rows": rows });
    return html`<ul class="tiles" style=${grid}>${tiles.map((mark) => this.renderTile(mark))}</ul>`;
  }

  private explainNoTiles(board: Board): string {
    if (board.lesson) return this.t("noPupils");
    return this.t(board.has_lessons ? "noLesson" : "nobody");
  }

  private renderTile(mark: Mark) {
    const name = mark.name ?? "";
    return html`<li class=${mark.status} aria-label="${name}: ${this.t(mark.status as TextKey)}">
      ${markIcon(mark.status)}<span class=${classMap({ long: isLongName(name) })}>${name}</span>
    </li>`;
  }

  private renderFooter(board: Board, formatter: TimeFormatter) {
    if (board.has_lessons && !board.lesson) return nothing;
    const minutes = Math.round(board.unavailable_seconds / 60);
    return html`<footer>
      <ul class="counts">
        ${this.renderCounts(board)}
      </ul>
      <p class="next">
        ${minutes ? html`${this.t("gap", { minutes })}<br>` : nothing}
        ${board.next ? this.renderNextLesson(board.next, formatter) : nothing}
      </p>
    </footer>`;
  }

  private renderCounts(board: Board) {
    const count = (status: string) => board.tiles.filter((mark) => mark.status === status).length;
    const alwaysCounted = board.has_lessons ? ALWAYS_COUNTED_IN_LESSON : ["in"];
    const statuses = COUNTED_STATUSES.filter(
      (status) => count(status) > 0 || alwaysCounted.includes(status),
    );
    return statuses.map(
      (status) => html`<li class=${status}>
        ${markIcon(status)}<b>${count(status)}</b>${this.t(status as TextKey)}
      </li>`,
    );
  }

  private renderNextLesson(next: Sitting, formatter: TimeFormatter) {
    return html`${this.t("next")}: <b>${next.name}</b> ${this.formatStart(next, formatter)}`;
  }

  /** Formats a lesson's starting time, with its day unless that is today. */
  private formatStart({ starts }: Sitting, formatter: TimeFormatter): string {
    const date = formatter.isoDate(starts);
    const time = formatter.time(starts);
    const isToday = date === formatter.isoDate(this.feed.now);
    return isToday ? time : `${formatter.shortDay(date)}, ${time}`;
  }

  private renderGreeting({ name, status }: Mark) {
    const salutation = status === "out" ? "goodbye" : "hello";
    const text = name ? this.t(salutation, { name }) : this.t("unknownCard");
    return html`<div class="greeting ${status}">
      ${markIcon(status)}<span>${text}</span><small>${this.t(status as TextKey)}</small>
    </div>`;
  }
}

function isLongName(name: string): boolean {
  const hasLongWord = name.split(/[ -]/).some((word) => word.length > MAX_FULL_SIZE_WORD_LENGTH);
  return hasLongWord || name.length > MAX_FULL_SIZE_NAME_LENGTH;
}
