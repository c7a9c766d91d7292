/** Sends a file to the bridge, and runs dry runs and imports of it there. */

import type { ImportReportLine, VerbResults } from "../generated/bridge-api";
import { errorCode } from "../hass";
import type { BridgeClient } from "./bridge-client";

export type ImportStatus = VerbResults["import/status"];

const CHUNK_BYTES = 24 * 1024;
const POLL_INTERVAL_MS = 200;
const REPORT_PAGE_LINES = 200;

/** One file. It is uploaded when it is first needed, and again if the bridge has dropped it. */
export class ImportUpload {
  private id?: string;
  private isCancelled = false;

  /** @param onProgress Gets a number from 0 to 1 during an upload or a run. */
  constructor(
    private readonly client: Pick<BridgeClient, "call">,
    readonly file: File,
    private readonly onProgress: (progress: number) => void,
  ) {}

  /** Starts an import or a dry run, and returns its final status with the start of its report. */
  async run(args: Record<string, unknown>): Promise<ImportStatus> {
    try {
      return await this.runOnce(args);
    } catch (error) {
      // The bridge drops an upload when it restarts, and after ten idle minutes. Running again is
      // safe, because an import names the plan of its preview.
      if (errorCode(error) !== "not_found" || this.isCancelled) throw error;
      this.id = undefined;
      return this.runOnce(args);
    }
  }

  /** Fetches all lines of the latest run's report that are about records not in the file. */
  async missingLines(status: ImportStatus): Promise<ImportReportLine[]> {
    const lines: ImportReportLine[] = [];
    let page = { after: status.missing_after ?? 0, more: true };
    while (page.more) {
      const request = { upload: this.id, after: page.after, limit: REPORT_PAGE_LINES };
      const answer = await this.client.call("import/status", request);
      lines.push(...answer.report.filter((line) => !line.text && !line.row));
      page = answer;
    }
    return lines;
  }

  /** Stops the upload or the run, or else lets the bridge drop the file. */
  cancel(): void {
    this.isCancelled = true;
    if (this.id) this.client.call("import/cancel", { upload: this.id }).catch(() => {});
  }

  private async runOnce(args: Record<string, unknown>): Promise<ImportStatus> {
    this.id ??= await this.send();
    const upload = this.id;
    await this.client.call("import/start", { upload, ...args });
    while (true) {
      const status = await this.client.call("import/status", { upload, limit: REPORT_PAGE_LINES });
      if (status.message) throw new Error(status.message);
      if (status.state !== "running") return status;
      this.onProgress((status.done ?? 0) / (status.total || 1));
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
    }
  }

  /** Uploads the file, and returns the upload's id. */
  private async send(): Promise<string | undefined> {
    // An empty file is sent as one empty chunk.
    const size = Math.max(this.file.size, 1);
    let upload: string | undefined;
    for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
      if (this.isCancelled) throw new Error("The upload has been cancelled.");
      this.onProgress(offset / size);
      const chunk = await this.file.slice(offset, offset + CHUNK_BYTES).arrayBuffer();
      const data = btoa(String.fromCharCode(...new Uint8Array(chunk)));
      ({ upload } = await this.client.call("import/upload", { upload, offset, data }));
    }
    return upload;
  }
}
