"""Formats an event as one line of text, for `tapgate watch`, `log` and `demo`.

A line has the time, the source and the type in columns. The card and the person follow, then the
event's other fields by name, and then its flags in parentheses. Anyone may have published the
event, so nothing here relies on a field being present or having the right type.
"""

import contextlib
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from tapgate.cli.terminal import printable
from tapgate.config.settings import Config

_TIME_FIELDS = ("time", "starts", "ends", "from", "to", "latest")
_AMOUNT_FIELDS = ("amount", "expected", "balance")

_UNLABELLED_FIELDS = ("card_type", "reason", "status", "name")
"""Only the values of these are shown."""
_WALLET_FIELDS = ("wallet", "operation", "amount", "expected", "state", "balance")
"""A wallet's event shows these by name, and none of its other fields."""
_FLAG_LABELS = {
    "random_uid": "random UID",
    "unrecorded": "unrecorded",
    "erased": "erased",
    "passback": "passback",
    "paused": "paused",
    "backlog": "backlog",
}
_COLUMN_FIELDS = ("time", "type", "uid")
_HIDDEN_FIELDS = ("bridge", "seq", "groups", "lesson_name", "sig")
_NOT_SHOWN_BY_NAME = {*_COLUMN_FIELDS, *_UNLABELLED_FIELDS, *_FLAG_LABELS, *_HIDDEN_FIELDS}


def describe_event(event: Mapping[str, Any], config: Config, *, is_backlog: bool = False) -> str:
    """Return a line that is safe to print. `is_backlog` says that it came on a backlog topic."""
    fields = _localise(event, config)
    fields["backlog"] = is_backlog
    source_field = _source_field(fields)

    parts = [
        str(fields.get("time")),
        f"{fields.get(source_field, '')!s:10}",
        f"{fields.get('type')!s:12}",
    ]
    if "uid" in fields:
        parts.append(f"{fields['uid']!s:14}")
    parts += [str(fields[name]) for name in _UNLABELLED_FIELDS if fields.get(name)]
    parts += _named_details(fields, source_field)

    line = "  ".join(parts).rstrip()
    for name, label in _FLAG_LABELS.items():
        if fields.get(name):
            line += f" ({label})"
    return printable(line)


def _localise(event: Mapping[str, Any], config: Config) -> dict[str, Any]:
    """Return a copy with times in the config's time zone, and amounts in their wallet's unit."""
    fields = dict(event)
    for name in _TIME_FIELDS:
        with contextlib.suppress(KeyError, ValueError, TypeError, OverflowError):
            moment = datetime.fromisoformat(event[name])
            if moment.tzinfo:
                fields[name] = f"{moment.astimezone(config.timezone):%F %T}"
    for wallet in config.wallets:
        if wallet.id != event.get("wallet"):
            continue
        for name in _AMOUNT_FIELDS:
            if type(event.get(name)) is int:
                fields[name] = wallet.format_with_unit(event[name])
    return fields


def _source_field(fields: Mapping[str, Any]) -> str:
    """Return the name of the field that says where the event happened."""
    if "door" in fields:
        return "door"
    if "room" in fields:
        return "room"
    return "reader"


def _named_details(fields: Mapping[str, Any], source_field: str) -> list[str]:
    if "wallet" in fields:
        names = list(_WALLET_FIELDS)
    else:
        names = [name for name in fields if name not in _NOT_SHOWN_BY_NAME and name != source_field]
    details = []
    for name in names:
        value = fields.get(name)
        if value is None:
            continue
        details.append(f"(tag {value})" if name == "tag_id" else f"{name} {_format_value(value)}")
    return details


def _format_value(value: object) -> str:
    if isinstance(value, dict):
        members = [f"{name} {_format_value(member)}" for name, member in value.items()]
        return "; ".join(members) or "none"
    if isinstance(value, list):
        return ", ".join(map(_format_value, value)) or "none"
    return "none" if value is None else str(value)
