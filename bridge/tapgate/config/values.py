"""Validators that turn what was typed into a value.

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

ID_RULE = "up to 64 lower-case letters, digits, _ and -"
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_MOST_SECRET_BYTES = 65_535


def text(value: object) -> str:
    if value is None or value == "":
        raise vol.Invalid("has no value. Give it one, or remove the line.")
    if not isinstance(value, str):
        raise vol.Invalid("expected one value. Put quotes round one that starts with [ or {.")
    return value


def word(value: object) -> str:
    """Text in which spaces at either end cannot have been meant."""
    return text(text(value).strip())


def words(value: object) -> list[str]:
    """A list, or words with commas between them."""
    return [word(each) for each in (value if isinstance(value, list) else word(value).split(","))]


def identifier(value: object) -> str:
    typed = text(value)
    if not re.fullmatch(r"[a-z0-9_-]{1,64}", typed):
        raise vol.Invalid(f"an id has {ID_RULE}, like front_door. A `name` may be anything.")
    return typed


def entries(
    section: object, make: Callable[[str, object, list[EntryT]], EntryT], expected: str
) -> list[EntryT]:
    """A section with an id for each entry. `make` also gets the entries before that one."""
    if not isinstance(section, dict) or not section:
        raise vol.Invalid(expected)
    made: list[EntryT] = []
    errors: list[vol.Invalid] = []
    for entry_id, entry in section.items():
        try:
            made.append(make(identifier(entry_id), entry, made))
        except vol.Invalid as invalid:
            invalid.prepend([entry_id])
            errors += getattr(invalid, "errors", [invalid])
    if errors:
        raise vol.MultipleInvalid(errors)
    return made


def flag(value: object) -> bool:
    if (typed := word(value).lower()) not in _FLAGS:
        raise vol.Invalid("expected true or false.")
    return _FLAGS[typed]


def whole(least: int, most: int) -> Callable[[object], int]:
    def validate(value: object) -> int:
        typed = word(value)
        if not re.fullmatch(r"[0-9]{1,18}", typed) or not least <= int(typed) <= most:
            raise vol.Invalid(f"expected a whole number from {least} to {most}.")
        return int(typed)

    return validate


def number(least: float, most: float) -> Callable[[object], float]:
    def validate(value: object) -> float:
        typed = word(value)
        if not re.fullmatch(r"[0-9]*\.?[0-9]+", typed) or not least <= float(typed) <= most:
            raise vol.Invalid(f"expected a number from {least} to {most}, like 1.5.")
        return float(typed)

    return validate


def address(value: object) -> int:
    typed = word(value).lower()
    # The manuals print addresses in hex, as 0010.
    if re.fullmatch(r"0+[1-9][0-9]{1,4}", typed):
        raise vol.Invalid(f"could be hex or decimal. Write 0x{typed} or {int(typed)}.")
    if re.fullmatch(r"0x[0-9a-f]{1,4}|[0-9]{1,5}", typed):
        found = int(typed, 16 if "x" in typed else 10)
        if found < 0xFFFF:
            return found
    raise vol.Invalid("expected 0 to 65534, or 0x0000 to 0xFFFE.")


def one_of(names: Collection[str]) -> Callable[[object], str]:
    def validate(value: object) -> str:
        typed = word(value)
        if typed.lower() not in names:
            raise vol.Invalid(f"is not known. {suggest(typed, names)}")
        return typed.lower()

    return validate


def timezone(value: object) -> zoneinfo.ZoneInfo:
    typed = word(value)
    try:
        return zoneinfo.ZoneInfo(typed)
    except (LookupError, ValueError, OSError):
        names = zoneinfo.available_timezones()
    advice = suggest(typed, names) if names else "Install the tzdata package."
    if not advice.startswith(("Did", "Install")):
        cities = sorted(name for name in names if name.lower().endswith(f"/{typed.lower()}"))
        advice = f"Did you mean '{cities[0]}'?" if cities else "Write it like Europe/Madrid."
    raise vol.Invalid(f"is not a time zone. {advice}")


def folder_from(folder: Path) -> Callable[[object], Path]:
    def validate(value: object) -> Path:
        path = path_from(folder)(value)
        with contextlib.suppress(OSError):
            if path.is_file():
                raise vol.Invalid(f"expected a folder, but {path} is a file.")
        return path

    return validate


def path_from(folder: Path) -> Callable[[object], Path]:
    def validate(value: object) -> Path:
        try:
            return folder / Path(word(value)).expanduser()
        except RuntimeError as error:
            raise vol.Invalid("starts with the ~ of a user who does not exist.") from error

    return validate


def file_from(folder: Path) -> Callable[[object], Path]:
    """A file that must exist. The error omits the path, which may be a secret pasted by mistake."""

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
    """The secret itself, `{env: NAME}` or `{file: PATH}`."""
    source = Fields({"env": word, "file": file_from(folder)})

    def validate(value: object) -> str:
        if not isinstance(value, dict):
            secret = text(value)
        elif len(value) != 1 or None in value.values():
            raise vol.Invalid("expected {env: NAME}, {file: PATH}, or the secret in quotes.")
        else:
            given = source(value)
            secret = _from_file(given["file"]) if "file" in given else _from_env(given["env"])
        if UNREADABLE in secret or len(secret.encode()) > _MOST_SECRET_BYTES:
            raise vol.Invalid("is not a line of text in UTF-8.")
        return secret

    return validate


def _from_env(name: str) -> str:
    if not (secret := os.environb.get(name.encode())):
        raise vol.Invalid("the environment variable that it names is not set.")
    return secret.decode(errors="replace")


def _from_file(path: Path) -> str:
    try:
        with path.open("rb") as file:
            lines = decode(file.read(2 * _MOST_SECRET_BYTES)).split("\n")
    except OSError as error:
        raise vol.Invalid(f"cannot read {path}: {error.strerror}.") from error
    while len(lines) > 1 and not lines[-1].strip():
        lines.pop()
    if not (secret := "\n".join(lines)):
        raise vol.Invalid(f"{path} is empty.")
    return secret
