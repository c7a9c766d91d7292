"""`wallet`. Amounts here are in the wallet's unit."""

import os
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cards.classic import LARGEST_VALUE
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import CardUid, ConfigPath, Day, FirstDay, ReaderId, WaitSeconds, given
from tapgate.cli.output import check_new, print_table, write_csv
from tapgate.cli.request import connected, send
from tapgate.cli.terminal import printable
from tapgate.cli.verb_commands import add_verb
from tapgate.common.errors import TapgateError, configured
from tapgate.common.spreadsheet_cells import text_cell, uid_cell
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.wallet.settings import WalletSettings, format_amount, parse_amount

app = typer.Typer(name="wallet", help="Money on cards, through the running bridge.")

WalletId = Annotated[str, typer.Argument(help="A wallet's id in the config.")]
Amount = Annotated[str, typer.Argument(help="In the wallet's unit, such as 2.50.")]
RequestId = Annotated[
    str | None,
    typer.Option("--id", metavar="ID", help="With the id of an earlier try, it is not done twice."),
]

_COLUMNS = [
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
]


@app.command()
def init(
    reader: ReaderId,
    wallet: WalletId,
    amount: Amount = "0",
    force: Annotated[bool, typer.Option("--force", help="Replace what is in its blocks.")] = False,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    request_id: RequestId = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Make a wallet on a card."""
    card = given(reader=reader, uid=uid, wait=wait, force=force)
    _move("init", config, wallet, amount, request_id, card)


@app.command()
def balance(
    reader: ReaderId,
    wallet: WalletId,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Show what is on a card."""
    settings = load_config(config)
    request = given(reader=reader, wallet=wallet, uid=uid, wait=wait)
    _show(_wallet(settings, wallet), send(settings, "wallet/balance", request))


def _add_movement(operation: str, summary: str) -> None:
    @app.command(operation, help=summary)
    def move(
        reader: ReaderId,
        wallet: WalletId,
        amount: Amount,
        uid: CardUid = None,
        wait: WaitSeconds = 0,
        request_id: RequestId = None,
        config: ConfigPath = DEFAULT_CONFIG,
    ) -> None:
        _move(
            operation, config, wallet, amount, request_id, given(reader=reader, uid=uid, wait=wait)
        )


_add_movement("credit", "Put money on a card.")
_add_movement("debit", "Take money from a card.")
add_verb(app, "wallet/transaction", "transaction")
add_verb(app, "card/cancel", "cancel")


@app.command()
def ledger(
    wallet: Annotated[str | None, typer.Option(metavar="ID", help="Only this wallet.")] = None,
    uid: CardUid = None,
    first: FirstDay = None,
    to: Day = None,
    csv_file: Annotated[
        Path | None,
        typer.Option("--csv", "-o", metavar="FILE", help="Write a new CSV file instead."),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """List every change of a balance, oldest first."""
    settings = load_config(config)
    if csv_file:
        check_new(csv_file)
    request = given(wallet=wallet, uid=uid, to=to, **{"from": first})
    with connected(settings) as bridge:
        entries = bridge.listed("wallet/ledger", "entries", request, key="entry")
        rows = [_row(settings, entry) for entry in entries]
    if csv_file:
        _write_csv(csv_file, rows)
    else:
        print_table(_COLUMNS, [[row[column] for column in _COLUMNS] for row in rows])


def _move(
    operation: str,
    config: Path,
    wallet: str,
    amount: str,
    request_id: str | None,
    card: dict[str, object],
) -> None:
    settings = load_config(config)
    about = _wallet(settings, wallet)
    try:
        minor_units = parse_amount(amount, about.decimals)
    except ValueError as error:
        raise TapgateError(f"amount: {error}") from error
    if minor_units > LARGEST_VALUE or not (minor_units or operation == "init"):
        raise TapgateError(f"amount: expected {about.show(1)} to {about.show(LARGEST_VALUE)}.")
    request_id = request_id or f"cli-{os.urandom(8).hex()}"
    print(f"Request {request_id}")
    request = card | {"id": request_id, "wallet": wallet, "amount": minor_units}
    _show(about, send(settings, f"wallet/{operation}", request))


def _wallet(settings: Config, wallet: str) -> WalletSettings:
    return configured("wallet", wallet, {each.id: each for each in settings.wallets})


def _show(wallet: WalletSettings, data: Mapping[str, Any]) -> None:
    print(printable(f"Card {data['uid']} has {wallet.show(data['balance'])}."))


def _row(settings: Config, entry: dict[str, Any]) -> dict[str, Any]:
    """The amounts of a wallet that has left the config stay in minor units."""
    wallet = next((each for each in settings.wallets if each.id == entry["wallet"]), None)
    decimals, unit = (wallet.decimals, wallet.unit or "") if wallet else (0, "minor units")
    amounts = {
        name: "" if entry[name] is None else format_amount(entry[name], decimals)
        for name in ("amount", "balance")
    }
    when = datetime.fromisoformat(entry["time"]).astimezone(settings.timezone)
    request_id = "" if entry["request_id"] is None else entry["request_id"]
    return entry | amounts | {"time": f"{when:%F %T}", "unit": unit, "request_id": request_id}


def _write_csv(file: Path, rows: list[dict[str, Any]]) -> None:
    def cells(row: dict[str, Any]) -> list[object]:
        texts = {name: text_cell(row[name]) for name in ("wallet", "reader", "unit", "request_id")}
        return [(row | texts | {"uid": uid_cell(row["uid"])})[column] for column in _COLUMNS]

    write_csv(file, [_COLUMNS, *map(cells, rows)])
    print(f"Wrote {len(rows)} entries to {file}.")
