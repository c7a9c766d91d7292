/** Importing people or lessons: the bridge reads the file, first as a dry run to show. */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { Dialog, text } from "./dialog";
import { given } from "./site";
import { choice, field, type Option, table, tick } from "./widgets";

interface Line {
  kind: "note" | "problem" | "added" | "changed" | "removed";
  row?: number | null;
  text?: string;
  name?: string;
  fields?: Record<string, { from: unknown; to: unknown }>;
}

interface Status {
  state: string;
  done?: number;
  total?: number;
  message?: string;
  /** The digest of the report. A bridge from before plans gives none. */
  plan?: string;
  added: number;
  changed: number;
  removed: number;
  unchanged: number;
  report: Line[];
  more: boolean;
}

const PIECE_BYTES = 24 * 1024;
const POLL_MS = 200;
const SHOWN_LINES = 200;

@customElement("tapgate-import")
export class ImportDialog extends Dialog {
  @property() kind: "people" | "lessons" = "people";
  @state() private preview?: Status;
  @state() private progress?: number;

  /** The options with which the preview was made. */
  private previewed = new FormData();
  private upload?: string;
  private runs = 0;
  private running: Promise<unknown> = Promise.resolve();

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.runs++;
    if (this.upload) this.site.call("import/cancel", { upload: this.upload }).catch(() => {});
  }

  protected heading(): string {
    return this.t(this.kind === "people" ? "importPeople" : "importLessons");
  }

  protected override action() {
    const { state, added = 0, changed = 0, removed = 0 } = this.preview ?? {};
    return state === "done" && added + changed + removed ? this.t("import") : undefined;
  }

  protected content() {
    const isPeople = this.kind === "people";
    const options = (prefix: string, values: string[]): Option[] => [
      ["", this.t("automatic")],
      ...values.map((each) => [each, this.site.word(prefix, each)] as const),
    ];
    const rooms = this.site.bridge.rooms.map((each) => [each.id, each.name] as const);
    const doors = this.site.bridge.doors.map((each) => [each.id, each.name] as const);
    return html`<p class="quiet">${this.t(isPeople ? "importPeopleAdvice" : "importLessonsAdvice")}</p>
      <div class="stack" @change=${this.onChange}>
        <label class="field"><span>${this.t("file")}</span><input type="file" name="file"></label>
        <details>
          <summary>${this.t("options")}</summary>
          <div class="pair">
            ${isPeople ? choice(this.t("cardNumbers"), "cards", "", options("cards", ["hex", "decimal-be", "decimal-le"])) : nothing}
            ${choice(this.t("dates"), "dates", "", options("dates", ["dmy", "mdy", "ymd"]))}
            ${field(this.t("encoding"), "encoding", "", { hint: this.t("automatic") })}
            ${field(this.t("sheet"), "sheet", "", { hint: this.t("automatic") })}
            ${isPeople ? choice(this.t("relayDoor"), "door", "", [["", this.t("automatic")], ...doors]) : choice(this.t("room"), "room", "", [["", this.t("automatic")], ...rooms])}
            ${isPeople ? nothing : field(this.t("group"), "group", "", { hint: this.t("automatic") })}
          </div>
          <fieldset>
            ${isPeople ? tick(this.t("skipBadCards"), "skip_bad_cards", false) : tick(this.t("skipOtherRooms"), "skip_other_rooms", false)}
            ${tick(this.t(isPeople ? "eraseMissing" : "removeMissing"), "remove_missing", false)}
          </fieldset>
        </details>
      </div>
      ${this.progress === undefined ? nothing : html`<progress aria-label=${this.t("import")} .value=${this.progress}></progress>`}
      <div class="stack" role="status">${this.preview ? this.report(this.preview) : nothing}</div>`;
  }

  private report(status: Status) {
    const { added, changed, removed, unchanged, report } = status;
    const shown = (value: unknown) => this.site.shown(value);
    const describe = ({ kind, fields = {} }: Line) =>
      Object.entries(fields)
        .filter(([name]) => kind === "changed" || name !== "name")
        .map(
          ([name, { from, to }]) =>
            `${this.site.word("column", name)}: ${kind === "added" ? "" : `${shown(from)} → `}${shown(to)}`,
        )
        .join("; ");
    const changes = report.filter((line) => !line.text);
    return html`<h3>${status.state === "done" ? this.t("importCounts", { added, changed, removed, unchanged }) : this.t("importRefused")}</h3>
      ${report.map(({ kind, row, text }) =>
        text
          ? html`<p class=${kind === "note" ? "notice" : "alert"}>${row ? this.t("row", { row }) : ""} ${text}</p>`
          : nothing,
      )}
      ${
        changes.length
          ? table(
              [this.t("name"), this.t("change"), this.t("details")],
              changes.map((line) => [
                line.name,
                this.site.word("change", line.kind),
                describe(line),
              ]),
            )
          : nothing
      }
      ${status.more ? html`<p class="quiet">${this.t("andMore")}</p>` : nothing}`;
  }

  private onChange(event: Event): void {
    const isNewFile = (event.target as HTMLInputElement).name === "file";
    const [data, number] = [new FormData(this.form), ++this.runs];
    const file = data.get("file") as File;
    this.preview = undefined;
    this.running = this.running.then(() =>
      this.attempt(async () => {
        if (isNewFile) this.upload = undefined;
        if (!file.name || number !== this.runs) return;
        this.upload ??= await this.send(file);
        const status = await this.run(data, { dry_run: true });
        if (number !== this.runs) return;
        this.preview = status;
        this.previewed = data;
      }).finally(() => {
        this.progress = undefined;
      }),
    );
  }

  protected override async submit(): Promise<boolean> {
    const { preview, runs } = this;
    if (!(preview && this.action())) return false;
    const status = await this.apply(preview).finally(() => {
      this.progress = undefined;
    });
    if (status.state === "done") return true;
    if (runs !== this.runs) return false;
    if (status.state !== "conflict") {
      this.preview = status;
      return false;
    }
    this.preview = { ...status, state: "done" };
    throw new Error(this.t("previewOutdated"));
  }

  /** Makes the changes of the preview, or gives a `conflict` with the changes as they are now. */
  private async apply(preview: Status): Promise<Status> {
    const options = this.previewed;
    // A bridge from before plans cannot check, so look again just before importing.
    if (!preview.plan) {
      const again = await this.run(options, { dry_run: true });
      if (again.state !== "done") return again;
      if (JSON.stringify(again) !== JSON.stringify(preview)) return { ...again, state: "conflict" };
    }
    return this.run(options, { plan: preview.plan });
  }

  private async send(file: File): Promise<string | undefined> {
    let upload: string | undefined;
    for (let offset = 0; offset < (file.size || 1) && this.isConnected; offset += PIECE_BYTES) {
      this.progress = offset / (file.size || 1);
      const piece = new Uint8Array(await file.slice(offset, offset + PIECE_BYTES).arrayBuffer());
      const data = btoa(String.fromCharCode(...piece));
      ({ upload } = await this.site.call<{ upload: string }>("import/upload", {
        upload,
        offset,
        data,
      }));
    }
    return upload;
  }

  private async run(data: FormData, how: { dry_run?: boolean; plan?: string }): Promise<Status> {
    const { upload, kind } = this;
    const words = ["cards", "dates", "encoding", "sheet", "room", "group"].map((name) => [
      name,
      text(data, name),
    ]);
    const flags = ["skip_bad_cards", "skip_other_rooms", "remove_missing"].map((name) => [
      name,
      data.has(name),
    ]);
    const doors = text(data, "door") && [text(data, "door")];
    await this.site.call(
      "import/start",
      given({ upload, kind, ...how, doors, ...Object.fromEntries([...words, ...flags]) }),
    );
    for (;;) {
      const status = await this.site.call<Status>("import/status", { upload, limit: SHOWN_LINES });
      if (status.message) throw new Error(status.message);
      if (status.state !== "running") return status;
      this.progress = (status.done ?? 0) / (status.total || 1);
      await new Promise((done) => setTimeout(done, POLL_MS));
    }
  }
}
