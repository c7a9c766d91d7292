/**
 * The dialog that imports people or lessons from a file, for the People and Timetable pages.
 *
 * The browser does not parse the file. It uploads the file in chunks, and the bridge makes a dry
 * run whose report is shown as a preview. Each change of the file or an option makes a new preview.
 * Submitting imports only the changes that the user has seen: if they would now be different, the
 * dialog shows the new preview instead.
 */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { ImportReportLine, VerbResults } from "../generated/bridge-api";
import { withoutEmpty } from "./bridge-client";
import { Dialog, formText } from "./dialog";
import type { TextKey } from "./texts";
import {
  checkbox,
  hint,
  inputField,
  namedOptions,
  type Option,
  selectField,
  table,
  termOptions,
} from "./widgets";

type ImportStatus = VerbResults["import/status"];

const CHUNK_BYTES = 24 * 1024;
const POLL_INTERVAL_MS = 200;
const MAX_REPORT_LINES = 200;
const CARD_FORMATS = ["hex", "decimal-be", "decimal-le"];
const DATE_ORDERS = ["dmy", "mdy", "ymd"];
/** The form's fields that are passed to `import/start` under their own names. */
const TEXT_OPTIONS = ["cards", "dates", "encoding", "sheet", "room", "group"];
const FLAG_OPTIONS = ["skip_bad_cards", "skip_other_rooms", "remove_missing"];

@customElement("tapgate-import")
export class ImportDialog extends Dialog {
  @property() kind: "people" | "lessons" = "people";
  @state() private preview?: ImportStatus;
  /** From 0 to 1, during an upload or a run. */
  @state() private progress?: number;

  /** The options with which the preview was made. */
  private previewOptions = new FormData();
  private uploadId?: string;
  /** Goes up with each change of the form, and on closing. Results for an older one are dropped. */
  private formVersion = 0;
  /** Previews are made one after another. */
  private previewQueue: Promise<unknown> = Promise.resolve();

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.formVersion++;
    if (this.uploadId) {
      this.client.call("import/cancel", { upload: this.uploadId }).catch(() => {});
    }
  }

  protected heading(): string {
    return this.t(this.kind === "people" ? "importPeople" : "importLessons");
  }

  protected override submitLabel() {
    return this.hasChangesToImport() ? this.t("import") : undefined;
  }

  private hasChangesToImport(): boolean {
    const { state, added = 0, changed = 0, removed = 0 } = this.preview ?? {};
    return state === "done" && added + changed + removed > 0;
  }

  protected renderContent() {
    const isPeople = this.kind === "people";
    return html`${hint(this.t(isPeople ? "importPeopleAdvice" : "importLessonsAdvice"))}
      <div class="stack" @change=${this.onFormChange}>
        <label class="field"><span>${this.t("file")}</span><input type="file" name="file"></label>
        <details>
          <summary>${this.t("options")}</summary>
          ${isPeople ? this.renderPeopleOptions() : this.renderLessonOptions()}
        </details>
      </div>
      ${this.renderProgress()}
      <div class="stack" role="status">
        ${this.preview ? this.renderPreview(this.preview) : nothing}
      </div>`;
  }

  private renderPeopleOptions() {
    const cardFormats = termOptions(this.client, "cards", CARD_FORMATS);
    return html`<div class="pair">
        ${this.renderOptionalSelect("cardNumbers", "cards", cardFormats)}
        ${this.renderFormatOptions()}
        ${this.renderOptionalSelect("relayDoor", "door", namedOptions(this.client.bridge.doors))}
      </div>
      <fieldset>
        ${checkbox(this.t("skipBadCards"), "skip_bad_cards", false)}
        ${checkbox(this.t("eraseMissing"), "remove_missing", false)}
      </fieldset>`;
  }

  private renderLessonOptions() {
    return html`<div class="pair">
        ${this.renderFormatOptions()}
        ${this.renderOptionalSelect("room", "room", namedOptions(this.client.bridge.rooms))}
        ${this.renderOptionalInput("group", "group")}
      </div>
      <fieldset>
        ${checkbox(this.t("skipOtherRooms"), "skip_other_rooms", false)}
        ${checkbox(this.t("removeMissing"), "remove_missing", false)}
      </fieldset>`;
  }

  private renderFormatOptions() {
    const dateOrders = termOptions(this.client, "dates", DATE_ORDERS);
    return html`${this.renderOptionalSelect("dates", "dates", dateOrders)}
      ${this.renderOptionalInput("encoding", "encoding")}
      ${this.renderOptionalInput("sheet", "sheet")}`;
  }

  /** An option that is left empty is worked out from the file. */
  private renderOptionalSelect(label: TextKey, name: string, options: Option[]) {
    return selectField(this.t(label), name, "", [["", this.t("automatic")], ...options]);
  }

  private renderOptionalInput(label: TextKey, name: string) {
    return inputField(this.t(label), name, "", { placeholder: this.t("automatic") });
  }

  private renderProgress() {
    if (this.progress === undefined) return nothing;
    return html`<progress aria-label=${this.t("import")} .value=${this.progress}></progress>`;
  }

  private renderPreview(status: ImportStatus) {
    const { state, report, more, added = 0, changed = 0, removed = 0, unchanged = 0 } = status;
    const summary =
      state === "done"
        ? this.t("importCounts", { added, changed, removed, unchanged })
        : this.t("importRefused");
    const remarks = report.filter((line) => line.text);
    const changes = report.filter((line) => !line.text);
    return html`<h3>${summary}</h3>
      ${remarks.map((line) => this.renderRemark(line))}
      ${changes.length ? this.renderChanges(changes) : nothing}
      ${more ? hint(this.t("andMore")) : nothing}`;
  }

  private renderRemark({ kind, row, text }: ImportReportLine) {
    const rowLabel = row ? this.t("row", { row }) : "";
    return html`<p class=${kind === "note" ? "notice" : "alert"}>${rowLabel} ${text}</p>`;
  }

  private renderChanges(changes: ImportReportLine[]) {
    const rows = changes.map((line) => [
      line.name,
      this.client.translateTerm("change", line.kind),
      this.describeFields(line),
    ]);
    return table([this.t("name"), this.t("change"), this.t("details")], rows);
  }

  /** Describes a change as, for example, "Groups: 7a → 8a; Enabled: no → yes". */
  private describeFields({ kind, fields = {} }: ImportReportLine): string {
    const { client } = this;
    const parts: string[] = [];
    for (const [name, { from, to }] of Object.entries(fields)) {
      // The name has a column of its own.
      if (name === "name" && kind !== "changed") continue;
      const oldValue = kind === "added" ? "" : `${client.formatValue(from)} → `;
      parts.push(`${client.translateTerm("column", name)}: ${oldValue}${client.formatValue(to)}`);
    }
    return parts.join("; ");
  }

  private onFormChange(event: Event): void {
    const isNewFile = (event.target as HTMLInputElement).name === "file";
    const options = new FormData(this.form);
    const formVersion = ++this.formVersion;
    this.preview = undefined;
    this.previewQueue = this.previewQueue.then(async () => {
      if (isNewFile) this.uploadId = undefined;
      await this.runAction(() => this.makePreview(options, formVersion));
      this.progress = undefined;
    });
  }

  private async makePreview(options: FormData, formVersion: number): Promise<void> {
    const file = options.get("file") as File;
    if (!file.name || formVersion !== this.formVersion) return;
    this.uploadId ??= await this.uploadFile(file);
    const status = await this.runImport(options, { dry_run: true });
    if (formVersion !== this.formVersion) return;
    this.preview = status;
    this.previewOptions = options;
  }

  protected override async submit(): Promise<boolean> {
    const { preview, formVersion } = this;
    if (!preview || !this.hasChangesToImport()) return false;
    const status = await this.importPreviewed(preview).finally(() => {
      this.progress = undefined;
    });
    if (status.state === "done") return true;
    if (formVersion !== this.formVersion) return false;
    if (status.state === "conflict") {
      // The conflict's report becomes the preview, which the user may then import.
      this.preview = { ...status, state: "done" };
      throw new Error(this.t("previewOutdated"));
    }
    this.preview = status;
    return false;
  }

  /** Makes the changes of the preview, or returns a `conflict` with the changes as they are now. */
  private async importPreviewed(preview: ImportStatus): Promise<ImportStatus> {
    const options = this.previewOptions;
    // A bridge without plans cannot check the preview, so repeat the dry run just before importing.
    if (!preview.plan) {
      const latest = await this.runImport(options, { dry_run: true });
      if (latest.state !== "done") return latest;
      const hasChanged = JSON.stringify(latest) !== JSON.stringify(preview);
      if (hasChanged) return { ...latest, state: "conflict" };
    }
    return this.runImport(options, { plan: preview.plan });
  }

  /** Uploads a file, and returns the upload's id. Closing the dialog stops the upload. */
  private async uploadFile(file: File): Promise<string | undefined> {
    // An empty file is sent as one empty chunk.
    const size = Math.max(file.size, 1);
    let uploadId: string | undefined;
    for (let offset = 0; offset < size && this.isConnected; offset += CHUNK_BYTES) {
      this.progress = offset / size;
      const chunk = new Uint8Array(await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer());
      const request = { upload: uploadId, offset, data: btoa(String.fromCharCode(...chunk)) };
      const answer = await this.client.call("import/upload", request);
      uploadId = answer.upload;
    }
    return uploadId;
  }

  /** Starts an import or a dry run of the uploaded file, and polls until it has ended. */
  private async runImport(
    options: FormData,
    mode: { dry_run?: boolean; plan?: string },
  ): Promise<ImportStatus> {
    const upload = this.uploadId;
    const request = { upload, kind: this.kind, ...mode, ...importArguments(options) };
    await this.client.call("import/start", withoutEmpty(request));
    while (true) {
      const statusRequest = { upload, limit: MAX_REPORT_LINES };
      const status = await this.client.call("import/status", statusRequest);
      if (status.message) throw new Error(status.message);
      if (status.state !== "running") return status;
      this.progress = (status.done ?? 0) / (status.total || 1);
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
    }
  }
}

/** Turns the form's options into arguments for `import/start`. */
function importArguments(options: FormData): Record<string, unknown> {
  const args: Record<string, unknown> = {};
  const door = formText(options, "door");
  if (door) args.doors = [door];
  for (const name of TEXT_OPTIONS) args[name] = formText(options, name);
  for (const name of FLAG_OPTIONS) args[name] = options.has(name);
  return args;
}
