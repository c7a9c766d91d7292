"""esp-rfid's user backup: JSON, with a `list` of one card each, and its rights to four relays."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from tapgate.access.people import LONGEST_ID, checked_name
from tapgate.importing.findings import DOOR_GROUP, Entry, FileError, Findings
from tapgate.importing.options import Options
from tapgate.importing.rows import read_cards

_RELAYS = ("acctype", "acctype2", "acctype3", "acctype4")
_DISABLED, _ALWAYS, _ADMIN = 0, 1, 99
_LOST_ZEROS = (
    "Older versions of esp-rfid leave out the zero of a byte like 0B, and it cannot be put back. "
    "Give `--skip-bad-cards`, and enrol those cards again."
)


def read_backup(
    text: str,
    options: Options,
    doors: Mapping[str, str],
    findings: Findings,
    counted: Callable[[Iterable[Any]], Iterable[Any]],
) -> None:
    try:
        backup = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError(f"This is not valid JSON: {error}.") from error
    if backup.get("type") != "esp-rfid-userbackup" or not isinstance(backup.get("list"), list):
        raise FileError("The only JSON that can be imported is esp-rfid's backup of user data.")
    if not options.doors and len(doors) == 1:
        options = replace(options, doors=tuple(doors))
    findings.note("esp-rfid's opening hours are not in its backup. Give the groups a schedule.")
    for row, user in enumerate(counted(backup["list"]), 1):
        try:
            if not isinstance(user, dict):
                raise ValueError("expected an object.")
            entry = _entry(row, user, options, findings)
        except ValueError as error:
            findings.problems.append((row, str(error)))
            continue
        if entry.fields["cards"] or "name" in entry.fields:
            findings.entries.append(entry)
        else:
            findings.notes.append((row, "Left out, as it has neither a name nor a card."))


def _entry(row: int, user: dict[str, Any], options: Options, findings: Findings) -> Entry:
    try:
        cards = read_cards(str(user.get("uid") or "?"), row, options, findings)
    except ValueError as error:
        findings.note(_LOST_ZEROS)
        raise ValueError(f"uid: {error}") from error
    rights = [_number(user, key) or _DISABLED for key in _RELAYS]
    if set(rights) - {_DISABLED, _ALWAYS, _ADMIN}:
        raise ValueError("acctype: expected 0, 1 or 99.")
    groups = [_group(relay, options, findings) for relay, right in enumerate(rights) if right]
    fields = {"cards": tuple(cards), "groups": tuple(groups), "enabled": any(rights)}
    if (name := str(user.get("username") or user.get("user") or "").strip()) not in (
        "",
        "undefined",
    ):
        fields["name"] = checked_name(name)
    if user.get("pincode"):
        findings.note(
            "Tapgate's readers have no keypad, so a card with a PIN will open without it."
        )
    start, end = _number(user, "validsince"), _number(user, "validuntil")
    if _ADMIN in rights:  # Its administrators never expire.
        start = end = None
    fields |= {"valid_from": _time(start or None), "valid_until": _time(end)}
    return Entry(row, fields, keeps_other_groups=True)


def _group(relay: int, options: Options, findings: Findings) -> str:
    door = options.doors[relay] if relay < len(options.doors) else None
    group = (DOOR_GROUP + (door or f"relay-{relay + 1}"))[:LONGEST_ID]
    findings.door_groups[group] = door
    return group


def _number(user: Mapping[str, Any], key: str) -> int | None:
    if (value := user.get(key)) in (None, ""):
        return None
    if not str(value).isdecimal() or int(value) >= 2**32:
        raise ValueError(f"{key}: expected a whole number, not {str(value)[:40]!r}.")
    return int(value)


def _time(seconds: int | None) -> str | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC).isoformat()
