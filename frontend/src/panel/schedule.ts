/**
 * The editor for a group's weekly schedule, which says when the group may open its doors.
 *
 * It shows a picture of the week, and below that a row of days and times for each entry of the
 * schedule. It saves nothing: the group's dialog reads `value` when it is submitted.
 */

import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { styleMap } from "lit/directives/style-map.js";
import {
  describeSchedule,
  endTimeFromInput,
  endTimeToInput,
  MINUTES_PER_DAY,
  SCHEDULE_DAYS,
  spansOn,
  WORKING_DAYS,
} from "./hours";
import type { Hours } from "./types";
import { View } from "./view";
import { button, hint, inputField } from "./widgets";

const NEW_HOURS: Hours = { days: WORKING_DAYS, from: "08:00", to: "17:00" };
const SCALE_HOURS = [0, 6, 12, 18, 24];

/** A form control whose `value` is a schedule. Each edit replaces the array. */
@customElement("tapgate-schedule")
export class ScheduleEditor extends View {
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
      ${this.renderWeek()}
      ${this.value.length ? nothing : hint(this.t("alwaysAdvice"))}
      ${this.value.map((hours, index) => this.renderHours(hours, index))}
      <div>${button(this.t("addHours"), "plus", () => this.addHours())}</div>
    </div>`;
  }

  private renderWeek() {
    const description = describeSchedule(this.client, this.value);
    return html`<div class="week" role="img" aria-label=${description}>
      ${SCHEDULE_DAYS.map((day) => this.renderDayTrack(day))}
      <span></span>
      <div class="scale quiet">${SCALE_HOURS.map((hour) => html`<span>${hour}</span>`)}</div>
    </div>`;
  }

  private renderDayTrack(day: string) {
    const percentOfDay = (minutes: number) => `${(100 * minutes) / MINUTES_PER_DAY}%`;
    const bars = spansOn(day, this.value).map(([start, end]) => {
      const position = { left: percentOfDay(start), width: percentOfDay(end - start) };
      return html`<i style=${styleMap(position)}></i>`;
    });
    const label = this.client.translateTerm("day", day);
    return html`<span>${label}</span><div class="track">${bars}</div>`;
  }

  private renderHours(hours: Hours, index: number) {
    const setFrom = (from: string) => this.replaceHours(index, { ...hours, from });
    const setTo = (to: string) => this.replaceHours(index, { ...hours, to: endTimeFromInput(to) });
    return html`<div class="bar sheet padded">
      <fieldset aria-label=${this.t("days")}>
        ${SCHEDULE_DAYS.map((day) => this.renderDayCheckbox(day, hours, index))}
      </fieldset>
      ${inputField(this.t("from"), "from", hours.from, { type: "time", onChange: setFrom })}
      ${inputField(this.t("to"), "to", endTimeToInput(hours.to), { type: "time", onChange: setTo })}
      <span class="gap"></span>
      ${button(this.t("removeHours"), "", () => this.removeHours(index))}
    </div>`;
  }

  private renderDayCheckbox(day: string, hours: Hours, index: number) {
    const isChecked = hours.days.includes(day);
    const toggle = () => {
      const days = SCHEDULE_DAYS.filter((other) =>
        other === day ? !isChecked : hours.days.includes(other),
      );
      this.replaceHours(index, { ...hours, days });
    };
    const label = this.client.translateTerm("day", day);
    return html`<label class="tick">
      <input type="checkbox" .checked=${live(isChecked)} @change=${toggle}>${label}
    </label>`;
  }

  private addHours(): void {
    this.value = [...this.value, NEW_HOURS];
  }

  private replaceHours(index: number, hours: Hours): void {
    this.value = [...this.value.slice(0, index), hours, ...this.value.slice(index + 1)];
  }

  private removeHours(index: number): void {
    this.value = [...this.value.slice(0, index), ...this.value.slice(index + 1)];
  }
}
