"""Validates `require` on a door or a room, and checks it against the keys and the readers.

A UID can be copied, so `require` lists proofs that a card is genuine: that it knows a DESFire or
MIFARE Classic key, or has an NTAG's originality signature. A card must give one of them. Every
reader at that door or room must be able to check all of them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import voluptuous as vol

from tapgate.access.settings import DoorSettings
from tapgate.attendance.settings import RoomSettings
from tapgate.cards.card import Family
from tapgate.cards.classic import FACTORY_KEY
from tapgate.cards.keys import NamedKey
from tapgate.cards.proof import Proof, Requirement
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.readers.models import CAPABILITIES, capabilities
from tapgate.readers.settings import ReaderSettings

_CAPABILITY_NEEDED_BY_PROOF = {
    Proof.DESFIRE: "apdu",
    Proof.CLASSIC: "classic",
    Proof.ORIGINALITY: "ntag",
}


def parse_requirement(value: object) -> Requirement:
    requirement = Requirement(**requirement_fields()(value))
    if not requirement.proofs:
        raise vol.Invalid("needs `desfire`, `classic` or `originality: true`.")
    if requirement.renew and not requirement.desfire:
        raise vol.Invalid("needs `desfire` beside it.", ["renew"])
    if bool(requirement.classic) != (requirement.sector is not None):
        raise vol.Invalid("needs both `classic` and `sector`, or neither.")
    return requirement


def requirement_fields() -> Fields:
    return Fields(
        {
            "desfire": _key_names,
            "renew": values.flag,
            "classic": _key_names,
            "sector": values.whole_number(0, 39),
            "originality": values.flag,
        }
    )


def requirements_by_reader(
    readers: Sequence[ReaderSettings],
    doors: Sequence[DoorSettings],
    rooms: Sequence[RoomSettings],
    keys: Mapping[str, NamedKey],
) -> dict[str, Requirement]:
    """Return what each reader's door or room requires, by the reader's id. Raises `vol.Invalid`.

    A reader that serves a door and a room checks a card once. If both have a requirement, it must
    be the same one.
    """
    by_reader: dict[str, Requirement] = {}
    errors: list[vol.Invalid] = []
    for key_path, requirement, its_readers in _requirements_with_readers(readers, doors, rooms):
        own_errors = list(_key_errors(requirement, keys))
        for reader in its_readers:
            own_errors += _reader_errors(requirement, reader)
            if reader.id not in by_reader:
                by_reader[reader.id] = requirement
            elif by_reader[reader.id] != requirement:
                problem = f"differs from that of the door, and '{reader.id}' serves both."
                own_errors.append(vol.Invalid(problem))
        for error in own_errors:
            error.prepend(list(key_path))
        errors += own_errors
    if errors:
        raise vol.MultipleInvalid(errors)
    return by_reader


def with_required_proofs(
    readers: Sequence[ReaderSettings], by_reader: Mapping[str, Requirement]
) -> tuple[ReaderSettings, ...]:
    """Return the readers with `requires` set to the proofs that their door or room accepts."""
    return tuple(
        replace(reader, requires=by_reader.get(reader.id, Requirement()).proofs)
        for reader in readers
    )


def _requirements_with_readers(
    readers: Sequence[ReaderSettings], doors: Sequence[DoorSettings], rooms: Sequence[RoomSettings]
) -> Iterator[tuple[tuple[str, ...], Requirement, list[ReaderSettings]]]:
    """Yield each `require` in the config with its key path and its readers, the doors' first."""
    for door in doors:
        if door.require:
            its_readers = [reader for reader in readers if reader.door == door.id]
            yield ("doors", door.id, "require"), door.require, its_readers
    for room in rooms:
        if room.require:
            its_readers = [reader for reader in readers if reader.room == room.id]
            yield ("rooms", room.id, "require"), room.require, its_readers


def _key_names(value: object) -> tuple[str, ...]:
    names = values.words(value)
    if not names:
        raise vol.Invalid("needs the name of a key.")
    return tuple(dict.fromkeys(names))


def _key_errors(requirement: Requirement, keys: Mapping[str, NamedKey]) -> Iterator[vol.Invalid]:
    """Yield an error for each named key that does not exist, or is of no use for its proof."""
    aes_keys = [key.name for key in keys.values() if key.aes]
    classic_keys = [key.name for key in keys.values() if _has_only_private_classic_keys(key)]
    for setting, named, usable, needed in (
        ("desfire", requirement.desfire, aes_keys, "`aes`"),
        ("classic", requirement.classic, classic_keys, "an `a` or `b` that is not a new card's"),
    ):
        for name in named:
            if name not in usable:
                # The error does not repeat the name: someone may have put the key itself here.
                advice = suggest(name, usable) if usable else "Add one under `keys`."
                yield vol.Invalid(f"expected the name of a key with {needed}. {advice}", [setting])


def _has_only_private_classic_keys(key: NamedKey) -> bool:
    """Return whether it has Classic keys, none of which is the factory's, which any card knows."""
    has_factory_key = any(each.slot is None and each.secret == FACTORY_KEY for each in key.classic)
    return bool(key.classic) and not has_factory_key


def _reader_errors(requirement: Requirement, reader: ReaderSettings) -> Iterator[vol.Invalid]:
    """Yield an error for each reason why the reader could not check the required proofs."""
    model = f"{reader.model}, listen only" if reader.listen_only else reader.model
    subject = f"the reader '{reader.id}' ({model})"
    if Family.ISO14443A not in reader.cards:
        yield vol.Invalid(f"{subject} needs {Family.ISO14443A} among its `cards`.")
    for proof in requirement.proofs:
        capability = _CAPABILITY_NEEDED_BY_PROOF[proof]
        if capability not in capabilities(reader):
            _, description = CAPABILITIES[capability]
            yield vol.Invalid(f"{subject} cannot {description}.", [proof.value])
