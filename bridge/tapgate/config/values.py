"""Voluptuous validators that turn the text typed in a config into a value.

Each takes a string, list, dict or None from the parsed document, and returns the value or raises
`vol.Invalid`. Those that need parameters are functions which return the validator. In the ones
named `..._from`, `folder` is the config's folder, where relative paths start.

No error here repeats what was typed: after a missing comma or colon, any value may hold a secret.
"""

import contextlib
import os
import re
import zoneinfo
from collections.abc import Callable, Collection
from pathlib import Path
from typing import TypeVar

import voluptuous as vol

from tapgate.common.errors import suggest
from tapgate.common.text_encoding import UNREADABLE, decode
from tapgate.common.validation import Fields

EntryT = TypeVar("EntryT")

_ID_RULE = "up to 64 lower-case letters, digits, _ and -"
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_MAX_READER_ADDRESS = 0xFFFE
_MAX_SECRET_BYTES = 65_535  # The longest password that MQTT can carry.


def text(value: object) -> str:
    """Accept any text that is not empty, exactly as it was typed."""
    if value is None or value == "":
        raise vol.Invalid("has no value. Give it one, or remove the line.")
    if not isinstance(value, str):
        raise vol.Invalid("expected one value. Put quotes round one that starts with [ or {.")
    return value


def word(value: object) -> str:
    """Accept text in which spaces at either end cannot have been meant, and strip them."""
    stripped = text(value).strip()
    return text(stripped)


def words(value: object) -> list[str]:
    """Accept a YAML list of words, or one text with commas between them."""
    items = value if isinstance(value, list) else word(value).split(",")
    return [word(item) for item in items]


def identifier(value: object) -> str:
    """Accept the id of a bridge, reader, door or the like, which may become part of a topic."""
    typed = text(value)
    if not re.fullmatch(r"[a-z0-9_-]{1,64}", typed):
        raise vol.Invalid(f"an id has {_ID_RULE}, like front_door. A `name` may be anything.")
    return typed


def entries_by_id(
    section: object, parse_entry: Callable[[str, object, list[EntryT]], EntryT], shape_error: str
) -> list[EntryT]:
    """Parse a section that maps ids to entries, and raise the errors of all entries at once.

    `parse_entry` gets the id, the entry, and the valid entries before it, with which it may clash.
    `shape_error` is the message for a section that is empty or not a mapping.
    """
    if not isinstance(section, dict) or not section:
        raise vol.Invalid(shape_error)
    parsed: list[EntryT] = []
    errors: list[vol.Invalid] = []
    for entry_id, entry in section.items():
        try:
            parsed.append(parse_entry(identifier(entry_id), entry, parsed))
        except vol.Invalid as invalid:
            invalid.prepend([entry_id])
            errors += invalid.errors if isinstance(invalid, vol.MultipleInvalid) else [invalid]
    if errors:
        raise vol.MultipleInvalid(errors)
    return parsed


def flag(value: object) -> bool:
    typed = word(value).lower()
    if typed not in _FLAGS:
        raise vol.Invalid("expected true or false.")
    return _FLAGS[typed]


def whole_number(minimum: int, maximum: int) -> Callable[[object], int]:
    def validate(value: object) -> int:
        typed = word(value)
        if not re.fullmatch(r"[0-9]{1,18}", typed) or not minimum <= int(typed) <= maximum:
            raise vol.Invalid(f"expected a whole number from {minimum} to {maximum}.")
        return int(typed)

    return validate


def number(minimum: float, maximum: float) -> Callable[[object], float]:
    def validate(value: object) -> float:
        typed = word(value)
        if not re.fullmatch(r"[0-9]*\.?[0-9]+", typed) or not minimum <= float(typed) <= maximum:
            raise vol.Invalid(f"expected a number from {minimum} to {maximum}, like 1.5.")
        return float(typed)

    return validate


def address(value: object) -> int:
    """Accept a reader's address on its serial line, in decimal, or in hex after `0x`."""
    typed = word(value).lower()
    # The modules' manuals print addresses in hex, as 0010, so that spelling could mean 10 or 16.
    if re.fullmatch(r"0+[1-9][0-9]{1,4}", typed):
        raise vol.Invalid(f"could be hex or decimal. Write 0x{typed} or {int(typed)}.")
    if re.fullmatch(r"0x[0-9a-f]{1,4}|[0-9]{1,5}", typed):
        parsed = int(typed, 16 if typed.startswith("0x") else 10)
        if parsed <= _MAX_READER_ADDRESS:
            return parsed
    raise vol.Invalid("expected 0 to 65534, or 0x0000 to 0xFFFE.")


def one_of(names: Collection[str]) -> Callable[[object], str]:
    """Accept one of these lower-case names, typed in any case."""

    def validate(value: object) -> str:
        typed = word(value)
        if typed.lower() not in names:
            raise vol.Invalid(f"is not known. {suggest(typed, names)}")
        return typed.lower()

    return validate


def timezone(value: object) -> zoneinfo.ZoneInfo:
    typed = word(value)
    with contextlib.suppress(LookupError, ValueError, OSError):
        return zoneinfo.ZoneInfo(typed)
    raise vol.Invalid(f"is not a time zone. {_timezone_advice(typed)}")


def _timezone_advice(typed: str) -> str:
    names = zoneinfo.available_timezones()
    if not names:
        return "Install the tzdata package."
    suggestion = suggest(typed, names)
    if suggestion.startswith("Did you mean"):
        return suggestion
    # No name is near, and there are too many to list. Perhaps only the city was typed.
    same_city = sorted(name for name in names if name.lower().endswith(f"/{typed.lower()}"))
    if same_city:
        return f"Did you mean '{same_city[0]}'?"
    return "Write it like Europe/Madrid."


def path_from(folder: Path) -> Callable[[object], Path]:
    """Accept any path, and expand a leading `~`."""

    def validate(value: object) -> Path:
        try:
            return folder / Path(word(value)).expanduser()
        except RuntimeError as error:
            raise vol.Invalid("starts with the ~ of a user who does not exist.") from error

    return validate


def folder_from(folder: Path) -> Callable[[object], Path]:
    """Accept the path of a folder, which need not exist yet."""

    def validate(value: object) -> Path:
        path = path_from(folder)(value)
        with contextlib.suppress(OSError):
            if path.is_file():
                raise vol.Invalid(f"expected a folder, but {path} is a file.")
        return path

    return validate


def file_from(folder: Path) -> Callable[[object], Path]:
    """Accept the path of a file that exists.

    The error omits the path, which may be a secret that was pasted in its place.
    """

    def validate(value: object) -> Path:
        path = path_from(folder)(value)
        try:
            path.stat()
        except OSError as error:
            advice = f"A relative path starts in {folder}."
            raise vol.Invalid(f"cannot read that file: {error.strerror}. {advice}") from None
        return path

    return validate


def secret_from(folder: Path) -> Callable[[object], str]:
    """Accept a secret itself, or fetch it from where `{env: NAME}` or `{file: PATH}` says."""
    source_fields = Fields({"env": word, "file": file_from(folder)})

    def fetch(reference: dict[str, object]) -> str:
        if len(reference) != 1 or None in reference.values():
            raise vol.Invalid("expected {env: NAME}, {file: PATH}, or the secret in quotes.")
        source = source_fields(reference)
        if "file" in source:
            return _read_secret_file(source["file"])
        return _read_secret_variable(source["env"])

    def validate(value: object) -> str:
        secret = fetch(value) if isinstance(value, dict) else text(value)
        if UNREADABLE in secret or len(secret.encode()) > _MAX_SECRET_BYTES:
            raise vol.Invalid("is not a line of text in UTF-8.")
        return secret

    return validate


def _read_secret_variable(name: str) -> str:
    secret = os.environb.get(name.encode())
    if not secret:
        raise vol.Invalid("the environment variable that it names is not set.")
    return secret.decode(errors="replace")


def _read_secret_file(path: Path) -> str:
    """Return the file's text without its last line end and any blank lines after it."""
    try:
        with path.open("rb") as file:
            lines = decode(file.read(2 * _MAX_SECRET_BYTES)).split("\n")
    except OSError as error:
        raise vol.Invalid(f"cannot read {path}: {error.strerror}.") from error
    while len(lines) > 1 and not lines[-1].strip():
        lines.pop()
    secret = "\n".join(lines)
    if not secret:
        raise vol.Invalid(f"{path} is empty.")
    return secret
