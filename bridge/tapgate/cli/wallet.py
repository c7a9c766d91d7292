"""`tapgate wallet`: money on cards, by requests to the running bridge.

The user types and sees amounts in the wallet's unit, such as 2.50. Requests and responses have
whole minor units, such as 250. These commands convert with the wallet's `decimals` in the config.
"""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cards.classic import MAX_BLOCK_VALUE
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import CardUid, ConfigPath, FirstDay, LastDay, ReaderId, WaitSeconds
from tapgate.cli.output import require_new_file, write_csv
from tapgate.cli.parsing import date_range, without_none
from tapgate.cli.request import connect, new_request_id, send
from tapgate.cli.terminal import print_table, printable
from tapgate.cli.verb_commands import add_verb_command
from tapgate.common.errors import TapgateError, configured
from tapgate.common.spreadsheet_cells import text_cell, uid_cell
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.wallet.settings import WalletSettings, format_amount, parse_amount

app = typer.Typer(name="wallet", help="Manage money on cards, through the running bridge.")

WalletId = Annotated[str, typer.Argument(help="A wallet's id in the config.")]
Amount = Annotated[str, typer.Argument(help="In the wallet's unit, such as 2.50.")]
RequestId = Annotated[
    str | None,
    typer.Option(
        "--id", metavar="ID", help="The id of an earlier attempt, so that money moves only once."
    ),
]

_LEDGER_COLUMNS = (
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
    "request_id",
)
# Users choose the text in these columns, so it is escaped for spreadsheets.
_FREE_TEXT_COLUMNS = ("wallet", "reader", "unit", "request_id")


@app.command()
def init(
    reader: ReaderId,
    wallet: WalletId,
    amount: Amount = "0",
    force: Annotated[
        bool, typer.Option("--force", help="Overwrite whatever is in the wallet's blocks.")
    ] = False,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    request_id: RequestId = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Create a wallet on a card."""
    arguments = without_none(reader=reader, uid=uid, wait=wait, force=force)
    _run_transaction("init", config, wallet, amount, request_id, arguments)


@app.command()
def balance(
    reader: ReaderId,
    wallet: WalletId,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Show a card's balance."""
    settings = load_config(config)
    wallet_settings = _find_wallet(settings, wallet)
    request = without_none(reader=reader, wallet=wallet, uid=uid, wait=wait)
    _print_balance(wallet_settings, send(settings, "wallet/balance", request))


@app.command()
def credit(
    reader: ReaderId,
    wallet: WalletId,
    amount: Amount,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    request_id: RequestId = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Put money on a card."""
    arguments = without_none(reader=reader, uid=uid, wait=wait)
    _run_transaction("credit", config, wallet, amount, request_id, arguments)


@app.command()
def debit(
    reader: ReaderId,
    wallet: WalletId,
    amount: Amount,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    request_id: RequestId = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Take money from a card."""
    arguments = without_none(reader=reader, uid=uid, wait=wait)
    _run_transaction("debit", config, wallet, amount, request_id, arguments)


add_verb_command(app, "wallet/transaction")
add_verb_command(app, "card/cancel", name="cancel")


@app.command()
def ledger(
    wallet: Annotated[str | None, typer.Option(metavar="ID", help="Only this wallet.")] = None,
    uid: CardUid = None,
    first: FirstDay = None,
    to: LastDay = None,
    csv_file: Annotated[
        Path | None,
        typer.Option("--csv", "-o", metavar="FILE", help="Write a new CSV file instead."),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """List every change of a balance, oldest first."""
    settings = load_config(config)
    if csv_file:
        require_new_file(csv_file)
    request = without_none(wallet=wallet, uid=uid) | date_range(first, to)
    with connect(settings) as bridge:
        entries = bridge.list_all("wallet/ledger", "entries", request, cursor_field="entry")
        rows = [_format_entry(settings, entry) for entry in entries]
    if csv_file:
        write_csv(csv_file, [_LEDGER_COLUMNS, *map(_csv_cells, rows)])
        print(f"Wrote {len(rows)} entries to {csv_file}.")
    else:
        print_table(_LEDGER_COLUMNS, [_ledger_cells(row) for row in rows])


def _run_transaction(
    operation: str,
    config: Path,
    wallet_id: str,
    amount: str,
    request_id: str | None,
    arguments: Mapping[str, object],
) -> None:
    """Send `wallet/init`, `wallet/credit` or `wallet/debit`, and print the new balance."""
    settings = load_config(config)
    wallet = _find_wallet(settings, wallet_id)
    minor_units = _parse_minor_units(amount, wallet, may_be_zero=operation == "init")
    request_id = request_id or new_request_id()
    # The id is printed first. If no response comes, the user can try again safely with `--id`.
    print(f"Request {request_id}")
    request = {**arguments, "id": request_id, "wallet": wallet_id, "amount": minor_units}
    _print_balance(wallet, send(settings, f"wallet/{operation}", request))


def _parse_minor_units(amount: str, wallet: WalletSettings, *, may_be_zero: bool) -> int:
    try:
        minor_units = parse_amount(amount, wallet.decimals)
    except ValueError as error:
        raise TapgateError(f"amount: {error}") from error
    if minor_units > MAX_BLOCK_VALUE or (minor_units == 0 and not may_be_zero):
        largest = wallet.format_with_unit(MAX_BLOCK_VALUE)
        raise TapgateError(f"amount: expected {wallet.format_with_unit(1)} to {largest}.")
    return minor_units


def _find_wallet(settings: Config, wallet_id: str) -> WalletSettings:
    return configured("wallet", wallet_id, {wallet.id: wallet for wallet in settings.wallets})


def _print_balance(wallet: WalletSettings, result: Mapping[str, Any]) -> None:
    print(printable(f"Card {result['uid']} has {wallet.format_with_unit(result['balance'])}."))


def _format_entry(settings: Config, entry: Mapping[str, Any]) -> dict[str, Any]:
    """Return a ledger entry with its time in the local zone, and its amounts in its wallet's unit.

    The amounts of a wallet that is no longer in the config stay in minor units.
    """
    decimals = 0
    unit = "minor units"
    for wallet in settings.wallets:
        if wallet.id == entry["wallet"]:
            decimals = wallet.decimals
            unit = wallet.unit or ""

    local_time = datetime.fromisoformat(entry["time"]).astimezone(settings.timezone)
    row = {**entry, "time": f"{local_time:%F %T}", "unit": unit}
    for name in ("amount", "balance"):
        if entry[name] is not None:
            row[name] = format_amount(entry[name], decimals)
    return row


def _ledger_cells(row: Mapping[str, Any]) -> list[object]:
    return [row[column] for column in _LEDGER_COLUMNS]


def _csv_cells(row: Mapping[str, Any]) -> list[object]:
    escaped = {column: text_cell(row[column]) for column in _FREE_TEXT_COLUMNS}
    return _ledger_cells({**row, **escaped, "uid": uid_cell(row["uid"])})
