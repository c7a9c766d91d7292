"""An event as a line on the terminal."""

import contextlib
from collections.abc import Mapping
from datetime import datetime, tzinfo
from typing import Any

from tapgate.cli._terminal import printable

_WALLET_DETAILS = ("wallet", "operation", "amount", "expected", "state", "balance")
_SHOWN_APART = {"type", "bridge", "seq", "time", "uid", "card_type", "groups", "reason", "name"}
_SHOWN_APART |= {"status", "lesson_name", "sig"}
_MARKS = {"random_uid": "random UID", "unrecorded": "unrecorded", "erased": "erased"}
_MARKS |= {"passback": "passback", "paused": "paused", "backlog": "backlog"}


def describe_event(event: Mapping[str, Any], is_backlog: bool, zone: tzinfo | None) -> str:
    when = event.get("time")
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        when = f"{datetime.fromisoformat(event.get('time', '')).astimezone(zone):%F %T}"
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
    head = f"{when}  {event.get(source, '')!s:10}  {event.get('type')!s:12}"
    return printable(" ".join(["  ".join([head, *parts]).rstrip(), *marks]))


def _plain(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key} {_plain(each)}" for key, each in value.items()) or "none"
    if isinstance(value, list):
        return ", ".join(map(_plain, value)) or "none"
    return "none" if value is None else str(value)
