"""Validates the config's `journal`, `backups` and `metrics` sections.

`backups` and `metrics` may each be `true` or `false` in place of a mapping of settings.
"""

import contextlib
import ipaddress
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate.access.schedule import parse_minute
from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.config.settings import MetricsSettings
from tapgate.store.backup.daily import BackupSettings
from tapgate.store.files import BACKUPS


def parse_journal(section: object) -> dict[str, Any]:
    """Return the journal's settings as keyword arguments for `Config`."""
    fields = Fields({"retention_days": values.whole_number(1, 36_500)})
    return fields({} if section is None else section)


def parse_backups(section: object, folder: Path, data_dir: Path) -> BackupSettings:
    if isinstance(section, str):  # The loader gives `true` and `false` as text.
        is_enabled = _is_switched_on(section, "`keep`, `at` and `folder`")
        section = {} if is_enabled else {"keep": "0"}  # Keeping none turns backups off.
    given = backup_fields(folder)({} if section is None else section)
    if "at" in given:
        given["minute"] = given.pop("at")
    given.setdefault("folder", data_dir / BACKUPS)
    return BackupSettings(**given)


def backup_fields(folder: Path) -> Fields:
    return Fields(
        {
            "keep": values.whole_number(0, 10_000),
            "at": _minute_of_day,
            "folder": values.folder_from(folder),
        }
    )


def parse_metrics(section: object) -> MetricsSettings | None:
    """Return where to serve metrics, or None if they are turned off."""
    if section is None or isinstance(section, str):
        return MetricsSettings() if _is_switched_on(section, "`host` and `port`") else None
    return MetricsSettings(**metrics_fields()(section))


def metrics_fields() -> Fields:
    return Fields({"host": _listen_address, "port": values.whole_number(1, 65535)})


def _is_switched_on(section: object, section_keys: str) -> bool:
    """Read a section that is a flag. The error offers `section_keys` as the other choice."""
    try:
        return values.flag(section)
    except vol.Invalid:
        raise vol.Invalid(f"expected true, false, or {section_keys}.") from None


def _minute_of_day(value: object) -> int:
    try:
        return parse_minute(values.word(value)) % MINUTES_PER_DAY  # 24:00 is 00:00.
    except ValueError as error:
        raise vol.Invalid(str(error)) from error


def _listen_address(value: object) -> str:
    typed = values.word(value).strip("[]")
    if typed.lower() == "localhost":
        return "127.0.0.1"
    with contextlib.suppress(ValueError):
        return str(ipaddress.ip_address(typed))
    raise vol.Invalid("expected an address of this machine, or 0.0.0.0 for all.")
