/** The ledger of the wallets, by card and date. */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { download, Plain, uidCell } from "./csv";
import { given } from "./site";
import type { Person, Row } from "./types";
import { View } from "./view";
import { button, choice, empty, field, table } from "./widgets";

const SHOWN_ROWS = 200;
const UID = /^([0-9a-f]{2}[ :-]?){4,10}$/i;

@customElement("tapgate-wallets")
export class Wallets extends View {
  @state() private filters = { wallet: "", uid: "", from: "", to: "" };
  @state() private entries?: Row[];
  @state() private holder?: Person;

  protected override readonly follows = /^wallet_/;

  protected override async load() {
    if (!this.entries && !this.filters.from) {
      const today = await this.site.today();
      this.filters = { ...this.filters, from: this.filters.from || today };
    }
    const { uid } = this.filters;
    if (uid && !UID.test(uid)) return undefined;
    const entries = await this.site.all("wallet/ledger", "entries", given(this.filters), "entry");
    const holders = uid ? await this.site.all<Person>("person/list", "people", { uid }) : [];
    return () => {
      [this.entries, this.holder, this.error] = [entries.reverse(), holders[0], ""];
    };
  }

  protected override render() {
    const { wallets } = this.site.bridge;
    if (!wallets.length)
      return empty("wallet-outline", this.t("noWallets"), this.t("noWalletsAdvice"));
    const set = (name: string) => (value: string) => {
      this.filters = { ...this.filters, [name]: value.trim() };
      this.reloadSoon();
    };
    const { wallet, from, to } = this.filters;
    const options = wallets.map((each) => [each.id, each.name] as const);
    const header = [
      this.t("time"),
      this.t("card"),
      this.t("wallet"),
      this.t("change"),
      this.t("amount"),
      this.t("balance"),
      this.t("reader"),
    ];
    const entries = this.entries ?? [];
    return html`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${choice(this.t("wallet"), "wallet", wallet, [["", this.t("all")], ...options], set("wallet"))}
        ${field(this.t("card"), "uid", "", { hint: "302D6303", onChange: set("uid") })}
        ${field(this.t("from"), "from", from, { type: "date", onChange: set("from") })}
        ${field(this.t("to"), "to", to, { type: "date", onChange: set("to") })}
        <span class="gap"></span>
        ${entries.length ? button(this.t("download"), "download", () => this.download(entries)) : nothing}
      </div>
      ${this.holder ? html`<h2>${this.holder.name}</h2>` : nothing}
      ${
        entries.length
          ? table(
              header,
              entries.slice(0, SHOWN_ROWS).map((each) => this.row(each)),
            )
          : nothing
      }
      ${entries.length > SHOWN_ROWS ? html`<p class="quiet">${this.t("downloadForAll")}</p>` : nothing}
      ${this.entries?.length === 0 ? empty("wallet-outline", this.t("noRows"), this.t("noEntriesAdvice")) : nothing}
    </div>`;
  }

  private row(entry: Row) {
    const { decimals, unit } = this.walletOf(entry);
    const money = (minor: unknown) =>
      typeof minor === "number"
        ? `${(minor / 10 ** decimals).toFixed(decimals)} ${unit ?? ""}`
        : "";
    const state = entry.state === "applied" ? "" : ` (${this.site.word("state", entry.state)})`;
    return [
      this.site.clock.stamp(String(entry.time)),
      entry.uid,
      this.site.nameOf("wallets", entry.wallet),
      this.site.word("operation", entry.operation) + state,
      money(entry.amount),
      money(entry.balance),
      this.site.nameOf("readers", entry.reader),
    ];
  }

  private walletOf(entry: Row) {
    return (
      this.site.bridge.wallets.find((each) => each.id === entry.wallet) ?? { decimals: 0, unit: "" }
    );
  }

  private download(entries: Row[]): void {
    const header = [
      "entry",
      "time",
      "wallet",
      "uid",
      "reader",
      "operation",
      "state",
      "amount",
      "balance",
      "unit",
    ];
    const row = (each: Row) => {
      const { decimals, unit } = this.walletOf(each);
      const amounts = [each.amount, each.balance].map((minor) =>
        typeof minor === "number" ? minor / 10 ** decimals : null,
      );
      const when = this.site.clock.stamp(String(each.time));
      return [
        each.entry,
        new Plain(when),
        each.wallet,
        uidCell(String(each.uid)),
        each.reader,
        each.operation,
        each.state,
        ...amounts,
        unit,
      ];
    };
    download("ledger", header, [...entries].reverse().map(row));
  }
}
