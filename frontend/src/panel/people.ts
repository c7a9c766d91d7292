/** People: search, a page at a time, so that ten thousand are as quick as ten. */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { download, Plain, uidCell } from "./csv";
import "./import-dialog";
import "./person-dialog";
import { given } from "./site";
import type { Group, Person } from "./types";
import { View } from "./view";
import { button, chips, choice, empty, field, link, pager, table } from "./widgets";

const PAGE_ROWS = 50;
const COLUMNS = [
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
const NEW: Person = {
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
const UID = /^([0-9a-f]{2}[:-]?){4,10}$/i;

@customElement("tapgate-people")
export class People extends View {
  @state() private people?: Person[];
  @state() private groups: Group[] = [];
  @state() private hasMore = false;
  @state() private editing?: Person | "import";

  protected override readonly follows = /^(person|people|group)_/;
  private search = "";
  private group = "";
  /** The last id of each page before this one. */
  private trail: string[] = [];

  protected override async load() {
    const filters = given({ group: this.group, after: this.trail.at(-1), limit: PAGE_ROWS });
    const list = (more: object) =>
      this.site.call<{ people: Person[]; more: boolean }>("person/list", { ...filters, ...more });
    let page = await list(given({ search: this.search }));
    if (!page.people.length && UID.test(this.search))
      page = await list({ uid: this.search }).catch(() => page);
    const groups = await this.site.all<Group>("group/list", "groups");
    return () => {
      [this.people, this.hasMore, this.groups] = [page.people, page.more, groups];
    };
  }

  protected override render() {
    const actions = [
      button(this.t("addPerson"), "plus", () => this.edit(NEW), "main"),
      button(this.t("import"), "upload", () => this.edit("import")),
    ];
    const isEmpty = this.people?.length === 0 && !(this.search || this.group || this.trail.length);
    return html`<div class="stack">
      ${this.alert()}
      ${isEmpty ? empty("account-group-outline", this.t("noPeople"), this.t("noPeopleAdvice"), actions) : this.list(actions)}
      ${this.dialog()}
    </div>`;
  }

  private list(actions: unknown) {
    const groups = this.groups.map((each) => [each.id, each.id] as const);
    const filter = (change: () => void) => {
      change();
      this.trail = [];
      this.reloadSoon();
    };
    const turn = (trail: string[]) => {
      this.trail = trail;
      this.reload();
    };
    const header = [
      this.t("name"),
      this.t("id"),
      this.t("cards"),
      this.t("groups"),
      this.t("limits"),
    ];
    return html`<div class="bar">
        ${field(this.t("search"), "search", "", {
          type: "search",
          hint: this.t("searchHint"),
          onChange: (value) =>
            filter(() => {
              this.search = value.trim();
            }),
        })}
        ${choice(this.t("group"), "group", this.group, [["", this.t("all")], ...groups], (value) =>
          filter(() => {
            this.group = value;
          }),
        )}
        <span class="gap"></span>
        ${actions} ${button(this.t("download"), "download", () => this.attempt(() => this.download()))}
      </div>
      ${
        this.people?.length
          ? table(
              header,
              this.people.map((each) => this.row(each)),
            )
          : nothing
      }
      ${this.people?.length === 0 ? html`<p class="quiet">${this.t("noMatch")}</p>` : nothing}
      ${pager(this.site, this.trail, this.hasMore ? this.people?.at(-1)?.id : undefined, turn)}`;
  }

  private row(person: Person) {
    const lost = person.lost_cards.map((uid) => `${uid} (${this.t("lost")})`);
    const limits = [
      person.enabled ? "" : this.t("reason_disabled"),
      person.valid_from && this.t("fromWhen", { when: person.valid_from.replace("T", " ") }),
      person.valid_until && this.t("untilWhen", { when: person.valid_until.replace("T", " ") }),
      person.uses === null ? "" : this.t("usesLeft", { count: person.uses }),
    ];
    return [
      link(person.name, () => this.edit(person)),
      person.id,
      [...person.cards, ...lost].join(", ") || html`<span class="quiet">${this.t("noCard")}</span>`,
      chips(person.groups),
      limits.filter(Boolean).join(", "),
    ];
  }

  private edit(what: People["editing"]): void {
    this.editing = what;
  }

  private dialog() {
    const closed = () => {
      this.editing = undefined;
      this.reload();
    };
    if (this.editing === "import") {
      return html`<tapgate-import .site=${this.site} kind="people" @closed=${closed}></tapgate-import>`;
    }
    return this.editing
      ? html`<tapgate-person .site=${this.site} .record=${this.editing} .groups=${this.groups} @closed=${closed}></tapgate-person>`
      : nothing;
  }

  /** In the form that the import reads. */
  private async download(): Promise<void> {
    const people = await this.site.all<Person>(
      "person/list",
      "people",
      given({ search: this.search, group: this.group }),
    );
    const rows = people.map((each) => [
      ...[
        each.id,
        each.name,
        uidCell(...each.cards),
        uidCell(...each.lost_cards),
        each.groups.join("; "),
      ],
      ...[new Plain(each.valid_from), new Plain(each.valid_until), each.enabled, each.uses],
    ]);
    download("people", COLUMNS, rows);
  }
}
