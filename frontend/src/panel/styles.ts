/**
 * The stylesheet that the panel, its pages and its dialogs share. Colours come from Home
 * Assistant's theme.
 *
 * The less obvious classes:
 * - `stack`: a column. `bar`: a row that wraps, in which a `gap` takes the spare width.
 * - `pair`: form fields side by side, as many as fit.
 * - `sheet`: a box with a border and a card's background.
 * - `quiet`: secondary text. `alert`: an error. `notice`: a warning.
 * - `tick`: a checkbox or radio button with its label.
 * - `main`: the primary button.
 */

import { css } from "lit";

export const styles = css`
  :host { display: block; color: var(--primary-text-color); }
  *, *::before { box-sizing: border-box; }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  h2 { margin: 0; font-size: 20px; font-weight: 500; overflow-wrap: anywhere; }
  h3 { margin: 0; font-size: 16px; font-weight: 500; }
  p { margin: 0; line-height: 1.5; }
  ha-icon { --mdc-icon-size: 18px; display: inline-flex; flex: none; }
  .quiet, th, legend, .field span { color: var(--secondary-text-color); }
  .stack { display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); align-content: start; }
  .bar { display: flex; flex-wrap: wrap; align-items: end; gap: 8px; }
  .bar.centred { align-items: center; }
  .gap { flex: 1; }
  .pair { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
  .cards { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(290px, 1fr)); }
  .sheet {
    background: var(--card-background-color); border: 1px solid var(--divider-color);
    border-radius: var(--ha-card-border-radius, 12px); overflow-x: auto;
  }
  .padded { padding: 16px; }
  .empty { display: grid; justify-items: center; gap: 12px; padding: 56px 24px; text-align: center; }
  .empty > ha-icon { --mdc-icon-size: 56px; color: var(--primary-color); }
  .empty p { max-width: 46ch; color: var(--secondary-text-color); }
  .empty .bar { justify-content: center; }
  .alert, .notice {
    padding: 10px 14px; border-radius: 8px; overflow-wrap: anywhere;
    border-inline-start: 4px solid var(--tone);
    background: color-mix(in srgb, var(--tone) 14%, var(--card-background-color));
  }
  .alert { --tone: var(--error-color); }
  .notice { --tone: var(--warning-color); }

  button, input, select {
    min-height: 40px; padding: 0 12px; font: inherit; color: inherit;
    border: 1px solid color-mix(in srgb, var(--secondary-text-color) 55%, transparent);
    border-radius: 8px; background: var(--card-background-color);
  }
  button {
    display: inline-flex; align-items: center; gap: 6px; padding: 0 16px;
    border-radius: 20px; font-weight: 500; cursor: pointer;
  }
  button:hover { background: color-mix(in srgb, var(--primary-color) 12%, var(--card-background-color)); }
  button:disabled { opacity: .5; cursor: default; }
  button[aria-disabled] { opacity: .7; cursor: default; }
  button.main, button[aria-pressed="true"] {
    border-color: transparent; color: #fff;
    background: color-mix(in srgb, var(--primary-color) 80%, #000);
  }
  button.danger { color: var(--error-color); border-color: currentColor; }
  button.link {
    min-height: 28px; padding: 0; border: none; border-radius: 2px; background: none;
    color: color-mix(in srgb, var(--primary-color) 75%, var(--primary-text-color));
    text-align: start; overflow-wrap: anywhere;
  }
  button.link:hover { text-decoration: underline; }
  input[type="file"] { padding: 8px; }
  .field { display: grid; gap: 4px; min-width: 0; }
  .field span, legend, th { font-size: 13px; font-weight: 500; }
  .field input, .field select { width: 100%; min-width: 0; }
  fieldset { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 0; padding: 0; border: none; }
  fieldset.bar { gap: 8px; }
  fieldset.bar legend { margin-bottom: 4px; }
  fieldset.bar button { padding: 0 12px; }
  legend { padding: 0; }
  .tick { display: inline-flex; align-items: center; gap: 6px; min-height: 36px; cursor: pointer; }
  .tick input { width: 18px; min-height: 18px; margin: 0; accent-color: var(--primary-color); }
  progress { width: 100%; accent-color: var(--primary-color); }

  table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  th, td { padding: 8px 16px; text-align: start; }
  th { padding-block: 12px; white-space: nowrap; }
  td { height: 45px; border-top: 1px solid var(--divider-color); overflow-wrap: break-word; }
  .chip, .badge {
    display: inline-flex; align-items: center; gap: 4px; margin: 2px 4px 2px 0; padding: 2px 10px;
    border-radius: 12px; font-size: 13px; background: var(--secondary-background-color);
  }
  .chip.stale { outline: 2px solid var(--warning-color); font-weight: 500; }
  .badge { background: var(--mark); color: var(--on-mark); font-weight: 500; white-space: nowrap; }
  .badge.expected { outline: 1px dashed var(--secondary-text-color); outline-offset: -1px; }
  .badge ha-icon { --mdc-icon-size: 14px; }

  dialog {
    width: min(620px, 100vw - 16px); max-width: none; max-height: calc(100dvh - 32px); padding: 0;
    border: none; border-radius: 20px; background: var(--card-background-color); color: inherit;
  }
  dialog::backdrop { background: #0008; }
  dialog form { display: flex; flex-direction: column; gap: 16px; max-height: inherit; padding: 24px; }
  dialog .content {
    display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px;
    margin: -4px; padding: 4px; overflow-y: auto;
  }
  .columns { display: grid; gap: 16px 12px; grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); }
  .stack[hidden] { display: none; }
  .column { display: grid; gap: 2px; align-content: start; min-width: 0; }
  .column > * { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .column.unclear select { border-color: var(--error-color); }
  dialog footer { display: flex; flex-wrap: wrap; gap: 8px; }

  @media (max-width: 640px) {
    thead { display: none; }
    table, tbody { display: block; }
    tr { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 16px; padding: 10px 16px; }
    tr + tr { border-top: 1px solid var(--divider-color); }
    td { height: auto; min-width: 0; padding: 0; border: none; }
    td:first-child { flex-basis: 100%; font-weight: 500; }
    td[data-empty] { display: none; }
    td:not(:first-child, [data-title=""])::before {
      content: attr(data-title); margin-inline-end: 6px; font-size: 12px;
      color: var(--secondary-text-color);
    }
    .bar > .field { flex: 1 1 130px; }
    dialog form { padding: 16px; }
  }
`;
