"""`tapgate site add`, `remove`, `leave` and `promote`, which change who is part of a site."""

import contextlib
import secrets
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.site.config_changes import (
    is_running_here,
    reload_bridge,
    require_other_bridge,
    secret_file_of,
    site_section,
    unused_secret_file,
    write_secret_file,
)
from tapgate.common.errors import TapgateError, configured
from tapgate.config.editing import ConfigEdit
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client
from tapgate.mqtt.topics import ONLINE
from tapgate.store.lockdown_file import read_lockdown

MemberId = Annotated[str, typer.Argument(help="The `id` in the other bridge's config.")]


def add(
    member: MemberId,
    new_secret: Annotated[
        bool, typer.Option("--new-secret", help="Replace the secret of a bridge that is a member.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """On the hub: add a member, and print the secret that it joins with."""
    settings = load_config(config)
    _require_no_member(settings)
    require_other_bridge(settings, member)
    entry = _members(config).get(member)
    if entry and not new_secret:
        raise TapgateError(
            f"'{member}' is a member already. With --new-secret it gets another secret, and is cut "
            "off until it has joined again."
        )
    is_running = is_running_here(settings)
    secret = secrets.token_hex(32)
    file = secret_file_of(config, entry) or unused_secret_file(config, member)
    edit = ConfigEdit(config, ("site", "members", member), {"secret": {"file": file.name}})
    write_secret_file(file, secret, config)
    edit.save()
    print(f"Added '{member}' to {config}, with its secret in {file}.")
    print(f"On '{member}', run `tapgate site join {settings.id}`, and paste this secret:")
    print(secret)
    reload_bridge(settings, is_running=is_running)


def remove(member: MemberId, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """On the hub: stop serving a member, and delete its secret. It keeps the copy that it has."""
    settings = load_config(config)
    _require_no_member(settings)
    entry = configured("member", member, _members(config))
    _change_site(config, settings, ("site", "members", member), None, [entry])
    print(f"'{member}' gets no more changes. To use it alone, run `tapgate site leave` there.")


def leave(config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Work alone again. The bridge keeps the roster that it has, and may change it."""
    settings = load_config(config)
    if not settings.site:
        raise TapgateError(f"'{settings.id}' is not part of a site.")
    if not settings.readers:
        raise TapgateError(f"'{settings.id}' has no readers, so it has nothing to do alone.")
    members = _members(config)
    _change_site(config, settings, ("site",), None, [site_section(config), *members.values()])
    print(f"'{settings.id}' works alone, with the roster that it had.")
    if read_lockdown(settings.data_dir).is_on:
        print("It is still in lockdown. `tapgate door lockdown --end` ends that.")
    if settings.hub:
        print(f"On the hub, run `tapgate site remove {settings.id}`.")
    elif members:
        print(f"These bridges have no hub now: {', '.join(members)}.")


def promote(
    force: Annotated[
        bool, typer.Option("--force", help="Do so although the hub is running.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """On a member whose hub is gone for good: become the hub, with this copy of the roster."""
    from tapgate.site.joining.contents import read_own_roster

    settings = load_config(config)
    if not settings.hub:
        raise TapgateError(f"'{settings.id}' is not a member of a site.")
    membership = read_own_roster(settings.data_dir, settings.hub)[1]
    if not (membership and membership.is_copied):
        raise TapgateError(f"'{settings.id}' has no copy of the roster of '{settings.hub}' yet.")
    if not force and _is_hub_online(settings):
        raise TapgateError(f"The hub '{settings.hub}' is running. Stop it first, or add --force.")
    _change_site(config, settings, ("site",), {"members": {}}, [site_section(config)])
    print(f"'{settings.id}' is now the hub. Make sure that '{settings.hub}' stays switched off.")
    print("For each other member, run `tapgate site add` here, and `tapgate site join` there.")


def _is_hub_online(settings: Config) -> bool:
    with Client(settings.mqtt, str(settings.hub)) as client:
        client.fetch_retained(client.topics.status)
        return client.retained.get(client.topics.status) == ONLINE


def _require_no_member(settings: Config) -> None:
    if settings.hub:
        raise TapgateError(f"'{settings.id}' is a member. Run this on its hub, '{settings.hub}'.")


def _members(config: Path) -> dict[str, Any]:
    return dict(site_section(config).get("members") or {})


def _change_site(
    config: Path,
    settings: Config,
    keys: tuple[str, ...],
    value: dict[str, Any] | None,
    dropped_entries: list[dict[str, Any]],
) -> None:
    """Edit the config, delete the secrets of the entries that it no longer has, and reload."""
    is_running = is_running_here(settings)
    ConfigEdit(config, keys, value).save()
    for entry in dropped_entries:
        if file := secret_file_of(config, entry):
            with contextlib.suppress(OSError):
                file.unlink()
    reload_bridge(settings, is_running=is_running)
