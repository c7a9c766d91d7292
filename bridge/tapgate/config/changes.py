"""What a reload finds between the old config and the new."""

import os
from dataclasses import fields, replace
from itertools import product

from tapgate.common.errors import TapgateError
from tapgate.config.settings import Config
from tapgate.readers.settings import ReaderSettings


def require_reloadable(old: Config, new: Config) -> None:
    for key, is_same in (
        ("id", old.id == new.id),
        ("data_dir", old.data_dir.resolve() == new.data_dir.resolve()),
        ("mqtt.base_topic", old.mqtt.base_topic == new.mqtt.base_topic),
    ):
        if not is_same:
            raise TapgateError(f"Another `{key}` needs a restart.")
    for before, reader in product((each for each in old.readers if each.relay_leds), new.readers):
        is_same = before.id == reader.id or _module(before) == _module(reader)
        if is_same and (freed := set(before.relay_leds) - set(reader.relay_leds)):
            raise TapgateError(
                f"The pin '{min(freed)}' of '{reader.id}' would be an LED again, and could unlock "
                "its door. Unwire the relay, and then restart."
            )


def _module(reader: ReaderSettings) -> tuple[str, int]:
    return os.path.realpath(reader.port), reader.address


def changed_keys(old: Config, new: Config) -> list[str]:
    """Those at the top of the file."""
    before, after = _by_key(old), _by_key(new)
    return sorted(key for key in after if before[key] != after[key])


def outdates_waiting_requests(old: Config, new: Config) -> bool:
    """Whether one that waits for a card might now be refused, or do something else."""
    allowed = {reader.id: set(reader.allowed) for reader in new.readers}
    staying = (reader for reader in old.readers if reader.id in allowed)
    return (
        bool({"secret", "secrets", "keys", "wallets"} & set(changed_keys(old, new)))
        or old.required != new.required
        or any(set(reader.allowed) - allowed[reader.id] for reader in staying)
    )


def _by_key(config: Config) -> dict[str, object]:
    values = {each.name: getattr(config, each.name) for each in fields(Config)}
    del values["required"], values["signers"], values["retention_days"]
    return values | {
        "journal": config.retention_days,
        "secret": config.signer,
        "secrets": config.signers[1:],
        "readers": [replace(each, relay_leds=(), requires=()) for each in config.readers],
    }
