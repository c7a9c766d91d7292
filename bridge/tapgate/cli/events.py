"""An event as a line on the terminal."""

import contextlib
from collections.abc import Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Any

from tapgate.cli.terminal import printable

if TYPE_CHECKING:
    from tapgate.config.settings import Config

_TIMES = {"time", "starts", "ends", "from", "to", "latest"}
_AMOUNTS = ("amount", "expected", "balance")
_WALLET_DETAILS = ("wallet", "operation", "amount", "expected", "state", "balance")
_SHOWN_APART = {"type", "bridge", "seq", "time", "uid", "card_type", "groups", "reason", "name"}
_SHOWN_APART |= {"status", "lesson_name", "sig"}
_MARKS = {"random_uid": "random UID", "unrecorded": "unrecorded", "erased": "erased"}
_MARKS |= {"passback": "passback", "paused": "paused", "backlog": "backlog"}


def describe_event(sent: Mapping[str, Any], config: "Config", *, is_backlog: bool = False) -> str:
    event = _as_people_read_it(sent, config)
    source = next((key for key in ("door", "room") if key in event), "reader")
    parts = [f"{event['uid']!s:14}"] if "uid" in event else []
    parts += [
        str(event[key]) for key in ("card_type", "reason", "status", "name") if event.get(key)
    ]
    rest = (key for key in event if key not in {*_SHOWN_APART, *_MARKS, source})
    for key in _WALLET_DETAILS if "wallet" in event else rest:
        if (value := event.get(key)) is not None:
            parts.append(f"(tag {value})" if key == "tag_id" else f"{key} {_plain(value)}")
    marks = [
        f"({text})" for key, text in _MARKS.items() if {**event, "backlog": is_backlog}.get(key)
    ]
    head = f"{event.get('time')}  {event.get(source, '')!s:10}  {event.get('type')!s:12}"
    return printable(" ".join(["  ".join([head, *parts]).rstrip(), *marks]))


def _as_people_read_it(event: Mapping[str, Any], config: "Config") -> dict[str, Any]:
    """With local times, and amounts in their wallet's unit."""
    shown = dict(event)
    for key in _TIMES & event.keys():
        with contextlib.suppress(ValueError, TypeError, OverflowError):
            if (moment := datetime.fromisoformat(event[key])).tzinfo:
                shown[key] = f"{moment.astimezone(config.timezone):%F %T}"
    for wallet in (each for each in config.wallets if each.id == event.get("wallet")):
        shown |= {key: wallet.show(event[key]) for key in _AMOUNTS if type(event.get(key)) is int}
    return shown


def _plain(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key} {_plain(each)}" for key, each in value.items()) or "none"
    if isinstance(value, list):
        return ", ".join(map(_plain, value)) or "none"
    return "none" if value is None else str(value)
