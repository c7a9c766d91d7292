/** One person: their fields, and their cards, which are enrolled, lost and found at once. */

import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { Dialog, text, texts } from "./dialog";
import { given } from "./site";
import type { Group, Person } from "./types";
import { button, choice, field, link, tick, ticks } from "./widgets";

const ENROL_SECONDS = 60;

@customElement("tapgate-person")
export class PersonDialog extends Dialog {
  @property({ attribute: false }) person?: Person;
  @property({ attribute: false }) groups: Group[] = [];
  /** With the cards as they are now. The form keeps what has been typed. */
  @state() private saved?: Person;
  @state() private enrolment?: { id: string; reader: string };
  private sentUses?: string;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.stopEnrolling();
  }

  private get current(): Person | undefined {
    return this.saved ?? this.person;
  }

  protected heading(): string {
    return this.current?.name ?? this.t("addPerson");
  }

  protected content() {
    const { person } = this;
    const known = new Set([...this.groups.map((each) => each.id), ...(person?.groups ?? [])]);
    const groups = [...known].map((id) => [id, id] as const);
    // A limit with a time of day does not fit a field for dates.
    const limit = (label: string, name: "valid_from" | "valid_until") =>
      field(label, name, person?.[name], { type: person?.[name]?.includes("T") ? "text" : "date" });
    return html`<div class="pair">
        ${field(this.t("name"), "name", person?.name, { required: true })}
        ${this.current ? nothing : field(this.t("id"), "id", "", { hint: this.t("optional") })}
      </div>
      ${groups.length ? ticks(this.t("groups"), "groups", groups, person?.groups ?? []) : nothing}
      ${field(this.t("newGroup"), "groups", "", { hint: this.t("optional") })}
      <div class="pair">
        ${limit(this.t("validFrom"), "valid_from")} ${limit(this.t("validUntil"), "valid_until")}
        ${field(this.t("uses"), "uses", person?.uses, { type: "number", hint: this.t("noLimit") })}
      </div>
      ${tick(this.t("enabled"), "enabled", person?.enabled ?? true)}
      <h3>${this.t("cards")}</h3>
      ${this.cards()}`;
  }

  private cards() {
    const { cards = [], lost_cards = [] } = this.current ?? {};
    const without = (uids: string[], uid: string) => uids.filter((each) => each !== uid);
    const change = (fields: Partial<Person>) => () => this.attempt(() => this.merge(fields));
    const readers = this.site.bridge.readers.map((each) => [each.id, each.name] as const);
    const keys = this.site.bridge.aes_keys.map((name) => [name, name] as const);
    const row = (uid: string, isLost: boolean) => html`<div class="bar centred">
      <span>${uid} ${isLost ? html`<span class="chip">${this.t("lost")}</span>` : nothing}</span>
      <span class="gap"></span>
      ${isLost ? link(this.t("found"), change({ cards: [...cards, uid] })) : link(this.t("reportLost"), change({ lost_cards: [...lost_cards, uid] }))}
      ·
      ${link(this.t("takeAway"), change({ cards: without(cards, uid), lost_cards: without(lost_cards, uid) }))}
    </div>`;
    return html`${cards.map((uid) => row(uid, false))} ${lost_cards.map((uid) => row(uid, true))}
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

  protected override async submit(data: FormData): Promise<boolean> {
    const [card, uses] = [text(data, "card"), text(data, "uses")];
    const fields = {
      name: text(data, "name"),
      groups: texts(data, "groups").filter((each) => each.trim()),
      valid_from: text(data, "valid_from") || null,
      valid_until: text(data, "valid_until") || null,
      enabled: data.has("enabled"),
      // Untouched, it must not give back the uses that were spent while this was open.
      ...(uses === (this.sentUses ?? String(this.person?.uses ?? ""))
        ? {}
        : { uses: uses ? Number(uses) : null }),
      ...(card ? { cards: [...(this.current?.cards ?? []), card] } : {}),
    };
    if (this.current) await this.merge(fields);
    else {
      const person = { ...given({ id: text(data, "id") }), ...fields };
      this.saved = (await this.site.call<{ person: Person }>("person/add", { person })).person;
    }
    this.sentUses = uses;
    return true;
  }

  protected override removal() {
    const { current } = this;
    return (
      current && {
        warning: this.t("eraseWarning", { name: current.name }),
        remove: () => this.site.call("person/remove", { person: current.id }),
      }
    );
  }

  private async merge(fields: Partial<Person>): Promise<void> {
    const request = { person: { id: this.current?.id, ...fields }, merge: true };
    this.saved = (await this.site.call<{ person: Person }>("person/set", request)).person;
  }

  private async enrol(): Promise<void> {
    if (!this.form.reportValidity()) return;
    const data = new FormData(this.form);
    await this.attempt(async () => {
      if (!this.current) await this.submit(data);
      const enrolment = {
        id: `panel-${Math.random().toString(36).slice(2)}`,
        reader: text(data, "reader"),
      };
      const request = {
        person: this.current?.id,
        reader: enrolment.reader,
        wait: ENROL_SECONDS,
        ...given({ key: text(data, "key") }),
      };
      this.enrolment = enrolment;
      try {
        await this.site.call("person/enrol", request, enrolment.id);
        await this.merge({});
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
