/** A weekly schedule: a picture of the week, and a row of days and times for each window. */

import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { styleMap } from "lit/directives/style-map.js";
import type { Site } from "./site";
import { type Hours, WEEK } from "./types";
import { View } from "./view";
import { button, field } from "./widgets";

const DAYS = [...WEEK, "holiday"];
const DAY_MINUTES = 1440;
const OFFICE_HOURS: Hours = { days: WEEK.slice(0, 5), from: "08:00", to: "17:00" };

const minutes = (time: string) => Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));

/** A field for times has no 24:00. */
export const asEnd = (time: string) => (time === "00:00" ? "24:00" : time);
export const asTyped = (time: string) => (time === "24:00" ? "00:00" : time);

export function describeHours(site: Site, schedule: Hours[]): string {
  const describe = ({ days, from, to }: Hours) => {
    const names = days.map((day) => site.word("day", day));
    const first = DAYS.indexOf(days[0] ?? "");
    const isRun = days.length > 2 && days.every((day, step) => WEEK[first + step] === day);
    return `${isRun ? `${names[0]}–${names.at(-1)}` : names.join(", ")} ${from}–${to}`;
  };
  return schedule.map(describe).join("; ") || site.t("always");
}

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
    const before = day === "holiday" ? "" : (WEEK.at(DAYS.indexOf(day) - 1) ?? "");
    const spans = this.value.flatMap(({ days, from, to }) => {
      const [start, end] = [minutes(from), minutes(to)];
      const own = days.includes(day) ? [[start, end > start ? end : DAY_MINUTES]] : [];
      return end < start && days.includes(before) ? [...own, [0, end]] : own;
    });
    const share = (minute = 0) => `${(100 * minute) / DAY_MINUTES}%`;
    return (this.value.length ? spans : [[0, DAY_MINUTES]]).map(
      ([start = 0, end = 0]) =>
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
