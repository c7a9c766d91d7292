/** The class board: a dashboard card for a tablet by the classroom door. */

import { html, LitElement, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import { type Hass, looksTheSame } from "../hass";
import { Clock, type Translate, translator } from "../language";
import { markColours, markIcon } from "../marks";
import { type Board, Feed, type Mark, type Sitting } from "./feed";
import { styles } from "./styles";
import { type Key, TEXTS } from "./texts";

interface Config {
  entity?: string;
  short_names?: boolean;
  title?: string;
}

const ALWAYS_COUNTED = ["present", "late", "expected"];
const COUNTED = [...ALWAYS_COUNTED, "absent", "excused", "visitor", "in"];
const LONG_WORD = 10;
const LONG_NAME = 19;

@customElement("tapgate-board")
export class TapgateBoard extends LitElement {
  static override styles = [markColours, styles];

  @property({ attribute: false }) hass?: Hass;
  /** Home Assistant sets this to "panel" where the card has the whole screen. */
  @property() layout?: string;
  @state() private config: Config = {};

  private t: Translate<Key> = translator(TEXTS, "en");
  private clock?: { zone: string | null; clock: Clock };
  private readonly feed = new Feed(this, () => {
    const { entity, short_names = false } = this.config;
    return entity ? { type: "tapgate/board", entity_id: entity, short_names } : undefined;
  });

  static getConfigForm() {
    const t = translator(TEXTS, document.documentElement.lang);
    const room = { entity: { filter: { integration: "tapgate", domain: ["sensor", "calendar"] } } };
    return {
      schema: [
        { name: "entity", required: true, selector: room },
        { name: "title", selector: { text: {} } },
        { name: "short_names", selector: { boolean: {} } },
      ],
      computeLabel: ({ name }: { name: Key }) => t(name),
    };
  }

  static getStubConfig(hass: Hass): Config {
    const ours = Object.values(hass.entities).filter((each) => each.platform === "tapgate");
    return { entity: ours.find((each) => each.translation_key === "inside")?.entity_id ?? "" };
  }

  setConfig(config: Config): void {
    this.config = config;
    this.feed.board = undefined;
    this.feed.restart();
  }

  getCardSize(): number {
    return 12;
  }

  getGridOptions() {
    return { columns: "full" };
  }

  protected override shouldUpdate(changed: PropertyValues<this>): boolean {
    if (!this.hass) return false;
    if (changed.has("hass") && !looksTheSame(changed.get("hass"), this.hass)) {
      [this.t, this.clock] = [translator(TEXTS, this.hass.language), undefined];
      if (changed.get("hass")?.connected !== this.hass.connected) this.feed.restart();
    }
    return true;
  }

  protected override render() {
    const { board, greeting, isStale, problem } = this.feed;
    const classes = classMap({ fills: this.layout === "panel", stale: isStale });
    if (!(board && this.hass)) {
      const waiting = this.t(this.config.entity ? "loading" : "choose");
      return html`<ha-card class=${classes}><p class="rest">${problem ?? waiting}</p></ha-card>`;
    }
    if (this.clock?.zone !== board.time_zone) {
      this.clock = { zone: board.time_zone, clock: new Clock(this.hass, board.time_zone) };
    }
    const { clock } = this.clock;
    return html`<ha-card class=${classes}>
      ${this.header(board, clock)} ${this.warning(board, clock)} ${this.tiles(board, clock)}
      ${this.footer(board, clock)}
      <div role="status">${greeting ? this.greeting(greeting) : nothing}</div>
    </ha-card>`;
  }

  private header(board: Board, clock: Clock) {
    const { lesson } = board;
    const room = this.config.title || board.room;
    const span = lesson && `${clock.time(lesson.starts)} – ${clock.time(lesson.ends)}`;
    return html`<header>
      <div class="what">
        <p class="room">${lesson ? `${room} · ${lesson.group}` : board.has_lessons ? this.t("noLesson") : "\u00a0"}</p>
        <h1>${lesson ? html`${lesson.name}<small>${span}</small>` : room}</h1>
      </div>
      <div class="when">
        <p class="day">${clock.longDay(this.feed.now)}</p>
        <time>${clock.time(this.feed.now)}</time>
      </div>
    </header>`;
  }

  private warning(board: Board, clock: Clock) {
    if (board.available && !this.feed.isStale) return nothing;
    const text = this.feed.isStale
      ? this.t("stale", { time: clock.time(board.time) })
      : this.t("readerDown");
    return html`<p class="warning" role="alert"><ha-icon icon="mdi:alert"></ha-icon>${text}</p>`;
  }

  private tiles(board: Board, clock: Clock) {
    const { tiles, lesson, next } = board;
    if (board.has_lessons && !lesson && next) {
      const when = `${next.group} · ${this.start(next, clock)}`;
      return html`<p class="rest">${this.t("next")}<b>${next.name}</b>${when}</p>`;
    }
    if (!tiles.length) {
      const why = lesson ? "noPupils" : board.has_lessons ? "noLesson" : "nobody";
      return html`<p class="rest">${this.t(why)}</p>`;
    }
    // Tiles of about three to one hold a name on two lines.
    const columns = Math.max(3, Math.ceil(Math.sqrt(tiles.length * 0.7)));
    const rows = Math.max(3, Math.ceil(tiles.length / columns));
    const grid = styleMap({ "--columns": columns, "--rows": rows });
    return html`<ul class="tiles" style=${grid}>${tiles.map((mark) => this.tile(mark))}</ul>`;
  }

  private tile({ name, status }: Mark) {
    const text = name ?? "";
    const long = text.length > LONG_NAME || text.split(/[ -]/).some((w) => w.length > LONG_WORD);
    return html`<li class=${status} aria-label="${text}: ${this.t(status as Key)}">
      ${markIcon(status)}<span class=${classMap({ long })}>${text}</span>
    </li>`;
  }

  private footer(board: Board, clock: Clock) {
    if (board.has_lessons && !board.lesson) return nothing;
    const count = (status: string) => board.tiles.filter((each) => each.status === status).length;
    const always = board.has_lessons ? ALWAYS_COUNTED : ["in"];
    const minutes = Math.round(board.unavailable_seconds / 60);
    const { next } = board;
    return html`<footer>
      <ul class="counts">
        ${COUNTED.filter((status) => count(status) || always.includes(status)).map(
          (status) => html`<li class=${status}>
            ${markIcon(status)}<b>${count(status)}</b>${this.t(status as Key)}
          </li>`,
        )}
      </ul>
      <p class="next">
        ${minutes ? html`${this.t("gap", { minutes })}<br>` : nothing}
        ${next ? html`${this.t("next")}: <b>${next.name}</b> ${this.start(next, clock)}` : nothing}
      </p>
    </footer>`;
  }

  private start({ starts }: Sitting, clock: Clock): string {
    const isToday = clock.date(starts) === clock.date(this.feed.now);
    return `${isToday ? "" : `${clock.shortDay(clock.date(starts))}, `}${clock.time(starts)}`;
  }

  private greeting({ name, status }: Mark) {
    const words = name
      ? this.t(status === "out" ? "goodbye" : "hello", { name })
      : this.t("unknownCard");
    return html`<div class="greeting ${status}">
      ${markIcon(status)}<span>${words}</span><small>${this.t(status as Key)}</small>
    </div>`;
  }
}
