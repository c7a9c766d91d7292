"""Loads a config file into a `Config`.

Some sections refer to others, so validation has three steps. A step runs only if the one before it
found nothing wrong.

1. The sections that stand alone, such as `mqtt`, `readers` and `keys`.
2. The sections that need those: `wallets`, `doors`, `rooms`, `secrets`, `backups` and `site`.
3. The readers again, which get the settings that follow from their doors and rooms.
"""

from functools import partial
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate.common.validation import Fields, problems
from tapgate.config import values
from tapgate.config.broker import parse_broker
from tapgate.config.document import Document
from tapgate.config.doors import check_doors_exist, parse_doors, with_relay_leds
from tapgate.config.errors import ConfigError
from tapgate.config.keys import parse_keys
from tapgate.config.maintenance import parse_backups, parse_journal, parse_metrics
from tapgate.config.readers import parse_readers
from tapgate.config.requirements import requirements_by_reader, with_required_proofs
from tapgate.config.rooms import parse_rooms
from tapgate.config.secrets import parse_signers, signing_secret_from
from tapgate.config.settings import Config
from tapgate.config.site import check_site_secrets, parse_site
from tapgate.config.wallets import parse_wallets
from tapgate.readers.errors import PortError
from tapgate.readers.ports import check_permission


def load_config(path: Path, *, check_ports: bool = False) -> Config:
    """Read and validate a config file. Raises TapgateError, with every problem that it can find.

    With `check_ports`, a reader's port that this user may not open is a problem too.
    """
    document = Document(path)
    try:
        config = _validate(document.value, folder=path.absolute().parent)
    except vol.Invalid as invalid:
        placed = [document.problem_at(key_path, text) for key_path, text in problems(invalid)]
        raise ConfigError(path, placed) from None
    if check_ports:
        _check_port_permissions(config, document)
    return config


def config_fields(folder: Path) -> Fields:
    """Return the schema of the file's top level, which is the first step of validation."""
    return Fields(
        {
            vol.Required("id"): values.identifier,
            "name": values.text,
            "timezone": values.timezone,
            vol.Optional("data_dir", default="data"): values.folder_from(folder),
            vol.Optional("journal", default=None): parse_journal,
            vol.Optional("backups", default=None): _validated_later,
            "metrics": parse_metrics,
            "secret": signing_secret_from(folder),
            vol.Optional("secrets", default=None): _validated_later,
            vol.Optional("mqtt", default=None): partial(parse_broker, folder=folder),
            vol.Optional("readers", default=()): partial(parse_readers, folder=folder),
            vol.Optional("doors", default=None): _validated_later,
            vol.Optional("rooms", default=None): _validated_later,
            vol.Optional("keys", default=None): partial(parse_keys, folder=folder),
            vol.Optional("wallets", default=None): _validated_later,
            "site": _validated_later,
        }
    )


def _validated_later(section: object) -> object:
    return section


def _validate(document_value: object, folder: Path) -> Config:
    sections = config_fields(folder)(document_value)
    sections |= _validate_dependent_sections(sections, folder)
    sections |= _complete_readers(sections)
    check_site_secrets(sections.get("site"), sections["secrets"])

    # The remaining keys are named like the fields of `Config`.
    journal_settings = sections.pop("journal")
    signers = sections.pop("secrets")
    sections.pop("secret", None)
    return Config(**sections, **journal_settings, signers=signers)


def _validate_dependent_sections(sections: dict[str, Any], folder: Path) -> dict[str, Any]:
    schema: dict[str, Any] = {
        "wallets": partial(parse_wallets, keys=sections["keys"]),
        "doors": partial(parse_doors, folder=folder, readers=sections["readers"]),
        "rooms": partial(parse_rooms, readers=sections["readers"]),
        "secrets": partial(parse_signers, folder=folder, main_secret=sections.get("secret")),
        "backups": partial(parse_backups, folder=folder, data_dir=sections["data_dir"]),
    }
    if "site" in sections:
        schema["site"] = partial(parse_site, folder=folder, bridge=sections["id"])
    return Fields(schema)({name: sections[name] for name in schema})


def _complete_readers(sections: dict[str, Any]) -> dict[str, Any]:
    doors = sections["doors"]
    check_doors_exist(sections["readers"], doors)
    readers = with_relay_leds(sections["readers"], doors)
    required = requirements_by_reader(readers, doors, sections["rooms"], sections["keys"])
    return {"readers": with_required_proofs(readers, required), "required": required}


def _check_port_permissions(config: Config, document: Document) -> None:
    refused = []
    for reader in config.readers:
        try:
            check_permission(reader.port)
        except PortError as error:
            refused.append(document.problem_at(("readers", reader.id, "port"), str(error)))
    if refused:
        raise ConfigError(document.path, refused)
