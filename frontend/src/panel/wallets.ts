/**
 * The panel's Wallets page: the ledger of top-ups and payments, by wallet, card and date.
 *
 * A wallet is a balance that is kept on each card. The bridge gives amounts in minor units, such as
 * cents, and the wallet's `decimals` says where the point goes. The page changes nothing.
 */

import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { withoutEmpty } from "./bridge-client";
import { type CsvCell, downloadCsv, TrustedText, uidCell } from "./csv";
import type { Cell, Row } from "./rows";
import type { Person } from "./types";
import { View } from "./view";
import {
  downloadButton,
  emptyState,
  hint,
  inputField,
  namedOptions,
  type Option,
  selectField,
  table,
} from "./widgets";

const MAX_SHOWN_ENTRIES = 200;
const UID_PATTERN = /^([0-9a-f]{2}[ :-]?){4,10}$/i;
const TABLE_COLUMNS = ["time", "card", "wallet", "change", "amount", "balance", "reader"] as const;
const CSV_COLUMNS = [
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

@customElement("tapgate-wallets")
export class WalletsPage extends View {
  @state() private filters = { wallet: "", uid: "", from: "", to: "" };
  /** The ledger's matching entries, newest first. */
  @state() private entries?: Row[];
  /** The holder of the card in the filter. */
  @state() private holder?: Person;

  protected override readonly reloadOnEvents = /^wallet_/;

  protected override async load() {
    const { client } = this;
    const isFirstLoad = !this.entries;
    if (isFirstLoad && !this.filters.from) {
      const today = await client.today();
      // The user may have chosen a date while the bridge was being asked.
      this.filters = { ...this.filters, from: this.filters.from || today };
    }
    const { uid } = this.filters;
    // A half-typed UID leaves the list as it is.
    if (uid && !UID_PATTERN.test(uid)) return undefined;
    const filters = withoutEmpty(this.filters);
    const entries = await client.listAll("wallet/ledger", "entries", filters, "entry");
    const holders = uid ? await client.listAll<Person>("person/list", "people", { uid }) : [];
    return () => {
      this.entries = entries.reverse();
      this.holder = holders[0];
      this.actionError = "";
    };
  }

  protected override render() {
    if (!this.client.bridge.wallets.length) {
      return emptyState("wallet-outline", this.t("noWallets"), this.t("noWalletsAdvice"));
    }
    return html`<div class="stack">
      ${this.renderError()}
      ${this.renderToolbar()}
      ${this.holder ? html`<h2>${this.holder.name}</h2>` : nothing}
      ${this.entries ? this.renderEntries(this.entries) : nothing}
    </div>`;
  }

  private renderToolbar() {
    const setter = (name: keyof WalletsPage["filters"]) => (value: string) => {
      this.filters = { ...this.filters, [name]: value.trim() };
      this.reloadSoon();
    };
    const { wallet, from, to } = this.filters;
    const wallets: Option[] = [["", this.t("all")], ...namedOptions(this.client.bridge.wallets)];
    const entries = this.entries ?? [];
    return html`<div class="bar">
      ${selectField(this.t("wallet"), "wallet", wallet, wallets, setter("wallet"))}
      ${inputField(this.t("card"), "uid", "", { placeholder: "302D6303", onChange: setter("uid") })}
      ${inputField(this.t("from"), "from", from, { type: "date", onChange: setter("from") })}
      ${inputField(this.t("to"), "to", to, { type: "date", onChange: setter("to") })}
      <span class="gap"></span>
      ${entries.length ? downloadButton(this.client, () => this.download(entries)) : nothing}
    </div>`;
  }

  private renderEntries(entries: Row[]) {
    if (!entries.length) {
      return emptyState("wallet-outline", this.t("noRows"), this.t("noEntriesAdvice"));
    }
    const header = TABLE_COLUMNS.map((key) => this.t(key));
    const rows = entries.slice(0, MAX_SHOWN_ENTRIES).map((entry) => this.tableRow(entry));
    return html`${table(header, rows)}
      ${entries.length > MAX_SHOWN_ENTRIES ? hint(this.t("downloadForAll")) : nothing}`;
  }

  private tableRow(entry: Row): Cell[] {
    const { client } = this;
    const { decimals, unit } = this.walletOf(entry);
    const formatMoney = (minorUnits: Cell) => {
      const amount = toMajorUnits(minorUnits, decimals);
      return amount === null ? "" : `${amount.toFixed(decimals)} ${unit ?? ""}`;
    };
    let operation = client.translateTerm("operation", entry.operation);
    if (entry.state !== "applied") operation += ` (${client.translateTerm("state", entry.state)})`;
    return [
      client.formatter.timestamp(String(entry.time)),
      entry.uid,
      client.nameOf("wallets", entry.wallet),
      operation,
      formatMoney(entry.amount),
      formatMoney(entry.balance),
      client.nameOf("readers", entry.reader),
    ];
  }

  /** Returns an entry's wallet. One that the bridge no longer has is shown in minor units. */
  private walletOf(entry: Row): { decimals: number; unit: string | null } {
    const wallet = this.client.bridge.wallets.find(({ id }) => id === entry.wallet);
    return wallet ?? { decimals: 0, unit: "" };
  }

  private download(entries: Row[]): void {
    const oldestFirst = [...entries].reverse();
    const rows = oldestFirst.map((entry) => this.csvRow(entry));
    downloadCsv("ledger", CSV_COLUMNS, rows);
  }

  private csvRow(entry: Row): CsvCell[] {
    const { decimals, unit } = this.walletOf(entry);
    return [
      entry.entry,
      new TrustedText(this.client.formatter.timestamp(String(entry.time))),
      entry.wallet,
      uidCell(String(entry.uid)),
      entry.reader,
      entry.operation,
      entry.state,
      toMajorUnits(entry.amount, decimals),
      toMajorUnits(entry.balance, decimals),
      unit,
    ];
  }
}

function toMajorUnits(minorUnits: Cell, decimals: number): number | null {
  return typeof minorUnits === "number" ? minorUnits / 10 ** decimals : null;
}
