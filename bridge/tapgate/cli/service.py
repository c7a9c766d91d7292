"""`tapgate service`: prints a systemd unit for this installation, and prepares for it.

The command creates the data and backup folders, and warns about what works in a shell but would
fail in the service. It does not install the unit. `systemd_unit` has the unit's text.
"""

import os
import pwd
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.systemd_unit import render_unit
from tapgate.common.errors import TapgateError
from tapgate.config.document import Document
from tapgate.config.load import load_config
from tapgate.config.settings import Config

_ROOT_UID = 0


def service(
    config: ConfigPath = DEFAULT_CONFIG,
    user: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The service's user. By default the config's owner."),
    ] = None,
) -> None:
    """Print a systemd unit that runs this installation with this config."""
    settings = load_config(config)
    account = _find_account(user, config)
    unit = render_unit(settings, config.absolute(), account.pw_name)
    # The service may write only inside these folders, so it could not create them itself.
    _create_folder(settings.data_dir, account, parents=True)
    # The parent of the backups' folder may be missing because its disk is not mounted.
    _create_folder(settings.backups.folder, account, parents=False)
    print(unit)
    for warning in _warnings(config, settings, account):
        print(f"Warning: {warning}", file=sys.stderr)


def _find_account(user: str | None, config: Path) -> pwd.struct_passwd:
    try:
        return pwd.getpwnam(user) if user else pwd.getpwuid(config.stat().st_uid)
    except KeyError as error:
        fault = f"There is no user {user!r}" if user else f"The owner of {config} has no name"
        raise TapgateError(f"{fault}. Name one with --user.") from error


def _create_folder(folder: Path, owner: pwd.struct_passwd, *, parents: bool) -> None:
    if folder.is_dir():
        return
    try:
        folder.mkdir(0o750, parents=parents)
        if os.geteuid() == _ROOT_UID:
            os.chown(folder, owner.pw_uid, owner.pw_gid)
    except OSError as error:
        advice = "" if folder.parent.exists() else f" Mount or make {folder.parent}."
        raise TapgateError(f"Cannot make {folder}: {error.strerror}.{advice}") from error


def _warnings(config: Path, settings: Config, account: pwd.struct_passwd) -> Iterator[str]:
    if _uses_environment_variable(Document(config).value):
        yield "a service has none of your variables. Keep secrets in files, with {file: PATH}."
    if account.pw_uid not in (_ROOT_UID, settings.data_dir.stat().st_uid):
        yield (
            f"{settings.data_dir} is another user's. Give it and the secrets' files to the "
            f"service, with `sudo chown -R {account.pw_name}`."
        )


def _uses_environment_variable(section: object) -> bool:
    """Return whether a section of the config's YAML has an `{env: NAME}` at any depth."""
    if not isinstance(section, dict):
        return False
    if isinstance(section.get("env"), str):
        return True
    return any(_uses_environment_variable(value) for value in section.values())
