"""Reading a config file."""

from pathlib import Path

import voluptuous as vol

from tapgate.common.validation import Fields, problems
from tapgate.config import values
from tapgate.config.broker import broker_section
from tapgate.config.document import Document
from tapgate.config.doors import doors_section, fitted
from tapgate.config.errors import ConfigError
from tapgate.config.keys import keys_section
from tapgate.config.maintenance import backups_section, journal_section, metrics_section
from tapgate.config.readers import readers_section
from tapgate.config.requirements import required_by_reader, with_proofs
from tapgate.config.rooms import rooms_section
from tapgate.config.secrets import secret_from, secrets_section
from tapgate.config.settings import Config
from tapgate.config.wallets import wallets_section
from tapgate.readers.errors import PortError
from tapgate.readers.ports import check_permission


def load_config(path: Path, *, check_ports: bool = False) -> Config:
    """Raises TapgateError, with every mistake that it can find."""
    document = Document(path)
    try:
        given = config_fields(folder := path.absolute().parent)(document.value)
        # These need keys, readers or the data folder, so they are looked at once those are known.
        later = {
            "wallets": lambda section: wallets_section(section, given["keys"]),
            "doors": lambda section: doors_section(section, folder, given["readers"]),
            "rooms": lambda section: rooms_section(section, given["readers"]),
            "secrets": lambda section: secrets_section(section, folder, given.get("secret")),
            "backups": lambda section: backups_section(section, folder, given["data_dir"]),
        }
        given |= Fields(later)({name: given[name] for name in later})
        readers = fitted(given["readers"], given["doors"])
        required = required_by_reader(readers, given["doors"], given["rooms"], given["keys"])
        given |= {"readers": with_proofs(readers, required), "required": required}
    except vol.Invalid as invalid:
        mistakes = [document.mistake(keys, text) for keys, text in problems(invalid)]
        raise ConfigError(path, mistakes) from None
    journal, signers = given.pop("journal"), given.pop("secrets")
    given.pop("secret", None)
    config = Config(**given, **journal, signers=signers)
    if check_ports:
        _check_ports(config, document)
    return config


def config_fields(folder: Path) -> Fields:
    return Fields(
        {
            vol.Required("id"): values.identifier,
            "name": values.text,
            "timezone": values.timezone,
            vol.Optional("data_dir", default="data"): values.folder_from(folder),
            vol.Optional("journal", default=None): journal_section,
            vol.Optional("backups", default=None): lambda section: section,
            "metrics": metrics_section,
            "secret": secret_from(folder),
            vol.Optional("secrets", default=None): lambda section: section,
            vol.Optional("mqtt", default=None): broker_section(folder),
            vol.Required("readers"): readers_section(folder),
            vol.Optional("doors", default=None): lambda section: section,
            vol.Optional("rooms", default=None): lambda section: section,
            vol.Optional("keys", default=None): keys_section(folder),
            vol.Optional("wallets", default=None): lambda section: section,
        }
    )


def _check_ports(config: Config, document: Document) -> None:
    mistakes = []
    for reader in config.readers:
        try:
            check_permission(reader.port)
        except PortError as error:
            mistakes.append(document.mistake(("readers", reader.id, "port"), str(error)))
    if mistakes:
        raise ConfigError(document.path, mistakes)
