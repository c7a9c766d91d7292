/**
 * The attendance chart of the Register and Reports pages.
 *
 * Each day is a stacked bar of its statuses, with the attendance rate above it. Each status has a
 * pattern as well as a colour, so that the chart can be read without colours.
 */

import { css, html, LitElement, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { styleMap } from "lit/directives/style-map.js";
import { markColours } from "../marks";
import type { BridgeClient } from "./bridge-client";
import { formatRate } from "./rates";
import type { Row } from "./rows";

/** From the bottom of a bar to its top. */
const STATUSES = ["present", "late", "excused", "absent"];
const MAX_DAYS = 31;

/** Draws the last days of a report, and a legend. */
@customElement("tapgate-chart")
export class AttendanceChart extends LitElement {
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

  @property({ attribute: false }) client!: BridgeClient;
  /** The rows of an attendance report by day: a `date`, a `rate` and a count for each status. */
  @property({ attribute: false }) days: Row[] = [];

  protected override render() {
    const bars = this.days.slice(-MAX_DAYS).map((day) => this.renderDay(day));
    const legend = STATUSES.map(
      (status) => html`<li><i class=${status}></i>${this.statusLabel(status)}</li>`,
    );
    return html`<ol tabindex="0" aria-label=${this.client.t("byDay")}>${bars}</ol>
      <ul>${legend}</ul>`;
  }

  private renderDay(day: Row) {
    const counts = STATUSES.map((status) => `${this.statusLabel(status)} ${day[status]}`);
    const summary = counts.join(", ");
    const monthAndDay = String(day.date).slice("YYYY-".length);
    return html`<li title=${summary}>
      <b>${formatRate(day.rate)}</b>
      <div class="bar" role="img" aria-label=${summary}>
        ${STATUSES.map((status) => this.renderSegment(status, Number(day[status])))}
      </div>
      <small>${monthAndDay}</small>
    </li>`;
  }

  private renderSegment(status: string, count: number) {
    return count ? html`<i class=${status} style=${styleMap({ flex: count })}></i>` : nothing;
  }

  private statusLabel(status: string): string {
    return this.client.translateTerm("status", status);
  }
}
