/**
 * A dialog for a person, a group, a holiday or a lesson, which others may change while it is open.
 *
 * It saves only what the user has changed, and only over the revision that it shows. If the bridge
 * has another, nothing is saved, and the dialog shows that record with the user's changes on top.
 */

import type { PropertyValues } from "lit";
import { property, state } from "lit/decorators.js";
import { codeOf, messageOf } from "../hass";
import { applied, changesTo } from "./changes";
import { Dialog, text } from "./dialog";
import type { Stored } from "./types";

export abstract class RecordDialog<R extends Stored> extends Dialog {
  /** As it was listed. A new one has no id. */
  @property({ attribute: false }) record!: R;
  /** As the bridge last gave it. */
  @state() protected stored!: R;
  /** What the fields were last filled with. */
  @state() protected shown!: R;

  protected abstract readonly kind: "person" | "group" | "holiday" | "lesson";
  /** The fields that the form has, as they are in it now. */
  protected abstract typed(data: FormData): Partial<R>;
  protected abstract removalWarning(): string;

  /** The id for a new record. */
  protected newId(data: FormData): string {
    return text(data, "id");
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    super.willUpdate(changed);
    this.stored ??= this.record;
    this.shown ??= this.record;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    if (!this.stored.id) await this.add(this.newId(data), this.typed(data));
    else await this.change(changesTo(this.stored, this.typed(data)));
    return true;
  }

  protected override removal() {
    const { id } = this.stored;
    const remove = () => this.site.call(`${this.kind}/remove`, { [this.kind]: id });
    return id ? { warning: this.removalWarning(), remove } : undefined;
  }

  protected async add(id: string, fields: Partial<R>): Promise<void> {
    const request = { [this.kind]: { ...fields, id } };
    try {
      await this.set({ ...request, revision: "new" });
    } catch (error) {
      // A bridge from before revisions refuses that argument. A lesson's clash is a conflict too.
      const hasNoRevisions = messageOf(error).includes("revision: unknown key");
      const mayBeTaken = hasNoRevisions || codeOf(error) === "conflict";
      if (mayBeTaken && (await this.read(id))) throw new Error(this.t("nameTaken"));
      if (!hasNoRevisions) throw error;
      await this.set(request);
    }
  }

  /** Saves those fields, and gives the record as it then is. */
  protected async change(changes: Partial<R>): Promise<R> {
    const { stored, kind } = this;
    const { id, revision } = stored;
    if (!Object.keys(changes).length) return stored;
    // A bridge from before revisions cannot check, so look just before saving.
    if (!revision) await this.requireUnchanged();
    const canMerge = kind === "person" || (kind === "group" && revision);
    const request = canMerge
      ? { [kind]: { id, ...changes }, merge: true }
      : { [kind]: { ...stored, ...changes } };
    try {
      return await this.set({ ...request, revision });
    } catch (error) {
      if (codeOf(error) === "conflict") await this.requireUnchanged();
      throw error;
    }
  }

  /** Shows a newer record, and keeps what the user has changed in the form. */
  protected show(latest: R): void {
    const changes = changesTo(this.stored, this.typed(new FormData(this.form)));
    this.shown = applied(changes, this.stored, latest);
    this.stored = latest;
  }

  protected async read(id: string): Promise<R | undefined> {
    const records = await this.site.all<R>(`${this.kind}/list`, `${this.kind}s`);
    return records.find((each) => each.id.toLowerCase() === id.toLowerCase());
  }

  private async set(request: object): Promise<R> {
    const answer = await this.site.call<Record<string, R>>(`${this.kind}/set`, request);
    return answer[this.kind] as R;
  }

  private async requireUnchanged(): Promise<void> {
    const latest = await this.read(this.stored.id);
    if (!latest) throw new Error(this.t("removedMeanwhile"));
    const names = Object.keys(changesTo(this.stored, latest)).filter(
      (name) => name !== "revision" && name !== "members",
    );
    const changes = names.map((name) => this.describe(name, latest[name as keyof R]));
    this.show(latest);
    if (changes.length) throw new Error(this.t("changedMeanwhile", { what: changes.join("; ") }));
  }

  protected describe(name: string, value: unknown): string {
    return `${this.site.word("column", name)}: ${this.site.shown(value)}`;
  }
}
