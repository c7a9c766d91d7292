"""`run` and `check`."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.serve import serve


def run(
    config: ConfigPath = DEFAULT_CONFIG,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Record the bytes on each line, with keys masked."),
    ] = None,
) -> None:
    """Run the bridge until SIGTERM or Ctrl-C. SIGHUP reloads the config."""
    serve(config, trace)


def check(config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Validate the config, and show how it was understood."""
    from tapgate.access.settings import DoorSettings
    from tapgate.cards.keys import FACTORY
    from tapgate.config.load import load_config
    from tapgate.config.security_warnings import security_warnings
    from tapgate.readers.ports import is_remote

    settings = load_config(config, check_ports=True)
    broker = settings.mqtt
    print(f"{config} is valid.")
    print(f"Bridge {settings.id}" + (f" ({settings.name})" if settings.name else ""))
    print(f"Journal in {settings.data_dir}, kept for {settings.retention_days} days")
    backups, at = settings.backups, "{:02}:{:02}".format(*divmod(settings.backups.minute, 60))
    daily = f"Backups at {at} in {backups.folder}, keeping {backups.keep}"
    print(daily if backups.keep else "No daily backups")
    if settings.metrics:
        print(f"Metrics on {settings.metrics.host}, port {settings.metrics.port}")
    print(
        f"Broker {broker.address}{' with TLS' if broker.tls else ''}"
        f"{' and a login' if broker.username else ''}, topics {broker.base_topic}/{settings.id}/"
    )
    uses = [f"Secret {s.name}: {', '.join(sorted(s.verbs or ['all']))}" for s in settings.signers]
    print("\n".join(uses) or "No secret: the broker alone decides who may send requests")
    for reader in settings.readers:
        chosen = reader.differences()
        where = f"{chosen.pop('model')} on {chosen.pop('port')}"
        if not is_remote(reader.port) and not Path(reader.port).exists():
            where += " (not there now)"
        if "cards" in chosen:
            chosen["cards"] = " and ".join(reader.cards)
        print(", ".join([f"Reader {reader.id}: {where}", *(f"{k} {v}" for k, v in chosen.items())]))
    for door in settings.doors:
        plain = DoorSettings(door.id, door.id)
        names = (each.name for each in dataclasses.fields(door))
        shown = [
            f"{name} {_shown(value)}"
            for name in names
            if (value := getattr(door, name)) != getattr(plain, name) or name == "unlock_seconds"
        ]
        print(f"Door {door.id}: {', '.join(shown + ['no output'] * (not door.output))}")
    for room in settings.rooms:
        print(f"Room {room.id}: {_shown(room)[1:-1].partition(', ')[2]}")
    for key in (each for each in settings.keys.values() if each is not FACTORY):
        parts = [f"{k.type}{'' if k.slot is None else f' in slot {k.slot}'}" for k in key.classic]
        parts += [name for name in ("aes", "password") if getattr(key, name)]
        print(f"Key {key.name}: {', '.join(parts)}")
    for wallet in settings.wallets:
        caps = {"balance": wallet.max_balance, "debit": wallet.max_debit}
        limits = "".join(f", {name} up to {wallet.show(cap)}" for name, cap in caps.items() if cap)
        print(
            f"Wallet {wallet.id}: blocks {wallet.block} and {wallet.backup_block}, "
            f"key {wallet.key.name}, in steps of {wallet.show(1)}{limits}"
        )
    for weakness in security_warnings(settings):
        print(f"Warning: {weakness}")


def _shown(value: object) -> str:
    from tapgate.access.settings import TopicOutput
    from tapgate.door_io.topics import printable_payload

    if isinstance(value, TopicOutput):
        unlock, lock = printable_payload(value.unlock), printable_payload(value.lock)
        return f"(topic {value.topic}, unlock {unlock}, lock {lock})"
    if isinstance(value, tuple):
        return " or ".join(map(str, value))
    if dataclasses.is_dataclass(value):
        parts = ((each.name, getattr(value, each.name)) for each in dataclasses.fields(value))
        given = (f"{k} {_shown(v)}" for k, v in parts if v not in (None, ()) and v is not False)
        return f"({', '.join(given)})"
    return f"{value:g}" if isinstance(value, float) else str(value)
