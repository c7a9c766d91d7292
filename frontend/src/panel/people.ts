/**
 * The panel's People page: a list of the cardholders, from which they are added, edited, imported
 * and downloaded. The bridge does the searching and sends one page at a time, so ten thousand
 * people are as quick as ten.
 */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { withoutEmpty } from "./bridge-client";
import { downloadCsv, TrustedText, uidCell } from "./csv";
import "./import-dialog";
import "./person-dialog";
import type { Group, Person } from "./types";
import { View } from "./view";
import {
  button,
  chips,
  downloadButton,
  emptyState,
  hint,
  inputField,
  linkButton,
  type Option,
  pager,
  plainOptions,
  selectField,
  table,
} from "./widgets";

const PEOPLE_PER_PAGE = 50;
const CSV_COLUMNS = [
  "id",
  "name",
  "cards",
  "lost_cards",
  "groups",
  "valid_from",
  "valid_until",
  "enabled",
  "uses",
];
const NEW_PERSON: Person = {
  id: "",
  name: "",
  cards: [],
  lost_cards: [],
  groups: [],
  valid_from: null,
  valid_until: null,
  enabled: true,
  uses: null,
};
const UID_PATTERN = /^([0-9a-f]{2}[:-]?){4,10}$/i;

@customElement("tapgate-people")
export class PeoplePage extends View {
  @state() private people?: Person[];
  @state() private groups: Group[] = [];
  @state() private hasNextPage = false;
  /** The open dialog: a person's, or the import's. */
  @state() private editing?: Person | "import";

  protected override readonly reloadOnEvents = /^(person|people|group)_/;
  private filters = { search: "", group: "" };
  /** The last id of each page before the current one. */
  private pageCursors: string[] = [];

  protected override async load() {
    const page = await this.fetchPage();
    const groups = await this.client.listAll<Group>("group/list", "groups");
    return () => {
      this.people = page.people;
      this.hasNextPage = page.more;
      this.groups = groups;
    };
  }

  private fetchPage() {
    const paging = withoutEmpty({ after: this.pageCursors.at(-1), limit: PEOPLE_PER_PAGE });
    return this.search((filters) => this.client.call("person/list", { ...filters, ...paging }));
  }

  /** Lists by the filters. A search that looks like a UID and finds nobody is tried as one. */
  private async search<Result extends { people: unknown[] }>(
    list: (filters: object) => Promise<Result>,
  ): Promise<Result> {
    const { group, search } = this.filters;
    const byName = await list(withoutEmpty({ group, search }));
    if (byName.people.length || !UID_PATTERN.test(search)) return byName;
    // The bridge refuses text that is not a valid UID after all. Then nobody matches.
    return list(withoutEmpty({ group, uid: search })).catch(() => byName);
  }

  protected override render() {
    const isWholeList = !this.filters.search && !this.filters.group && !this.pageCursors.length;
    const hasNobody = isWholeList && this.people?.length === 0;
    return html`<div class="stack">
      ${this.renderError()}
      ${hasNobody ? this.renderNobody() : this.renderList()}
      ${this.renderDialog()}
    </div>`;
  }

  private renderNobody() {
    const advice = this.t("noPeopleAdvice");
    return emptyState("account-group-outline", this.t("noPeople"), advice, this.renderActions());
  }

  private renderActions() {
    return [
      button(this.t("addPerson"), "plus", () => this.openDialog(NEW_PERSON), "main"),
      button(this.t("import"), "upload", () => this.openDialog("import")),
    ];
  }

  private renderList() {
    const nextCursor = this.hasNextPage ? this.people?.at(-1)?.id : undefined;
    return html`${this.renderToolbar()}
      ${this.people ? this.renderPeople(this.people) : nothing}
      ${pager(this.client, this.pageCursors, nextCursor, (cursors) => this.goToPage(cursors))}`;
  }

  private renderToolbar() {
    const groupIds = this.groups.map((group) => group.id);
    const groups: Option[] = [["", this.t("all")], ...plainOptions(groupIds)];
    const setGroup = (group: string) => this.setFilters({ group });
    return html`<div class="bar">
      ${inputField(this.t("search"), "search", "", {
        type: "search",
        placeholder: this.t("searchHint"),
        onChange: (text) => this.setFilters({ search: text.trim() }),
      })}
      ${selectField(this.t("group"), "group", this.filters.group, groups, setGroup)}
      <span class="gap"></span>
      ${this.renderActions()}
      ${downloadButton(this.client, () => this.runAction(() => this.download()))}
    </div>`;
  }

  private setFilters(changes: Partial<PeoplePage["filters"]>): void {
    this.filters = { ...this.filters, ...changes };
    this.pageCursors = [];
    this.reloadSoon();
  }

  private goToPage(cursors: string[]): void {
    this.pageCursors = cursors;
    this.reload();
  }

  private renderPeople(people: Person[]) {
    if (!people.length) return hint(this.t("noMatch"));
    const header = (["name", "id", "cards", "groups", "limits"] as const).map((key) => this.t(key));
    const rows = people.map((person) => [
      linkButton(person.name, () => this.openDialog(person)),
      person.id,
      this.renderCards(person),
      chips(person.groups),
      this.describeLimits(person),
    ]);
    return table(header, rows);
  }

  private renderCards(person: Person) {
    const lostCards = person.lost_cards.map((uid) => `${uid} (${this.t("lost")})`);
    const cards = [...person.cards, ...lostCards];
    return cards.length ? cards.join(", ") : html`<span class="quiet">${this.t("noCard")}</span>`;
  }

  private describeLimits({ enabled, valid_from, valid_until, uses }: Person): string {
    const limits: string[] = [];
    if (!enabled) limits.push(this.t("reason_disabled"));
    if (valid_from) limits.push(this.t("fromWhen", { when: valid_from.replace("T", " ") }));
    if (valid_until) limits.push(this.t("untilWhen", { when: valid_until.replace("T", " ") }));
    if (uses !== null) limits.push(this.t("usesLeft", { count: uses }));
    return limits.join(", ");
  }

  private openDialog(editing: Person | "import"): void {
    this.editing = editing;
  }

  private renderDialog() {
    if (!this.editing) return nothing;
    const onClosed = () => {
      this.editing = undefined;
      this.reload();
    };
    if (this.editing === "import") {
      return html`<tapgate-import .client=${this.client} kind="people"
        .groups=${this.groups} @closed=${onClosed}></tapgate-import>`;
    }
    return html`<tapgate-person .client=${this.client} .record=${this.editing}
      .groups=${this.groups} @closed=${onClosed}></tapgate-person>`;
  }

  /** Downloads everybody who matches the filters, in the form that the import reads. */
  private async download(): Promise<void> {
    const { people } = await this.search(async (filters) => ({
      people: await this.client.listAll<Person>("person/list", "people", filters),
    }));
    const rows = people.map((person) => [
      person.id,
      person.name,
      uidCell(...person.cards),
      uidCell(...person.lost_cards),
      person.groups.join("; "),
      // The bridge has checked these dates, so they need no guard against formulas.
      new TrustedText(person.valid_from),
      new TrustedText(person.valid_until),
      person.enabled,
      person.uses,
    ]);
    downloadCsv("people", CSV_COLUMNS, rows);
  }
}
