"""Reads people from the user backup of esp-rfid, another access control system.

The backup is JSON with a `list` of users. Each has one card, and an access type for each of four
relays. The right to a relay becomes membership of a door group, which opens the door that the
import's option `doors` gives for that relay.
"""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

from tapgate.access.people import MAX_ID_LENGTH, checked_name
from tapgate.importing.card_numbers import CardFormat, read_cards
from tapgate.importing.findings import (
    DOOR_GROUP_PREFIX,
    NO_KEYPAD_NOTE,
    Entry,
    FileError,
    Findings,
)
from tapgate.importing.job import Job
from tapgate.importing.limits import excerpt

# The keys of a user's access type for each relay, and the values that those may have.
_ACCESS_TYPE_KEYS = ("acctype", "acctype2", "acctype3", "acctype4")
_DISABLED = 0
_ALWAYS = 1
_ADMIN = 99

_NO_OPENING_HOURS_NOTE = (
    "esp-rfid's opening hours are not in its backup. Give the groups a schedule."
)
_LOST_ZEROS_NOTE = (
    "Older versions of esp-rfid leave out the zero of a byte like 0B, and it cannot be put back. "
    "Those cards must be enrolled again."
)


def read_backup(text: str, job: Job) -> None:
    """Add an entry or a problem to the job's findings for each user. Raises FileError."""
    users = _parse_users(text)
    findings = job.findings
    relay_doors = job.options.doors
    if not relay_doors and job.doors.only_id:
        relay_doors = (job.doors.only_id,)
    findings.add_general_note(_NO_OPENING_HOURS_NOTE)
    for row, user in enumerate(job.track_progress("checking", users), start=1):
        try:
            entry = _read_user(user, row, relay_doors, job)
        except ValueError as error:
            findings.add_problem(row, str(error))
            continue
        if not entry:
            continue
        if entry.fields["cards"] or "name" in entry.fields:
            findings.entries.append(entry)
        else:
            findings.add_note(row, "Left out, as it has neither a name nor a card.")


def _parse_users(text: str) -> list[object]:
    """`text` must start with a brace, so that any valid JSON is an object."""
    try:
        backup = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError(f"This is not valid JSON: {error}.") from error
    users = backup.get("list")
    if backup.get("type") != "esp-rfid-userbackup" or not isinstance(users, list):
        raise FileError("The only JSON that can be imported is esp-rfid's backup of user data.")
    return users


def _read_user(user: object, row: int, relay_doors: Sequence[str], job: Job) -> Entry | None:
    """Return None if the card is bad, which becomes a problem. Raises ValueError otherwise."""
    if not isinstance(user, dict):
        raise ValueError("expected an object.")
    findings = job.findings
    try:
        # A missing UID is read as "?", so that it counts as a bad card and not as none.
        cell = str(user.get("uid") or "?")
        card_format = CardFormat(job.options.cards)
        cards = read_cards(cell, row, card_format, findings, skips_bad=job.options.skip_bad_cards)
    except ValueError as error:
        findings.add_general_note(_LOST_ZEROS_NOTE, "skip_bad_cards")
        findings.add_error(row, error, "uid")
        return None

    access_types = [_whole_number(user, key) or _DISABLED for key in _ACCESS_TYPE_KEYS]
    if set(access_types) - {_DISABLED, _ALWAYS, _ADMIN}:
        raise ValueError("acctype: expected 0, 1 or 99.")
    relays = [relay for relay, access_type in enumerate(access_types) if access_type != _DISABLED]
    groups = [_register_door_group(relay, relay_doors, findings) for relay in relays]
    fields = {"cards": tuple(cards), "groups": tuple(groups), "enabled": bool(relays)}

    name = str(user.get("username") or user.get("user") or "").strip()
    if name not in ("", "undefined"):
        fields["name"] = checked_name(name)
    if user.get("pincode"):
        findings.add_general_note(NO_KEYPAD_NOTE)
    fields |= _validity(user, is_admin=_ADMIN in access_types)
    return Entry(row, fields, keeps_other_groups=True)


def _register_door_group(relay: int, relay_doors: Sequence[str], findings: Findings) -> str:
    """Return the id of a relay's door group. If the relay has no door, the group opens none."""
    door = relay_doors[relay] if relay < len(relay_doors) else None
    group = (DOOR_GROUP_PREFIX + (door or f"relay-{relay + 1}"))[:MAX_ID_LENGTH]
    findings.door_groups[group] = door
    return group


def _validity(user: Mapping[str, Any], *, is_admin: bool) -> dict[str, str | None]:
    """Return `valid_from` and `valid_until`. In esp-rfid, an administrator never expires."""
    start = _whole_number(user, "validsince") or None
    end = _whole_number(user, "validuntil")  # Here 0 is kept: such a user has expired.
    if is_admin:
        return {"valid_from": None, "valid_until": None}
    return {"valid_from": _iso_time(start), "valid_until": _iso_time(end)}


def _whole_number(user: Mapping[str, Any], key: str) -> int | None:
    value: Any = user.get(key)
    if value in (None, ""):
        return None
    if not str(value).isdecimal() or int(value) >= 2**32:
        raise ValueError(f"{key}: expected a whole number, not {excerpt(str(value))!r}.")
    return int(value)


def _iso_time(seconds: int | None) -> str | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC).isoformat()
