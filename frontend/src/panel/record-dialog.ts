/**
 * The base class of the dialogs that add, edit and remove a person, group, holiday or lesson.
 *
 * Others may change the record while the dialog is open. So the dialog saves only what the user has
 * changed, and sends the `revision` of the record that it shows (optimistic locking). If the bridge
 * has another revision, nothing is saved, and the dialog shows the bridge's record with the user's
 * changes on top.
 *
 * An older bridge has no revisions. With one of those, the dialog reads the record again just
 * before it saves.
 */

import type { PropertyValues } from "lit";
import { property, state } from "lit/decorators.js";
import { errorCode, errorMessage } from "../hass";
import { changedFields, rebaseChanges } from "./changes";
import { Dialog, formText, type Removal } from "./dialog";
import type { Stored } from "./types";

/** Fields that the bridge works out itself, and whose change is no conflict. */
const DERIVED_FIELDS = ["revision", "members"];

/** A dialog for one record. A subclass renders the form from `formRecord`, and reads it back. */
export abstract class RecordDialog<R extends Stored> extends Dialog {
  /** The record with which the page opened the dialog. A new one has an empty id. */
  @property({ attribute: false }) record!: R;
  /** The record as the bridge last gave it. The user's changes are measured against this. */
  @state() protected storedRecord!: R;
  /** The record with which the form was last filled. */
  @state() protected formRecord!: R;

  /** The first part of the record's verbs, as in `person/set`. */
  protected abstract readonly kind: "person" | "group" | "holiday" | "lesson";

  /** Returns the record's fields that the form has, with their current values. */
  protected abstract readForm(data: FormData): Partial<R>;

  protected abstract removalWarning(): string;

  /** Returns the id for a new record. */
  protected newId(data: FormData): string {
    return formText(data, "id");
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    super.willUpdate(changed);
    this.storedRecord ??= this.record;
    this.formRecord ??= this.record;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    if (this.storedRecord.id) {
      await this.saveChanges(changedFields(this.storedRecord, this.readForm(data)));
    } else {
      await this.addRecord(this.newId(data), this.readForm(data));
    }
    return true;
  }

  protected override removal(): Removal | undefined {
    const { id } = this.storedRecord;
    if (!id) return undefined;
    const remove = () => this.client.call(`${this.kind}/remove`, { [this.kind]: id });
    return { warning: this.removalWarning(), remove };
  }

  /** Adds a record, or fails if its id is taken. */
  protected async addRecord(id: string, fields: Partial<R>): Promise<void> {
    const request = { [this.kind]: { ...fields, id } };
    try {
      await this.callSet({ ...request, revision: "new" });
    } catch (error) {
      const bridgeLacksRevisions = errorMessage(error).includes("revision: unknown key");
      // A clash between lessons is a conflict too, so look whether the id is really taken.
      const idMayBeTaken = bridgeLacksRevisions || errorCode(error) === "conflict";
      if (idMayBeTaken && (await this.fetchRecord(id))) throw new Error(this.t("nameTaken"));
      if (!bridgeLacksRevisions) throw error;
      await this.callSet(request);
    }
  }

  /** Saves the changed fields, and returns the record as the bridge then has it. */
  protected async saveChanges(changes: Partial<R>): Promise<R> {
    const { storedRecord, kind } = this;
    const { id, revision } = storedRecord;
    if (!Object.keys(changes).length) return storedRecord;
    if (!revision) await this.requireUnchanged();
    const bridgeCanMerge = kind === "person" || (kind === "group" && revision);
    const request = bridgeCanMerge
      ? { [kind]: { id, ...changes }, merge: true }
      : { [kind]: { ...storedRecord, ...changes } };
    try {
      return await this.callSet({ ...request, revision });
    } catch (error) {
      if (errorCode(error) === "conflict") await this.requireUnchanged();
      throw error;
    }
  }

  /** Fills the form with a newer record, and keeps what the user has changed in the form. */
  protected rebaseForm(latest: R): void {
    const changes = changedFields(this.storedRecord, this.readForm(new FormData(this.form)));
    this.formRecord = rebaseChanges(changes, this.storedRecord, latest);
    this.storedRecord = latest;
  }

  protected async fetchRecord(id: string): Promise<R | undefined> {
    const records = await this.client.listAll<R>(`${this.kind}/list`, `${this.kind}s`);
    return records.find((record) => record.id.toLowerCase() === id.toLowerCase());
  }

  private async callSet(request: object): Promise<R> {
    const answer = await this.client.call(`${this.kind}/set`, request);
    return (answer as Record<string, unknown>)[this.kind] as R;
  }

  /** Fetches and shows the latest record, and fails if somebody has changed or removed it. */
  private async requireUnchanged(): Promise<void> {
    const latest = await this.fetchRecord(this.storedRecord.id);
    if (!latest) throw new Error(this.t("removedMeanwhile"));
    const descriptions = Object.entries(changedFields(this.storedRecord, latest))
      .filter(([name]) => !DERIVED_FIELDS.includes(name))
      .map(([name, value]) => this.describeField(name, value));
    this.rebaseForm(latest);
    if (descriptions.length) {
      throw new Error(this.t("changedMeanwhile", { what: descriptions.join("; ") }));
    }
  }

  /** Describes a field that somebody else has changed, as in "Enabled: no". */
  protected describeField(name: string, value: unknown): string {
    return `${this.client.translateTerm("column", name)}: ${this.client.formatValue(value)}`;
  }
}
