"""The payloads of the retained topics and the fields of events."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from zoneinfo import ZoneInfo

from tapgate import __version__
from tapgate.access.door import DoorState
from tapgate.access.settings import DoorSettings
from tapgate.attendance.settings import RoomSettings
from tapgate.cards.card import Card, CardType
from tapgate.cards.keys import NamedKey
from tapgate.cards.proof import Passed
from tapgate.cards.uid import Uid
from tapgate.common import json_codec
from tapgate.events.event import Event
from tapgate.readers.models import capabilities, led_names
from tapgate.readers.reader import ReaderState
from tapgate.readers.settings import ReaderSettings
from tapgate.store.journal.journal import JournalState
from tapgate.wallet.settings import WalletSettings

API = 1
_OPTIONAL = ("door", "room", "direction", "requires")


def info(
    bridge: str,
    name: str | None,
    journal: JournalState,
    readers: Sequence[ReaderSettings],
    doors: Iterable[DoorSettings],
    rooms: Iterable[RoomSettings],
    wallets: Iterable[WalletSettings],
    keys: Iterable[NamedKey],
    zone: ZoneInfo | None,
    door_warnings: Mapping[str, Sequence[str]],
) -> bytes:
    described = {
        reader.id: {
            "name": reader.name or reader.id,
            "model": reader.model,
            "capabilities": capabilities(reader),
            "leds": led_names(reader),
            "cards": reader.cards,
            "allows": reader.allowed,
            **{key: value for key in _OPTIONAL if (value := getattr(reader, key))},
        }
        for reader in readers
    }
    ways = {
        door.id: {
            "name": door.name or door.id,
            "readers": [reader.id for reader in readers if reader.door == door.id],
            "has": ["output"] * bool(door.output) + list(door.inputs),
            "unlock_seconds": door.unlock_seconds,
            **({"warnings": door_warnings[door.id]} if door.id in door_warnings else {}),
        }
        for door in doors
    }
    places = {
        room.id: {
            "name": room.name or room.id,
            "mode": room.mode,
            "readers": [reader.id for reader in readers if reader.room == room.id],
        }
        for room in rooms
    }
    purses = {
        wallet.id: {
            "name": wallet.name or wallet.id,
            "decimals": wallet.decimals,
            "unit": wallet.unit,
            "max_balance": wallet.max_balance,
            "max_debit": wallet.max_debit,
        }
        for wallet in wallets
    }
    head = {"api": API, "version": __version__, "id": bridge, "name": name or bridge}
    head |= {"journal": journal.id, "journal_start": journal.start}
    rest: dict[str, object] = {
        "readers": described,
        "doors": ways,
        "wallets": purses,
        "rooms": places,
        "aes_keys": [key.name for key in keys if key.aes],
    }
    rest |= {"timezone": zone.key} if zone else {}
    return json_codec.encode(head | rest)


def state_of(state: ReaderState | DoorState) -> bytes:
    return json_codec.encode(asdict(state))


def journal_state(state: JournalState) -> bytes:
    fault = state.fault
    problem, message = (fault.cause, fault.message) if fault else (None, None)
    return json_codec.encode({"recording": not fault, "problem": problem, "message": message})


def card_fields(reader: str, card: Card, *, is_tap: bool) -> dict[str, object]:
    uid, written = card.uid, {"tag_id": card.tag_id} if card.tag_id else {}
    about = {"uid": str(uid), "card_type": card.type, "random_uid": uid.is_random}
    checked: dict[str, object] = {}
    if verdict := card.verdict:
        checked = {"verified": isinstance(verdict, Passed)}
        if is_tap:
            checked |= asdict(verdict) if isinstance(verdict, Passed) else {"reason": verdict}
    return {"reader": reader, **about, **written, **checked}


def card_in(event: Event) -> Card | None:
    fields = event.fields
    try:
        return Card(Uid.parse(fields["uid"]), CardType(fields["card_type"]))
    except (LookupError, ValueError):
        return None
