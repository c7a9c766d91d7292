/** Renders what the bridge reports of an import: the table's columns, remarks and changes. */

import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { ImportColumn, ImportReportLine } from "../generated/bridge-api";
import type { BridgeClient } from "./bridge-client";
import { type ImportKind, OPTION_LABELS } from "./import-options";
import type { ImportStatus } from "./import-upload";
import { hint, table } from "./widgets";

/** The fields that the user can choose for a column. */
const FIELDS: Record<ImportKind, string[]> = {
  people: [
    ...["id", "name", "first_name", "last_name", "cards", "lost_cards", "groups", "group"],
    ...["valid_from", "valid_until", "enabled", "disabled", "uses"],
  ],
  lessons: [
    ...["id", "name", "room", "group", "days", "date", "from", "to", "times", "minutes"],
    ...["late_after_minutes", "valid_from", "valid_until", "cancelled", "status", "all_day"],
  ],
};
const IGNORE = "ignore";

/**
 * Renders a drop-down list above each column's title and sample.
 *
 * @param choices The field that the user has chosen in this dialog, by the column's title.
 */
export function columnChooser(
  client: BridgeClient,
  kind: ImportKind,
  columns: readonly ImportColumn[],
  choices: ReadonlyMap<string, string>,
  onChoice: (title: string, field: string) => void,
) {
  const labelOf = (field: string) =>
    kind === "people" && field === "group"
      ? client.t("fieldTickedGroup")
      : client.translateTerm("field", field || "unclear");

  const renderColumn = (column: ImportColumn) => {
    // A column in question shows no field, so that "Not imported" is a choice that can be made.
    const selected =
      choices.get(column.title) ?? column.field ?? (column.in_question ? "" : IGNORE);
    const fields = [...new Set([IGNORE, ...FIELDS[kind], selected])];
    const onChange = (event: Event) =>
      onChoice(column.title, (event.target as HTMLSelectElement).value);
    return html`<label class="field column ${selected ? "" : "unclear"}">
      <select aria-label=${column.title} @change=${onChange}>
        ${fields.map(
          (field) => html`<option value=${field} ?hidden=${!field}
            .selected=${live(field === selected)}>${labelOf(field)}</option>`,
        )}
      </select>
      <strong title=${column.title}>${column.title}</strong>
      <span>${client.formatValue(column.sample)}</span>
      ${column.source === "earlier_choice" ? hint(client.t("columnChosenEarlier")) : nothing}
    </label>`;
  };
  return html`<h3>${client.t("columns")}</h3>
    <div class="columns">${columns.map(renderColumn)}</div>`;
}

/** Renders the counts of a preview, or with `isApplied`, those of an import that has been made. */
export function importSummary(client: BridgeClient, status: ImportStatus, isApplied: boolean) {
  if (status.state !== "done") {
    const firstProblem = status.report.find((line) => line.kind === "problem");
    return html`<h3>${client.t("importRefused")}</h3>
      ${firstProblem ? remark(client, firstProblem, false) : nothing}`;
  }
  const { added = 0, changed = 0, removed = 0, unchanged = 0, disabled } = status;
  const counts = { added, changed, removed, unchanged };
  return html`<h3>${client.t(isApplied ? "importResult" : "importCounts", counts)}</h3>
    ${disabled ? html`<p>${client.t("importDisabled", { disabled })}</p>` : nothing}`;
}

/** Renders the report's problems, notes and changes. Once applied, it gives no more advice. */
export function importDetails(client: BridgeClient, status: ImportStatus, isApplied: boolean) {
  const { report, more } = status;
  // The first problem is in the summary.
  const problems = report.filter((line) => line.kind === "problem").slice(1);
  const notes = report.filter((line) => line.kind === "note");
  const changes = report.filter((line) => !line.text);
  return html`${[...problems, ...notes].map((line) => remark(client, line, isApplied))}
    ${changes.length ? changeTable(client, changes) : nothing}
    ${more ? hint(client.t("andMore")) : nothing}`;
}

function remark(client: BridgeClient, line: ImportReportLine, isApplied: boolean) {
  const rowLabel = line.row ? client.t("row", { row: line.row }) : "";
  const advice = isApplied ? "" : adviceOn(client, line.option);
  const style = line.kind === "note" ? "notice" : "alert";
  return html`<p class=${style}>${rowLabel} ${line.text} ${advice}</p>`;
}

/** Says where in the dialog the option is that would settle a remark. */
function adviceOn(client: BridgeClient, option = ""): string {
  if (option === "columns") return client.t("adviceColumns");
  if (!(option in OPTION_LABELS)) return "";
  const label = client.t(OPTION_LABELS[option as keyof typeof OPTION_LABELS]);
  return client.t("adviceOption", { label });
}

function changeTable(client: BridgeClient, changes: ImportReportLine[]) {
  const rows = changes.map((line) => [
    line.name,
    client.translateTerm("change", line.kind),
    describeFields(client, line),
  ]);
  return table([client.t("name"), client.t("change"), client.t("details")], rows);
}

/** Describes a change as, for example, "Groups: 7a → 8a; Enabled: no → yes". */
function describeFields(client: BridgeClient, { kind, fields = {} }: ImportReportLine): string {
  const parts: string[] = [];
  for (const [name, { from, to }] of Object.entries(fields)) {
    // The name has a column of its own.
    if (name === "name" && kind !== "changed") continue;
    const oldValue = kind === "added" ? "" : `${client.formatValue(from)} → `;
    parts.push(`${client.translateTerm("column", name)}: ${oldValue}${client.formatValue(to)}`);
  }
  return parts.join("; ");
}
