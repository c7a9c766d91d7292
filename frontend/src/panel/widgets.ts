/** Pieces of markup. They are plain HTML elements, so they work by keyboard as they are. */

import { html, nothing, type TemplateResult } from "lit";
import { ifDefined } from "lit/directives/if-defined.js";
import { repeat } from "lit/directives/repeat.js";
import { markIcon } from "../marks";
import type { Site } from "./site";
import type { Cell, Named } from "./types";

type Content = TemplateResult | Cell | typeof nothing | Content[];
export type Option = readonly [value: string, label: string];

interface FieldOptions {
  type?: string;
  required?: boolean;
  hint?: string;
  onChange?: (value: string) => void;
  suggestions?: string[];
}

const typed = (event: Event) => (event.target as HTMLInputElement).value;

export function field(label: string, name: string, value: Cell, options: FieldOptions = {}) {
  const { type = "text", required = false, hint, onChange, suggestions } = options;
  return html`<label class="field">
    <span>${label}</span>
    <input name=${name} type=${type} .value=${String(value ?? "")} ?required=${required}
      autocomplete="off" min=${ifDefined(type === "number" ? 0 : undefined)}
      list=${ifDefined(suggestions && `${name}-list`)} placeholder=${ifDefined(hint)}
      @input=${(event: Event) => onChange?.(typed(event))}>
  </label>
  ${
    suggestions
      ? html`<datalist id="${name}-list">${suggestions.map((each) => html`<option value=${each}>`)}</datalist>`
      : nothing
  }`;
}

export function choice(
  label: string,
  name: string,
  value: string,
  options: readonly Option[],
  onChange?: (value: string) => void,
) {
  return html`<label class="field">
    <span>${label}</span>
    <select name=${name} aria-label=${label} @change=${(event: Event) => onChange?.(typed(event))}>
      ${options.map(([key, text]) => html`<option value=${key} .selected=${key === value}>${text}</option>`)}
    </select>
  </label>`;
}

export function tick(
  label: string,
  name: string,
  checked: boolean,
  value = "on",
  type = "checkbox",
) {
  return html`<label class="tick">
    <input type=${type} name=${name} value=${value} .checked=${checked}><span>${label}</span>
  </label>`;
}

/** With those of the chosen that the bridge no longer has, which saving must not drop unseen. */
export function optionsOf(known: Named[], chosen: string[]): Option[] {
  const others = chosen.filter((id) => !known.some((each) => each.id === id));
  return [
    ...known.map(({ id, name }) => [id, name] as const),
    ...others.map((id) => [id, id] as const),
  ];
}

export function ticks(
  label: string,
  name: string,
  options: readonly Option[],
  chosen: string[],
  type = "checkbox",
) {
  return html`<fieldset>
    <legend>${label}</legend>
    ${repeat(
      options,
      ([key]) => key,
      ([key, text]) => tick(text, name, chosen.includes(key), key, type),
    )}
  </fieldset>`;
}

export function button(label: string, icon: string, onClick: () => unknown, kind = "") {
  return html`<button type="button" class=${kind} @click=${onClick}>
    ${icon ? html`<ha-icon icon="mdi:${icon}" aria-hidden="true"></ha-icon>` : nothing}${label}
  </button>`;
}

export function link(label: string, onClick: () => unknown) {
  return html`<button type="button" class="link" @click=${onClick}>${label}</button>`;
}

/** On a phone, each row becomes a block in which a cell has its column's title. */
export function table(header: string[], rows: Content[][]) {
  return html`<div class="sheet"><table>
    <thead><tr>${header.map((title) => html`<th scope="col">${title}</th>`)}</tr></thead>
    <tbody>
      ${rows.map(
        (row) =>
          html`<tr>${row.map(
            (cell, at) =>
              html`<td data-title=${header[at] ?? ""} ?data-empty=${!cell && cell !== 0}>${cell}</td>`,
          )}</tr>`,
      )}
    </tbody>
  </table></div>`;
}

/** `trail` has where each page after the first begins, and `next` where the next one would. */
export function pager(
  site: Site,
  trail: string[],
  next: string | undefined,
  turn: (trail: string[]) => void,
) {
  return html`<div class="bar">
    ${trail.length ? button(site.t("previous"), "chevron-left", () => turn(trail.slice(0, -1)), "repeatable") : nothing}
    ${next ? button(site.t("nextPage"), "chevron-right", () => turn([...trail, next]), "repeatable") : nothing}
  </div>`;
}

export function empty(icon: string, title: string, advice: string, actions: Content = nothing) {
  return html`<section class="sheet empty">
    <ha-icon icon="mdi:${icon}" aria-hidden="true"></ha-icon>
    <h2>${title}</h2>
    <p>${advice}</p>
    <div class="bar">${actions}</div>
  </section>`;
}

export function badge(site: Site, status: string) {
  return html`<span class="badge ${status}">${markIcon(status)}${site.word("status", status)}</span>`;
}

export function chips(labels: string[]) {
  return labels.length ? labels.map((label) => html`<span class="chip">${label}</span>`) : "";
}
