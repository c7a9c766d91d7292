/** A weekly schedule: a picture of the week, and a row of days and times for each window. */

import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { styleMap } from "lit/directives/style-map.js";
import { asEnd, asTyped, DAY_MINUTES, DAYS, describeHours, spansOn } from "./hours";
import { type Hours, WEEK } from "./types";
import { View } from "./view";
import { button, field } from "./widgets";

const OFFICE_HOURS: Hours = { days: WEEK.slice(0, 5), from: "08:00", to: "17:00" };

@customElement("tapgate-schedule")
export class Schedule extends View {
  static override styles = [
    ...View.styles,
    css`
      .week { display: grid; grid-template-columns: auto 1fr; gap: 3px 10px; align-items: center; font-size: 12px; }
      .track { position: relative; height: 14px; border-radius: 4px; background: var(--secondary-background-color); }
      .track i { position: absolute; inset-block: 0; border-radius: 4px; background: var(--primary-color); }
      .scale { display: flex; justify-content: space-between; }
      fieldset { flex-basis: 100%; gap: 0 12px; }
    `,
  ];

  @property({ attribute: false }) value: Hours[] = [];

  protected override render() {
    return html`<div class="stack">
      <div class="week" role="img" aria-label=${describeHours(this.site, this.value)}>
        ${DAYS.map((day) => html`<span>${this.site.word("day", day)}</span><div class="track">${this.bars(day)}</div>`)}
        <span></span>
        <div class="scale quiet">${[0, 6, 12, 18, 24].map((hour) => html`<span>${hour}</span>`)}</div>
      </div>
      ${this.value.length ? nothing : html`<p class="quiet">${this.t("alwaysAdvice")}</p>`}
      ${this.value.map((hours, at) => this.row(hours, at))}
      <div>${button(this.t("addHours"), "plus", () => this.change(this.value.length, OFFICE_HOURS))}</div>
    </div>`;
  }

  private bars(day: string) {
    const share = (minute: number) => `${(100 * minute) / DAY_MINUTES}%`;
    return spansOn(day, this.value).map(
      ([start, end]) =>
        html`<i style=${styleMap({ left: share(start), width: share(end - start) })}></i>`,
    );
  }

  private row(hours: Hours, at: number) {
    const toggle = (day: string) => {
      const days = DAYS.filter((each) => hours.days.includes(each) !== (each === day));
      this.change(at, { ...hours, days });
    };
    return html`<div class="bar sheet padded">
      <fieldset aria-label=${this.t("days")}>
        ${DAYS.map(
          (day) => html`<label class="tick">
            <input type="checkbox" .checked=${live(hours.days.includes(day))} @change=${() => toggle(day)}>${this.site.word("day", day)}
          </label>`,
        )}
      </fieldset>
      ${field(this.t("from"), "from", hours.from, { type: "time", onChange: (from) => this.change(at, { ...hours, from }) })}
      ${field(this.t("to"), "to", asTyped(hours.to), { type: "time", onChange: (to) => this.change(at, { ...hours, to: asEnd(to) }) })}
      <span class="gap"></span>
      ${button(this.t("removeHours"), "", () => this.change(at))}
    </div>`;
  }

  private change(at: number, ...hours: Hours[]): void {
    this.value = [...this.value.slice(0, at), ...hours, ...this.value.slice(at + 1)];
  }
}
