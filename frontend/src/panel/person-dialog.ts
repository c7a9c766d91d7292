/**
 * The People page's dialog for one person: their name, groups, limits and cards.
 *
 * The fields, and a UID that is typed in, are saved on submitting. The buttons for cards act at
 * once: reporting a card lost or found, taking it away, and enrolling one. In an enrolment, the
 * bridge waits for a new card to be tapped on a reader, and gives that card to the person.
 */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { withoutEmpty } from "./bridge-client";
import { changedFields } from "./changes";
import { formText, formValues } from "./dialog";
import { RecordDialog } from "./record-dialog";
import type { Group, Person } from "./types";
import {
  button,
  checkbox,
  checkboxGroup,
  hint,
  inputField,
  linkButton,
  namedOptions,
  notice,
  plainOptions,
  selectField,
} from "./widgets";

const ENROLMENT_TIMEOUT_SECONDS = 60;

@customElement("tapgate-person")
export class PersonDialog extends RecordDialog<Person> {
  /** All groups of the bridge. */
  @property({ attribute: false }) groups: Group[] = [];
  /** Set while the bridge waits for a tap. */
  @state() private enrolment?: { requestId: string; reader: string };

  protected readonly kind = "person";

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.cancelEnrolment();
  }

  protected heading(): string {
    return this.storedRecord.name || this.t("addPerson");
  }

  protected renderContent() {
    const person = this.formRecord;
    const idField = inputField(this.t("id"), "id", "", { placeholder: this.t("optional") });
    return html`<div class="pair">
        ${inputField(this.t("name"), "name", person.name, { required: true })}
        ${this.storedRecord.id ? nothing : idField}
      </div>
      ${this.renderGroups(person)}
      ${this.renderLimits(person)}
      ${checkbox(this.t("enabled"), "enabled", person.enabled)}
      <h3>${this.t("cards")}</h3>
      ${this.renderCards()}`;
  }

  /** The checkboxes and the field for a new group share a name, so they are read as one list. */
  private renderGroups(person: Person) {
    const ids = new Set([...this.groups.map((group) => group.id), ...person.groups]);
    const options = plainOptions([...ids]);
    const checkboxes = checkboxGroup(this.t("groups"), "groups", options, person.groups);
    return html`${options.length ? checkboxes : nothing}
      ${inputField(this.t("newGroup"), "groups", "", { placeholder: this.t("optional") })}`;
  }

  private renderLimits(person: Person) {
    const validityField = (label: string, name: "valid_from" | "valid_until") => {
      // A limit with a time of day does not fit a date input.
      const type = person[name]?.includes("T") ? "text" : "date";
      return inputField(label, name, person[name], { type });
    };
    return html`<div class="pair">
      ${validityField(this.t("validFrom"), "valid_from")}
      ${validityField(this.t("validUntil"), "valid_until")}
      ${inputField(this.t("uses"), "uses", person.uses, {
        type: "number",
        placeholder: this.t("noLimit"),
      })}
    </div>`;
  }

  private renderCards() {
    const { cards, lost_cards } = this.storedRecord;
    const uids = [...cards, ...lost_cards].sort();
    return html`${uids.map((uid) => this.renderCard(uid))}
      ${this.hasLostCardThatCouldPay() ? hint(this.t("lostCardCanPay")) : nothing}
      ${this.renderNewCardControls()}
      <div role="status">
        ${this.renderTapPrompt()}
      </div>`;
  }

  private renderCard(uid: string) {
    const { cards, lost_cards } = this.storedRecord;
    const isLost = lost_cards.includes(uid);
    const isOtherCard = (other: string) => other !== uid;
    const reportFound = () => this.saveCards({ cards: [...cards, uid] });
    const reportLost = () => this.runAction(() => this.reportLost(uid));
    const takeAway = () =>
      this.saveCards({
        cards: cards.filter(isOtherCard),
        lost_cards: lost_cards.filter(isOtherCard),
      });
    const reportButton = isLost
      ? linkButton(this.t("found"), reportFound)
      : linkButton(this.t("reportLost"), reportLost);
    return html`<div class="bar centred">
      <span>${uid} ${isLost ? html`<span class="chip">${this.t("lost")}</span>` : nothing}</span>
      <span class="gap"></span>
      ${reportButton}
      ·
      ${linkButton(this.t("takeAway"), takeAway)}
    </div>`;
  }

  private renderNewCardControls() {
    const { readers } = this.client.bridge;
    const enrolButton = this.enrolment
      ? button(this.t("stop"), "stop", () => this.cancelEnrolment())
      : button(this.t("enrol"), "credit-card-wireless-outline", () => this.onEnrol());
    return html`<div class="bar">
      ${selectField(this.t("reader"), "reader", readers[0]?.id ?? "", namedOptions(readers))}
      ${this.renderKeySelect()}
      ${enrolButton}
      ${inputField(this.t("typeCard"), "card", "", { placeholder: "302D6303" })}
    </div>`;
  }

  private renderKeySelect() {
    const keys = plainOptions(this.client.bridge.aes_keys);
    if (!keys.length) return nothing;
    return selectField(this.t("desfireKey"), "key", "", [["", this.t("readersKey")], ...keys]);
  }

  private renderTapPrompt() {
    if (!this.enrolment) return nothing;
    const reader = this.client.nameOf("readers", this.enrolment.reader);
    return notice(this.t("tapNow", { reader }));
  }

  /** A lost card can pay from its wallet again once it is taken away or its holder is erased. */
  private hasLostCardThatCouldPay(): boolean {
    return this.storedRecord.lost_cards.length > 0 && this.client.bridge.wallets.length > 0;
  }

  protected readForm(data: FormData): Partial<Person> {
    const groups = formValues(data, "groups").map((group) => group.trim());
    const uses = formText(data, "uses");
    return {
      name: formText(data, "name"),
      groups: groups.filter(Boolean),
      valid_from: formText(data, "valid_from") || null,
      valid_until: formText(data, "valid_until") || null,
      enabled: data.has("enabled"),
      uses: uses ? Number(uses) : null,
    };
  }

  protected removalWarning(): string {
    const warning = this.t("eraseWarning", { name: this.storedRecord.name });
    return this.hasLostCardThatCouldPay() ? `${warning} ${this.t("lostCardCanPay")}` : warning;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const { id, cards, lost_cards } = this.storedRecord;
    const typedUid = formText(data, "card")
      .replace(/[\s:-]/g, "")
      .toUpperCase();
    if (lost_cards.includes(typedUid)) throw new Error(this.t("typedLostCard", { uid: typedUid }));
    const allCards = typedUid ? [...new Set([...cards, typedUid])] : cards;
    const fields = { ...this.readForm(data), cards: allCards };
    if (id) {
      await this.saveChanges(changedFields(this.storedRecord, fields));
    } else {
      await this.addRecord(this.newId(data), fields);
    }
    return true;
  }

  /** Adds the person and keeps their record, because the dialog may stay open for an enrolment. */
  protected override async addRecord(id: string, fields: Partial<Person>): Promise<void> {
    const request = { person: { ...withoutEmpty({ id }), ...fields } };
    const { person } = await this.client.call("person/add", request);
    this.storedRecord = person;
    this.formRecord = person;
  }

  protected override async fetchRecord(id: string): Promise<Person | undefined> {
    const people = await this.client.listAll<Person>("person/list", "people", { person: id });
    return people[0];
  }

  private saveCards(changes: Partial<Person>): void {
    this.runAction(async () => this.rebaseForm(await this.saveChanges(changes)));
  }

  /** A loss is sent without a revision: it must take effect whatever else has changed. */
  private async reportLost(uid: string): Promise<void> {
    const { pending, saved } = await this.client.call("person/lose_card", { uid });
    await this.refreshRecord();
    const problems = [];
    if (pending?.length) problems.push(this.t("lossPending", { members: pending.join(", ") }));
    if (saved === false) problems.push(this.t("lossNotSaved"));
    if (problems.length) throw new Error(problems.join(" "));
  }

  private async refreshRecord(): Promise<void> {
    const latest = await this.fetchRecord(this.storedRecord.id);
    if (latest) this.rebaseForm(latest);
  }

  private onEnrol(): void {
    if (!this.form.reportValidity()) return;
    const data = new FormData(this.form);
    this.runAction(async () => {
      // A new person must be saved before they can be given a card.
      if (!this.storedRecord.id) await this.submit(data);
      await this.enrol(formText(data, "reader"), formText(data, "key"));
    });
  }

  private async enrol(reader: string, key: string): Promise<void> {
    const requestId = `panel-${Math.random().toString(36).slice(2)}`;
    const request = {
      person: this.storedRecord.id,
      reader,
      wait: ENROLMENT_TIMEOUT_SECONDS,
      ...withoutEmpty({ key }),
    };
    this.enrolment = { requestId, reader };
    try {
      await this.client.call("person/enrol", request, requestId);
      await this.refreshRecord();
    } catch (error) {
      const wasCancelled = !this.enrolment;
      if (!wasCancelled) throw error;
    } finally {
      this.enrolment = undefined;
    }
  }

  private cancelEnrolment(): void {
    if (!this.enrolment) return;
    this.client.call("card/cancel", { request_id: this.enrolment.requestId }).catch(() => {});
    this.enrolment = undefined;
  }
}
