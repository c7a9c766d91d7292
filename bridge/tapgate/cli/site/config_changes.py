"""What the `site` commands share: they change the config's files, and have the bridge reload."""

import itertools
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate.cli.request import OfflineError, connect
from tapgate.common.errors import TapgateError
from tapgate.config import values
from tapgate.config.document import Document
from tapgate.config.editing import replace_file
from tapgate.config.settings import Config

_RELOAD_TIMEOUT_SECONDS = 60


def require_other_bridge(settings: Config, typed: str) -> None:
    """Raise TapgateError unless the text can be the id of a bridge other than the config's."""
    try:
        values.identifier(typed)
    except vol.Invalid as invalid:
        raise TapgateError(f"{typed!r} is not the `id` of a bridge: {invalid.msg}") from invalid
    if typed == settings.id:
        raise TapgateError(f"'{typed}' is this bridge's own id. Each bridge needs another.")


def is_running_here(settings: Config) -> bool:
    """Return whether the bridge is on the broker. Raises if it runs with another config file."""
    try:
        with connect(settings):
            pass
    except OfflineError:
        return False
    if settings.is_for_commands_only or not settings.data_dir.exists():
        raise TapgateError(
            f"'{settings.id}' runs with another config, which this must change. Run it there."
        )
    return True


def reload_bridge(settings: Config, *, is_running: bool) -> None:
    if not is_running:
        print(f"'{settings.id}' is not running. The change holds once it has been started.")
        return
    try:
        with connect(settings) as bridge:
            bridge.call("bridge/reload", {}, _RELOAD_TIMEOUT_SECONDS)
    except TapgateError as error:
        raise TapgateError(
            f"The config has been changed, but restart the bridge. {error}"
        ) from error


def site_section(config: Path) -> dict[str, Any]:
    """Return the `site` of a valid config, as it was typed."""
    document: Any = Document(config).value
    return dict(document.get("site") or {})


def secret_file_of(config: Path, entry: dict[str, Any] | None) -> Path | None:
    """Return the file that holds the `secret` of an entry, if it is beside the config."""
    secret = (entry or {}).get("secret")
    name = secret.get("file") if isinstance(secret, dict) else None
    return config.with_name(name) if name and Path(name).name == name else None


def unused_secret_file(config: Path, stem: str) -> Path:
    numbered = (f"{stem}-{number}" for number in itertools.count(2))
    paths = (config.with_name(f"{name}.secret") for name in itertools.chain([stem], numbered))
    return next(path for path in paths if not path.exists())


def write_secret_file(path: Path, secret: str, config: Path) -> None:
    try:
        replace_file(path, f"{secret}\n", owner_like=config)
    except OSError as error:
        raise TapgateError(f"Cannot write {path}: {error.strerror}.") from error
