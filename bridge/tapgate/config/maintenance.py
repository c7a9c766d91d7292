"""The `journal`, `backups` and `metrics` sections."""

import contextlib
import ipaddress
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate.access.schedule import parse_minute
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.config.settings import MetricsSettings
from tapgate.store.backup.daily import BackupSettings
from tapgate.store.files import BACKUPS


def journal_section(section: object) -> dict[str, Any]:
    return Fields({"retention_days": values.whole(1, 36_500)})({} if section is None else section)


def backups_section(section: object, folder: Path, data_dir: Path) -> BackupSettings:
    if isinstance(section, str):
        section = {} if _switch(section, "`keep`, `at` and `folder`") else {"keep": "0"}
    given = backup_fields(folder)({} if section is None else section)
    if "at" in given:
        given["minute"] = given.pop("at")
    return BackupSettings(**{"folder": data_dir / BACKUPS, **given})


def backup_fields(folder: Path) -> Fields:
    return Fields(
        {"keep": values.whole(0, 10_000), "at": _minute, "folder": values.folder_from(folder)}
    )


def metrics_section(section: object) -> MetricsSettings | None:
    if section is None or isinstance(section, str):
        return MetricsSettings() if _switch(section, "`host` and `port`") else None
    return MetricsSettings(**metrics_fields()(section))


def metrics_fields() -> Fields:
    return Fields({"host": _own_address, "port": values.whole(1, 65535)})


def _switch(section: object, keys: str) -> bool:
    try:
        return values.flag(section)
    except vol.Invalid:
        raise vol.Invalid(f"expected true, false, or {keys}.") from None


def _minute(value: object) -> int:
    try:
        return parse_minute(values.word(value)) % (24 * 60)
    except ValueError as error:
        raise vol.Invalid(str(error)) from error


def _own_address(value: object) -> str:
    typed = values.word(value).strip("[]")
    with contextlib.suppress(ValueError):
        return str(ipaddress.ip_address("127.0.0.1" if typed.lower() == "localhost" else typed))
    raise vol.Invalid("expected an address of this machine, or 0.0.0.0 for all.")
