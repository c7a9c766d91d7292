"""`require` on a door or a room, and how it fits the keys and the readers."""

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

_NEEDS = {Proof.DESFIRE: "apdu", Proof.CLASSIC: "classic", Proof.ORIGINALITY: "ntag"}


def requirement(value: object) -> Requirement:
    required = Requirement(**requirement_fields()(value))
    if not required.proofs:
        raise vol.Invalid("needs `desfire`, `classic` or `originality: true`.")
    if required.renew and not required.desfire:
        raise vol.Invalid("needs `desfire` beside it.", ["renew"])
    if bool(required.classic) != (required.sector is not None):
        raise vol.Invalid("needs both `classic` and `sector`, or neither.")
    return required


def requirement_fields() -> Fields:
    return Fields(
        {
            "desfire": _names,
            "renew": values.flag,
            "classic": _names,
            "sector": values.whole(0, 39),
            "originality": values.flag,
        }
    )


def required_by_reader(
    readers: Sequence[ReaderSettings],
    doors: Sequence[DoorSettings],
    rooms: Sequence[RoomSettings],
    keys: Mapping[str, NamedKey],
) -> dict[str, Requirement]:
    found: dict[str, Requirement] = {}
    errors: list[vol.Invalid] = []
    for kind, places in (("door", doors), ("room", rooms)):
        for place in places:
            if not (required := place.require):
                continue
            faults = list(_key_faults(required, keys))
            for reader in (each for each in readers if getattr(each, kind) == place.id):
                faults += _inabilities(required, reader)
                if found.setdefault(reader.id, required) != required:
                    problem = f"differs from that of the door, and '{reader.id}' serves both."
                    faults.append(vol.Invalid(problem))
            for fault in faults:
                fault.prepend([f"{kind}s", place.id, "require"])
            errors += faults
    if errors:
        raise vol.MultipleInvalid(errors)
    return found


def with_proofs(
    readers: Sequence[ReaderSettings], required: Mapping[str, Requirement]
) -> tuple[ReaderSettings, ...]:
    return tuple(replace(r, requires=required.get(r.id, Requirement()).proofs) for r in readers)


def _names(value: object) -> tuple[str, ...]:
    if not (names := values.words(value)):
        raise vol.Invalid("needs the name of a key.")
    return tuple(dict.fromkeys(names))


def _key_faults(required: Requirement, keys: Mapping[str, NamedKey]) -> Iterator[vol.Invalid]:
    fitting = {
        "desfire": [key.name for key in keys.values() if key.aes],
        "classic": [
            key.name
            for key in keys.values()
            if key.classic
            and all(k.slot is not None or k.secret != FACTORY_KEY for k in key.classic)
        ],
    }
    wanted = {"desfire": "`aes`", "classic": "an `a` or `b` that is not a new card's"}
    for proof, names in fitting.items():
        # The name is not repeated: someone may have put the key itself here.
        for name in (each for each in getattr(required, proof) if each not in names):
            advice = suggest(name, names) if names else "Add one under `keys`."
            yield vol.Invalid(f"expected the name of a key with {wanted[proof]}. {advice}", [proof])


def _inabilities(required: Requirement, reader: ReaderSettings) -> Iterator[vol.Invalid]:
    this = f"the reader '{reader.id}' ({reader.model}{', listen only' * reader.listen_only})"
    if Family.ISO14443A not in reader.cards:
        yield vol.Invalid(f"{this} needs {Family.ISO14443A} among its `cards`.")
    for proof in (each for each in required.proofs if _NEEDS[each] not in capabilities(reader)):
        yield vol.Invalid(f"{this} cannot {CAPABILITIES[_NEEDS[proof]][1]}.", [proof.value])
