/**
 * Functions that return Lit templates for the panel's form fields, buttons, tables and messages.
 *
 * They use plain HTML elements, which work by keyboard as they are. Their classes are styled in
 * `styles.ts`. An `icon` is the name of a Material Design icon, without `mdi:`.
 */

import { html, nothing, type TemplateResult } from "lit";
import { ifDefined } from "lit/directives/if-defined.js";
import { repeat } from "lit/directives/repeat.js";
import { markIcon } from "../marks";
import type { BridgeClient } from "./bridge-client";
import type { Cell } from "./rows";
import type { Named } from "./types";

/** Anything that can be put into a template. */
export type Content = TemplateResult | Cell | typeof nothing | Content[];

/** One choice in a drop-down list, or in a group of checkboxes or radio buttons. */
export type Option = readonly [value: string, label: string];

interface InputOptions {
  type?: string;
  required?: boolean;
  placeholder?: string;
  /** Called at every keystroke. */
  onChange?: (value: string) => void;
  suggestions?: string[];
}

function targetValue(event: Event): string {
  return (event.target as HTMLInputElement).value;
}

/** Renders a labelled `<input>`. What the user types stays until a render gives another `value`. */
export function inputField(label: string, name: string, value: Cell, options: InputOptions = {}) {
  const { type = "text", required = false, placeholder, onChange, suggestions } = options;
  const min = type === "number" ? 0 : undefined;
  const listId = `${name}-list`;
  return html`<label class="field">
    <span>${label}</span>
    <input name=${name} type=${type} .value=${String(value ?? "")} ?required=${required}
      autocomplete="off" min=${ifDefined(min)}
      list=${suggestions ? listId : nothing} placeholder=${ifDefined(placeholder)}
      @input=${(event: Event) => onChange?.(targetValue(event))}>
  </label>
  ${suggestions ? suggestionList(listId, suggestions) : nothing}`;
}

function suggestionList(id: string, suggestions: string[]) {
  const options = suggestions.map((suggestion) => html`<option value=${suggestion}>`);
  return html`<datalist id=${id}>${options}</datalist>`;
}

/** Renders a labelled drop-down list. */
export function selectField(
  label: string,
  name: string,
  selected: string,
  options: readonly Option[],
  onChange?: (value: string) => void,
) {
  const renderOption = ([value, text]: Option) =>
    html`<option value=${value} .selected=${value === selected}>${text}</option>`;
  return html`<label class="field">
    <span>${label}</span>
    <select name=${name} aria-label=${label}
      @change=${(event: Event) => onChange?.(targetValue(event))}>
      ${options.map(renderOption)}
    </select>
  </label>`;
}

export function checkbox(label: string, name: string, checked: boolean) {
  return checkableInput("checkbox", name, ["on", label], checked);
}

export function checkboxGroup(legend: string, name: string, options: Option[], checked: string[]) {
  return checkableGroup("checkbox", legend, name, options, checked);
}

export function radioGroup(legend: string, name: string, options: Option[], checked: string) {
  return checkableGroup("radio", legend, name, options, [checked]);
}

function checkableGroup(
  type: "checkbox" | "radio",
  legend: string,
  name: string,
  options: Option[],
  checked: string[],
) {
  // Keyed by value, so that a tick stays with its option when the options change.
  const inputs = repeat(
    options,
    ([value]) => value,
    ([value, label]) => checkableInput(type, name, [value, label], checked.includes(value)),
  );
  return html`<fieldset>
    <legend>${legend}</legend>
    ${inputs}
  </fieldset>`;
}

function checkableInput(type: string, name: string, [value, label]: Option, checked: boolean) {
  return html`<label class="tick">
    <input type=${type} name=${name} value=${value} .checked=${checked}><span>${label}</span>
  </label>`;
}

/** Makes an option of each door, room or the like, labelled with its name. */
export function namedOptions(items: Named[]): Option[] {
  return items.map(({ id, name }) => [id, name]);
}

/** Makes options whose labels are their values. */
export function plainOptions(values: string[]): Option[] {
  return values.map((value) => [value, value]);
}

/** Makes options of the bridge's terms, labelled with their translations. */
export function termOptions(
  client: BridgeClient,
  category: string,
  terms: readonly string[],
): Option[] {
  return terms.map((term) => [term, client.translateTerm(category, term)]);
}

/**
 * Makes options of the known items, and of any selected ids that the bridge no longer has. Without
 * those, saving the form would drop them unseen.
 */
export function optionsKeepingSelected(known: Named[], selectedIds: string[]): Option[] {
  const unknownIds = selectedIds.filter((id) => !known.some((item) => item.id === id));
  return [...namedOptions(known), ...plainOptions(unknownIds)];
}

/** Renders a button. `classes` may hold `main`, `danger`, and `repeatable` (repeated-clicks.ts). */
export function button(label: string, icon: string, onClick: () => unknown, classes = "") {
  return html`<button type="button" class=${classes} @click=${onClick}>
    ${icon ? html`<ha-icon icon="mdi:${icon}" aria-hidden="true"></ha-icon>` : nothing}${label}
  </button>`;
}

/** Renders a button that looks like a link. */
export function linkButton(label: string, onClick: () => unknown) {
  return html`<button type="button" class="link" @click=${onClick}>${label}</button>`;
}

export function downloadButton(client: BridgeClient, onClick: () => unknown, classes = "") {
  return button(client.t("download"), "download", onClick, classes);
}

/** Renders a table. On a phone, each row becomes a block in which a cell has its column's title. */
export function table(header: string[], rows: Content[][]) {
  const renderCell = (cell: Content, column: number) => {
    const isEmpty = !cell && cell !== 0;
    return html`<td data-title=${header[column] ?? ""} ?data-empty=${isEmpty}>${cell}</td>`;
  };
  return html`<div class="sheet"><table>
    <thead><tr>${header.map((title) => html`<th scope="col">${title}</th>`)}</tr></thead>
    <tbody>
      ${rows.map((row) => html`<tr>${row.map(renderCell)}</tr>`)}
    </tbody>
  </table></div>`;
}

/**
 * Renders the Previous and Next buttons of a list that is fetched a page at a time.
 *
 * @param cursors Where each page after the first begins, up to the current page.
 * @param nextCursor Where the next page begins, if there is one.
 * @param onPageChange Gets the `cursors` of the page that the user has asked for.
 */
export function pager(
  client: BridgeClient,
  cursors: string[],
  nextCursor: string | undefined,
  onPageChange: (cursors: string[]) => void,
) {
  const pageButton = (label: string, icon: string, target: string[]) =>
    button(label, icon, () => onPageChange(target), "repeatable");
  const previous = cursors.length
    ? pageButton(client.t("previous"), "chevron-left", cursors.slice(0, -1))
    : nothing;
  const next = nextCursor
    ? pageButton(client.t("nextPage"), "chevron-right", [...cursors, nextCursor])
    : nothing;
  return html`<div class="bar">
    ${previous}
    ${next}
  </div>`;
}

/** Renders what a page shows in place of an empty list, with advice on how to fill the list. */
export function emptyState(
  icon: string,
  title: string,
  advice: string,
  actions: Content = nothing,
) {
  return html`<section class="sheet empty">
    <ha-icon icon="mdi:${icon}" aria-hidden="true"></ha-icon>
    <h2>${title}</h2>
    <p>${advice}</p>
    <div class="bar">${actions}</div>
  </section>`;
}

/** Renders a paragraph in the error colour, which screen readers announce. */
export function errorAlert(text: string | undefined) {
  return html`<p class="alert" role="alert">${text}</p>`;
}

/** Renders a paragraph in the warning colour. */
export function notice(text: string) {
  return html`<p class="notice">${text}</p>`;
}

/** Renders a paragraph of secondary text. */
export function hint(text: string) {
  return html`<p class="quiet">${text}</p>`;
}

/** Renders an attendance status, such as "late", with its colour and icon. */
export function statusBadge(client: BridgeClient, status: string) {
  const label = client.translateTerm("status", status);
  return html`<span class="badge ${status}">${markIcon(status)}${label}</span>`;
}

/** Renders each label as a pill. Without labels it returns "", which `table` takes for empty. */
export function chips(labels: string[]) {
  return labels.length ? labels.map((label) => html`<span class="chip">${label}</span>`) : "";
}
