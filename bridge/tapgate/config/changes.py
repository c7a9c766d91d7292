"""Compares the running config with a new one, to decide what a reload may and must do."""

import os
from dataclasses import fields, replace
from itertools import product

from tapgate.common.errors import TapgateError
from tapgate.config.settings import Config
from tapgate.readers.settings import ReaderSettings

# A request that waits for a card was checked and prepared with what these sections say.
_SECTIONS_USED_BY_REQUESTS = frozenset({"secret", "secrets", "keys", "wallets"})


def require_reloadable(old: Config, new: Config) -> None:
    """Raise TapgateError if the change needs a restart."""
    is_unchanged = {
        "id": old.id == new.id,
        "data_dir": old.data_dir.resolve() == new.data_dir.resolve(),
        "mqtt.base_topic": old.mqtt.base_topic == new.mqtt.base_topic,
    }
    for key, is_same in is_unchanged.items():
        if not is_same:
            raise TapgateError(f"Another `{key}` needs a restart.")
    _require_relay_pins_kept(old, new)


def changed_keys(old: Config, new: Config) -> list[str]:
    """Return the file's top-level keys whose settings differ, for the `config_reloaded` event."""
    before = _settings_by_file_key(old)
    after = _settings_by_file_key(new)
    return sorted(key for key in after if before[key] != after[key])


def outdates_waiting_requests(old: Config, new: Config) -> bool:
    """Return whether a request that waits for a card might now be refused, or act differently."""
    if _SECTIONS_USED_BY_REQUESTS.intersection(changed_keys(old, new)) or old.hub != new.hub:
        return True
    return old.required != new.required or _reader_lost_permission(old, new)


def _require_relay_pins_kept(old: Config, new: Config) -> None:
    """Refuse to make an LED of a pin that has driven a relay, which may still be wired to it."""
    with_relays = [reader for reader in old.readers if reader.relay_leds]
    for before, after in product(with_relays, new.readers):
        if before.id != after.id and _module_of(before) != _module_of(after):
            continue
        freed_pins = set(before.relay_leds) - set(after.relay_leds)
        if freed_pins:
            raise TapgateError(
                f"The pin '{min(freed_pins)}' of '{after.id}' would be an LED again, and could "
                "unlock its door. Unwire the relay, and then restart."
            )


def _module_of(reader: ReaderSettings) -> tuple[str, int]:
    """Identify the hardware, which stays the same when its reader gets another id."""
    return os.path.realpath(reader.port), reader.address


def _reader_lost_permission(old: Config, new: Config) -> bool:
    """Return whether a reader that is in both configs has had an `allow_` setting turned off."""
    now_allowed = {reader.id: set(reader.permissions) for reader in new.readers}
    kept_readers = [reader for reader in old.readers if reader.id in now_allowed]
    return any(set(reader.permissions) - now_allowed[reader.id] for reader in kept_readers)


def _settings_by_file_key(config: Config) -> dict[str, object]:
    settings = {field.name: getattr(config, field.name) for field in fields(Config)}
    # These fields are not named like their keys in the file.
    settings["journal"] = settings.pop("retention_days")
    del settings["signers"]
    settings["secret"] = config.signer
    settings["secrets"] = config.signers[1:]
    # These follow from `doors` and `rooms`, and a change is reported under those keys only.
    del settings["required"]
    settings["readers"] = [replace(each, relay_leds=(), requires=()) for each in config.readers]
    return settings
