"""`tapgate check`: validates the config file, and prints a summary of it without any secret.

Doors and rooms are printed by the field names of their settings dataclasses, so renaming such a
field changes this command's output.
"""

import dataclasses
from pathlib import Path
from typing import Any

from tapgate.access.settings import DoorSettings, TopicOutput
from tapgate.attendance.settings import RoomSettings
from tapgate.cards.keys import FACTORY, NamedKey
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.config.load import load_config
from tapgate.config.security_warnings import security_warnings
from tapgate.config.settings import Config
from tapgate.door_io.topics import printable_payload
from tapgate.readers.ports import is_remote
from tapgate.readers.settings import ReaderSettings
from tapgate.site.settings import HubSettings
from tapgate.wallet.settings import WalletSettings


def check(config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Validate the config, and show how it was understood."""
    settings = load_config(config, check_ports=True)
    print(f"{config} is valid.")
    _print_bridge(settings)
    _print_broker_and_secrets(settings)
    _print_site(settings)
    for reader in settings.readers:
        print(f"Reader {reader.id}: {_describe_reader(reader)}")
    for door in settings.doors:
        print(f"Door {door.id}: {_describe_door(door)}")
    for room in settings.rooms:
        print(f"Room {room.id}: {_describe_room(room)}")
    for key in settings.keys.values():
        if key is not FACTORY:
            print(f"Key {key.name}: {_describe_key(key)}")
    for wallet in settings.wallets:
        print(f"Wallet {wallet.id}: {_describe_wallet(wallet)}")
    for warning in security_warnings(settings):
        print(f"Warning: {warning}")


def _print_bridge(settings: Config) -> None:
    name = f" ({settings.name})" if settings.name else ""
    print(f"Bridge {settings.id}{name}")
    print(f"Journal in {settings.data_dir}, kept for {settings.retention_days} days")
    backups = settings.backups
    if backups.keep:
        hour, minute = divmod(backups.minute, 60)
        print(f"Backups at {hour:02}:{minute:02} in {backups.folder}, keeping {backups.keep}")
    else:
        print("No daily backups")
    if settings.metrics:
        print(f"Metrics on {settings.metrics.host}, port {settings.metrics.port}")


def _print_broker_and_secrets(settings: Config) -> None:
    broker = settings.mqtt
    tls = " with TLS" if broker.tls else ""
    login = " and a login" if broker.username else ""
    print(f"Broker {broker.address}{tls}{login}, topics {broker.base_topic}/{settings.id}/")
    for signer in settings.signers:
        verbs = ", ".join(sorted(signer.verbs)) if signer.verbs else "all"
        print(f"Secret {signer.name}: {verbs}")
    if not settings.signers:
        print("No secret: the broker alone decides who may send requests")


def _print_site(settings: Config) -> None:
    if isinstance(settings.site, HubSettings):
        print(f"Hub of a site with the members: {', '.join(settings.site.secrets) or 'none yet'}")
    elif settings.hub:
        print(f"Member of the site whose hub is {settings.hub}")
    elif settings.is_for_commands_only:
        print("No readers: this config serves only for commands to a bridge that runs elsewhere")


def _describe_reader(reader: ReaderSettings) -> str:
    """Return the model, the port, and each setting that differs from its default."""
    changed = reader.to_config_entry()
    location = f"{changed.pop('model')} on {changed.pop('port')}"
    if not is_remote(reader.port) and not Path(reader.port).exists():
        location += " (not there now)"
    if "cards" in changed:
        changed["cards"] = " and ".join(reader.cards)
    details = [f"{name} {value}" for name, value in changed.items()]
    return ", ".join([location, *details])


def _describe_door(door: DoorSettings) -> str:
    """Return `unlock_seconds`, and each other setting that differs from its default."""
    defaults = DoorSettings(door.id, door.id)
    parts = []
    for field in dataclasses.fields(door):
        value = getattr(door, field.name)
        if field.name == "unlock_seconds" or value != getattr(defaults, field.name):
            parts.append(f"{field.name} {_format_value(value)}")
    if not door.output:
        parts.append("no output")
    return ", ".join(parts)


def _describe_room(room: RoomSettings) -> str:
    return _format_fields(room, leave_out="id")


def _describe_key(key: NamedKey) -> str:
    """Return which kinds of secret the key has, but never the secrets themselves."""
    parts = []
    for classic_key in key.classic:
        slot = "" if classic_key.slot is None else f" in slot {classic_key.slot}"
        parts.append(f"{classic_key.type}{slot}")
    if key.aes:
        parts.append("aes")
    if key.password:
        parts.append("password")
    return ", ".join(parts)


def _describe_wallet(wallet: WalletSettings) -> str:
    parts = [
        f"blocks {wallet.block} and {wallet.backup_block}",
        f"key {wallet.key.name}",
        f"in steps of {wallet.format_with_unit(1)}",
    ]
    if wallet.max_balance:
        parts.append(f"balance up to {wallet.format_with_unit(wallet.max_balance)}")
    if wallet.max_debit:
        parts.append(f"debit up to {wallet.format_with_unit(wallet.max_debit)}")
    return ", ".join(parts)


def _format_value(value: object) -> str:
    if isinstance(value, TopicOutput):
        unlock = printable_payload(value.unlock)
        lock = printable_payload(value.lock)
        return f"(topic {value.topic}, unlock {unlock}, lock {lock})"
    if isinstance(value, tuple):
        return " or ".join(map(str, value))
    if dataclasses.is_dataclass(value):
        return f"({_format_fields(value)})"
    if isinstance(value, float):
        return f"{value:g}"
    return str(value)


def _format_fields(settings: Any, leave_out: str | None = None) -> str:
    """Return the name and value of each field of a dataclass that is set. Zero counts as set."""
    parts = []
    for field in dataclasses.fields(settings):
        value = getattr(settings, field.name)
        is_set = value not in (None, ()) and value is not False
        if is_set and field.name != leave_out:
            parts.append(f"{field.name} {_format_value(value)}")
    return ", ".join(parts)
