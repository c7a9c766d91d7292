/** Marks by day, as stacked bars. Each has its rate above it, and each kind its own pattern. */

import { css, html, LitElement, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { styleMap } from "lit/directives/style-map.js";
import { markColours } from "../marks";
import { percent } from "./rates";
import type { Site } from "./site";
import type { Row } from "./types";

const KINDS = ["present", "late", "excused", "absent"];
const MOST_DAYS = 31;

@customElement("tapgate-chart")
export class Chart extends LitElement {
  static override styles = [
    markColours,
    css`
      ol, ul { display: flex; margin: 0; padding: 0; list-style: none; font-size: 12px; }
      ol { gap: 6px; overflow-x: auto; }
      ol li { display: grid; flex: 1 0 40px; max-width: 72px; gap: 4px; text-align: center; }
      .bar { display: flex; flex-direction: column-reverse; gap: 1px; height: 120px; border-radius: 6px; overflow: hidden; }
      small { color: var(--secondary-text-color); font-size: inherit; }
      i { display: block; background-color: var(--mark); }
      .late { background-image: radial-gradient(#0006 1px, transparent 1.5px); background-size: 6px 6px; }
      .excused { background-image: repeating-linear-gradient(0deg, #fff5 0 1px, transparent 0 5px); }
      .absent { background-image: repeating-linear-gradient(45deg, #fff6 0 2px, transparent 0 7px); }
      ul { flex-wrap: wrap; gap: 4px 16px; margin-top: 12px; }
      ul li { display: flex; align-items: center; gap: 6px; }
      ul i { width: 14px; height: 14px; border-radius: 3px; }
    `,
  ];

  @property({ attribute: false }) site!: Site;
  /** A report by day. */
  @property({ attribute: false }) days: Row[] = [];

  protected override render() {
    return html`<ol tabindex="0" aria-label=${this.site.t("byDay")}>${this.days.slice(-MOST_DAYS).map((row) => this.day(row))}</ol>
      <ul>${KINDS.map((kind) => html`<li><i class=${kind}></i>${this.site.word("status", kind)}</li>`)}</ul>`;
  }

  private day(row: Row) {
    const counts = KINDS.map((kind) => `${this.site.word("status", kind)} ${row[kind]}`).join(", ");
    return html`<li title=${counts}>
      <b>${percent(row.rate)}</b>
      <div class="bar" role="img" aria-label=${counts}>
        ${KINDS.map((kind) => (row[kind] ? html`<i class=${kind} style=${styleMap({ flex: Number(row[kind]) })}></i>` : nothing))}
      </div>
      <small>${String(row.date).slice(5)}</small>
    </li>`;
  }
}
