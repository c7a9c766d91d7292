/**
 * The dialog that imports people or lessons from a file, for the People and Timetable pages.
 *
 * The browser does not parse the file. The bridge makes a dry run, whose report is shown as a
 * preview. Each change of the file, an option or a column makes a new preview. Submitting imports
 * only the changes that the user has seen: if they would now be different, the dialog shows the new
 * preview instead. Erasing people, or disabling unusually many, takes a second click.
 */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import peopleTemplate from "../../../examples/people.csv";
import timetableTemplate from "../../../examples/timetable.csv";
import type { ImportColumn, ImportReportLine } from "../generated/bridge-api";
import { withoutEmpty } from "./bridge-client";
import { downloadCsvText } from "./csv";
import { Dialog } from "./dialog";
import { type ImportKind, optionArguments, optionFields } from "./import-options";
import { columnChooser, importDetails, importSummary } from "./import-report";
import { type ImportStatus, ImportUpload } from "./import-upload";
import { chips, errorAlert, hint, linkButton } from "./widgets";

/** A dry run, and the arguments with which it was made. */
interface Preview {
  status: ImportStatus;
  args: Record<string, unknown>;
  /** Everyone whose erasing or disabling the user must confirm. Usually there is nobody. */
  toConfirm: ImportReportLine[];
}

@customElement("tapgate-import")
export class ImportDialog extends Dialog {
  @property() kind: ImportKind = "people";
  @property({ attribute: false }) groups: { id: string }[] = [];
  @state() private preview?: Preview;
  /** The columns stay while a new preview is made, so that their lists keep the focus. */
  @state() private columns: readonly ImportColumn[] = [];
  @state() private isConfirming = false;
  @state() private result?: ImportStatus;
  /** From 0 to 1, during an upload or a run. */
  @state() private progress?: number;

  /** The field that the user has chosen for a column, by its title. */
  private readonly choices = new Map<string, string>();
  private upload?: ImportUpload;
  /** Goes up with each change of the form, and on closing. Results for an older one are dropped. */
  private formVersion = 0;
  /** Previews are made one after another. */
  private previewQueue: Promise<unknown> = Promise.resolve();

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.formVersion++;
    this.upload?.cancel();
  }

  /** Runs after an outage of the bridge, during which a preview may have failed. */
  protected override async load() {
    if (this.upload && !this.preview && !this.result) this.queuePreview();
    return undefined;
  }

  protected heading(): string {
    return this.t(this.kind === "people" ? "importPeople" : "importLessons");
  }

  protected override submitLabel() {
    if (!this.canImport()) return undefined;
    if (!this.isConfirming) return this.t("import");
    return this.t(this.preview?.args.remove_missing ? "eraseAndImport" : "disableAndImport");
  }

  /** Even an import with no changes stores the choice of columns, and what the file says. */
  private canImport(): boolean {
    return this.preview?.status.state === "done";
  }

  protected renderContent() {
    const { client, kind, preview, result } = this;
    if (result) {
      return html`<div class="stack">${importDetails(client, result, true)}</div>`;
    }
    const groupIds = this.groups.map((group) => group.id);
    const onChoice = (title: string, field: string) => this.choices.set(title, field);
    return html`<div class="stack" ?hidden=${this.isConfirming} @change=${this.onFormChange}>
        ${hint(this.t(kind === "people" ? "importPeopleAdvice" : "importLessonsAdvice"))}
        <p>${linkButton(this.t("template"), () => this.downloadTemplate())}</p>
        <label class="field"><span>${this.t("file")}</span><input type="file" name="file"></label>
        <details>
          <summary>${this.t("options")}</summary>
          ${optionFields(client, kind, groupIds)}
        </details>
        ${
          this.columns.length
            ? columnChooser(client, kind, this.columns, this.choices, onChoice)
            : nothing
        }
      </div>
      ${this.renderProgress()}
      <div class="stack">${preview ? this.renderPreview(preview) : nothing}</div>`;
  }

  /** The summary stays in view beside the buttons, however far the content is scrolled. */
  protected override renderSummary() {
    const status = this.result ?? this.preview?.status;
    return html`<div role="status">
      ${status ? importSummary(this.client, status, Boolean(this.result)) : nothing}
    </div>`;
  }

  private renderProgress() {
    if (this.progress === undefined) return nothing;
    return html`<progress aria-label=${this.t("import")} .value=${this.progress}></progress>`;
  }

  private renderPreview({ status, args, toConfirm }: Preview) {
    if (!this.isConfirming) return importDetails(this.client, status, false);
    const question = args.remove_missing ? "confirmErasing" : "confirmDisabling";
    const goBack = () => {
      this.isConfirming = false;
    };
    return html`${errorAlert(this.t(question, { count: toConfirm.length }))}
      <div>${chips(toConfirm.map((line) => `${line.name} (${line.person})`))}</div>
      <p>${linkButton(this.t("backToPreview"), goBack)}</p>`;
  }

  private downloadTemplate(): void {
    if (this.kind === "people") downloadCsvText("people", peopleTemplate);
    else downloadCsvText("timetable", timetableTemplate);
  }

  private onFormChange(event: Event): void {
    const { name, files } = event.target as HTMLInputElement;
    if (name === "file" || name === "sheet" || name === "encoding") {
      // The table may now have other titles.
      this.choices.clear();
      this.columns = [];
    }
    if (name === "file") {
      const file = files?.[0];
      const onProgress = (progress: number) => {
        this.progress = progress;
      };
      this.upload?.cancel();
      this.upload = file && new ImportUpload(this.client, file, onProgress);
    }
    this.queuePreview();
  }

  private queuePreview(): void {
    const columns = this.choices.size ? Object.fromEntries(this.choices) : undefined;
    const options = optionArguments(new FormData(this.form));
    const args = withoutEmpty({ kind: this.kind, ...options, columns });
    const formVersion = ++this.formVersion;
    this.preview = undefined;
    this.isConfirming = false;
    this.previewQueue = this.previewQueue.then(async () => {
      const { upload } = this;
      if (!upload || formVersion !== this.formVersion) return;
      await this.runAction(async () => {
        const status = await upload.run({ ...args, dry_run: true });
        await this.showPreview(upload, status, args, formVersion);
      });
      this.progress = undefined;
    });
  }

  private async showPreview(
    upload: ImportUpload,
    status: ImportStatus,
    args: Record<string, unknown>,
    formVersion: number,
  ): Promise<void> {
    const needsConfirming = status.warning || (this.kind === "people" && status.removed);
    const missing = needsConfirming ? await upload.missingLines(status) : [];
    if (formVersion !== this.formVersion) return;
    const toConfirm = missing.filter((line) => line.kind === "removed" || line.fields?.enabled);
    this.preview = { status, args, toConfirm };
    this.columns = status.columns ?? [];
  }

  protected override async submit(): Promise<boolean> {
    const { preview, upload, formVersion } = this;
    if (!preview || !upload || !this.canImport()) return false;
    if (preview.toConfirm.length && !this.isConfirming) {
      this.isConfirming = true;
      return false;
    }
    const status = await this.importPreviewed(upload, preview).finally(() => {
      this.progress = undefined;
    });
    this.isConfirming = false;
    if (status.state === "done") {
      this.preview = undefined;
      this.result = status;
    } else if (status.state === "conflict") {
      // The conflict's report becomes the preview, which the user may then import.
      await this.showPreview(upload, { ...status, state: "done" }, preview.args, formVersion);
      throw new Error(this.t("previewOutdated"));
    } else {
      await this.showPreview(upload, status, preview.args, formVersion);
    }
    return false;
  }

  /** Makes the changes of the preview, or returns a `conflict` with the changes as they are now. */
  private async importPreviewed(upload: ImportUpload, { status, args }: Preview) {
    // A bridge without plans cannot check the preview, so repeat the dry run just before importing.
    if (!status.plan) {
      const latest = await upload.run({ ...args, dry_run: true });
      if (latest.state !== "done") return latest;
      const hasChanged = JSON.stringify(latest) !== JSON.stringify(status);
      if (hasChanged) return { ...latest, state: "conflict" as const };
    }
    return upload.run(withoutEmpty({ ...args, plan: status.plan, yes: Boolean(status.warning) }));
  }
}
