/** One person: their fields, and their cards, which are enrolled, lost and found at once. */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { changesTo } from "./changes";
import { text, texts } from "./dialog";
import { RecordDialog } from "./record-dialog";
import { given } from "./site";
import type { Group, Person } from "./types";
import { button, choice, field, link, tick, ticks } from "./widgets";

const ENROL_SECONDS = 60;

@customElement("tapgate-person")
export class PersonDialog extends RecordDialog<Person> {
  @property({ attribute: false }) groups: Group[] = [];
  @state() private enrolment?: { id: string; reader: string };

  protected readonly kind = "person";

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.stopEnrolling();
  }

  protected heading(): string {
    return this.stored.name || this.t("addPerson");
  }

  protected content() {
    const person = this.shown;
    const known = new Set([...this.groups.map((each) => each.id), ...person.groups]);
    const groups = [...known].map((id) => [id, id] as const);
    // A limit with a time of day does not fit a field for dates.
    const limit = (label: string, name: "valid_from" | "valid_until") =>
      field(label, name, person[name], { type: person[name]?.includes("T") ? "text" : "date" });
    return html`<div class="pair">
        ${field(this.t("name"), "name", person.name, { required: true })}
        ${this.stored.id ? nothing : field(this.t("id"), "id", "", { hint: this.t("optional") })}
      </div>
      ${groups.length ? ticks(this.t("groups"), "groups", groups, person.groups) : nothing}
      ${field(this.t("newGroup"), "groups", "", { hint: this.t("optional") })}
      <div class="pair">
        ${limit(this.t("validFrom"), "valid_from")} ${limit(this.t("validUntil"), "valid_until")}
        ${field(this.t("uses"), "uses", person.uses, { type: "number", hint: this.t("noLimit") })}
      </div>
      ${tick(this.t("enabled"), "enabled", person.enabled)}
      <h3>${this.t("cards")}</h3>
      ${this.cards()}`;
  }

  private cards() {
    const { cards, lost_cards } = this.stored;
    const without = (uids: string[], uid: string) => uids.filter((each) => each !== uid);
    const change = (fields: Partial<Person>) => () =>
      this.attempt(async () => this.show(await this.change(fields)));
    const readers = this.site.bridge.readers.map((each) => [each.id, each.name] as const);
    const keys = this.site.bridge.aes_keys.map((name) => [name, name] as const);
    const row = (uid: string, isLost: boolean) => html`<div class="bar centred">
      <span>${uid} ${isLost ? html`<span class="chip">${this.t("lost")}</span>` : nothing}</span>
      <span class="gap"></span>
      ${isLost ? link(this.t("found"), change({ cards: [...cards, uid] })) : link(this.t("reportLost"), () => this.attempt(() => this.reportLost(uid)))}
      ·
      ${link(this.t("takeAway"), change({ cards: without(cards, uid), lost_cards: without(lost_cards, uid) }))}
    </div>`;
    return html`${[...cards, ...lost_cards].sort().map((uid) => row(uid, lost_cards.includes(uid)))}
      ${this.hasLostCardThatCouldPay() ? html`<p class="quiet">${this.t("lostCardCanPay")}</p>` : nothing}
      <div class="bar">
        ${choice(this.t("reader"), "reader", readers[0]?.[0] ?? "", readers)}
        ${keys.length ? choice(this.t("desfireKey"), "key", "", [["", this.t("readersKey")], ...keys]) : nothing}
        ${
          this.enrolment
            ? button(this.t("stop"), "stop", () => this.stopEnrolling())
            : button(this.t("enrol"), "credit-card-wireless-outline", () => this.enrol())
        }
        ${field(this.t("typeCard"), "card", "", { hint: "302D6303" })}
      </div>
      <div role="status">
        ${this.enrolment ? html`<p class="notice">${this.t("tapNow", { reader: this.site.nameOf("readers", this.enrolment.reader) })}</p>` : nothing}
      </div>`;
  }

  private hasLostCardThatCouldPay(): boolean {
    return this.stored.lost_cards.length > 0 && this.site.bridge.wallets.length > 0;
  }

  protected typed(data: FormData): Partial<Person> {
    const uses = text(data, "uses");
    return {
      name: text(data, "name"),
      groups: texts(data, "groups")
        .map((each) => each.trim())
        .filter(Boolean),
      valid_from: text(data, "valid_from") || null,
      valid_until: text(data, "valid_until") || null,
      enabled: data.has("enabled"),
      uses: uses ? Number(uses) : null,
    };
  }

  protected removalWarning(): string {
    const warning = this.t("eraseWarning", { name: this.stored.name });
    return this.hasLostCardThatCouldPay() ? `${warning} ${this.t("lostCardCanPay")}` : warning;
  }

  protected override async submit(data: FormData): Promise<boolean> {
    const { id, cards, lost_cards } = this.stored;
    const card = text(data, "card")
      .replace(/[\s:-]/g, "")
      .toUpperCase();
    if (lost_cards.includes(card)) throw new Error(this.t("typedLostCard", { uid: card }));
    const fields = { ...this.typed(data), cards: card ? [...new Set([...cards, card])] : cards };
    if (id) await this.change(changesTo(this.stored, fields));
    else await this.add(this.newId(data), fields);
    return true;
  }

  /** The dialog may stay open for an enrolment, and then goes on with the new person. */
  protected override async add(id: string, fields: Partial<Person>): Promise<void> {
    const request = { person: { ...given({ id }), ...fields } };
    this.stored = (await this.site.call<{ person: Person }>("person/add", request)).person;
    this.shown = this.stored;
  }

  protected override async read(id: string): Promise<Person | undefined> {
    return (await this.site.all<Person>("person/list", "people", { person: id }))[0];
  }

  /** A loss needs no revision: it holds whatever else has changed. */
  private async reportLost(uid: string): Promise<void> {
    await this.site.call("person/lose_card", { uid });
    await this.showLatest();
  }

  private async showLatest(): Promise<void> {
    const latest = await this.read(this.stored.id);
    if (latest) this.show(latest);
  }

  private async enrol(): Promise<void> {
    if (!this.form.reportValidity()) return;
    const data = new FormData(this.form);
    await this.attempt(async () => {
      if (!this.stored.id) await this.submit(data);
      const enrolment = {
        id: `panel-${Math.random().toString(36).slice(2)}`,
        reader: text(data, "reader"),
      };
      const request = {
        person: this.stored.id,
        reader: enrolment.reader,
        wait: ENROL_SECONDS,
        ...given({ key: text(data, "key") }),
      };
      this.enrolment = enrolment;
      try {
        await this.site.call("person/enrol", request, enrolment.id);
        await this.showLatest();
      } catch (error) {
        if (this.enrolment) throw error;
      } finally {
        this.enrolment = undefined;
      }
    });
  }

  private stopEnrolling(): void {
    if (this.enrolment)
      this.site.call("card/cancel", { request_id: this.enrolment.id }).catch(() => {});
    this.enrolment = undefined;
  }
}
