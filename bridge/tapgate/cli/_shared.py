"""What several commands share."""

import contextlib
import signal
from collections.abc import Iterator, Mapping
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli._serve import CONFIG_VARIABLE

ConfigPath = Annotated[
    Path,
    typer.Option("--config", "-c", envvar=CONFIG_VARIABLE, metavar="FILE", help="The config file."),
]
ReaderId = Annotated[str, typer.Argument(help="A reader's id in the config.")]
CardUid = Annotated[str | None, typer.Option("--uid", metavar="UID", help="Only this card.")]
WaitSeconds = Annotated[
    float, typer.Option("--wait", min=0, max=600, metavar="SECONDS", help="Wait for a card.")
]


def given(**arguments: object) -> dict[str, object]:
    return {name: value for name, value in arguments.items() if value is not None}


@contextlib.contextmanager
def until_interrupted() -> Iterator[None]:
    """End the block quietly on Ctrl-C, SIGTERM or a closed terminal, and let it clean up."""
    endings = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        endings.append(signal.SIGHUP)

    def interrupt(*_: object) -> None:
        for ending in endings:
            signal.signal(ending, signal.SIG_IGN)
        raise KeyboardInterrupt

    for ending in endings:
        signal.signal(ending, interrupt)
    with contextlib.suppress(KeyboardInterrupt):
        yield


def printable(value: object) -> str:
    """Text from the broker, without anything that would steer a terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in str(value))


def describe_event(event: Mapping[str, Any], is_backlog: bool, zone: tzinfo | None) -> str:
    when = event.get("time")
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        when = f"{datetime.fromisoformat(event.get('time', '')).astimezone(zone):%F %T}"
    marks = {"random UID": event.get("random_uid"), "unrecorded": event.get("unrecorded")}
    notes = [f"({mark})" for mark, is_set in (marks | {"backlog": is_backlog}).items() if is_set]
    source, kind = str(event.get("reader", "")), str(event.get("type"))
    card = f"{event.get('uid', '')!s:14}  {event.get('card_type', '')}"
    if "wallet" in event:
        details = ("wallet", "operation", "amount", "expected", "state", "balance")
        card = "  ".join(
            [card.rstrip().ljust(14), *(f"{k} {event[k]}" for k in details if k in event)]
        )
    elif "tag_id" in event:
        notes.append(f"(tag {event['tag_id']})")
    return printable(" ".join([f"{when}  {source:10}  {kind:12}  {card}", *notes]))
