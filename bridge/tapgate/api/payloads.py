"""Builds the payloads of the retained topics, and the fields of the events about cards.

`states` and the event catalogue declare their types. The order of the keys here is the order in
which they are published.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import cast
from zoneinfo import ZoneInfo

from tapgate import __version__
from tapgate.access.door import DoorState
from tapgate.access.settings import DoorSettings
from tapgate.api.states import (
    BridgeInfo,
    DoorInfo,
    JournalStatus,
    ReaderInfo,
    RoomInfo,
    WalletInfo,
)
from tapgate.attendance.settings import RoomSettings
from tapgate.cards.card import Card, CardType
from tapgate.cards.keys import NamedKey
from tapgate.cards.proof import Passed
from tapgate.cards.uid import Uid
from tapgate.common import json_codec
from tapgate.events.catalogue import CardFields, CardTappedFields
from tapgate.events.enums import Direction
from tapgate.events.event import Event
from tapgate.readers.models import capabilities, led_names
from tapgate.readers.reader import ReaderState
from tapgate.readers.settings import ReaderSettings
from tapgate.site.status import SiteInfo
from tapgate.store.journal.journal import JournalState
from tapgate.wallet.settings import WalletSettings

API_VERSION = 1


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
    site: SiteInfo | None,
) -> bytes:
    """Return the payload of the topic `info`, which describes the bridge with the id `bridge`."""
    payload: BridgeInfo = {
        "api": API_VERSION,
        "version": __version__,
        "id": bridge,
        "name": name or bridge,
        "journal": journal.id,
        "journal_start": journal.start,
        "readers": {reader.id: _reader_info(reader) for reader in readers},
        "doors": {door.id: _door_info(door, readers, door_warnings) for door in doors},
        "wallets": {wallet.id: _wallet_info(wallet) for wallet in wallets},
        "rooms": {room.id: _room_info(room, readers) for room in rooms},
        "aes_keys": [key.name for key in keys if key.aes],
    }
    if zone:
        payload["timezone"] = zone.key
    if site:
        payload["site"] = site
    return json_codec.encode(payload)


def _reader_info(reader: ReaderSettings) -> ReaderInfo:
    described: ReaderInfo = {
        "name": reader.name or reader.id,
        "model": reader.model,
        "capabilities": capabilities(reader),
        "leds": led_names(reader),
        "cards": reader.cards,
        "allows": reader.permissions,
    }
    if reader.door:
        described["door"] = reader.door
    if reader.room:
        described["room"] = reader.room
    if reader.direction:
        described["direction"] = Direction(reader.direction)
    if reader.requires:
        described["requires"] = reader.requires
    return described


def _door_info(
    door: DoorSettings, readers: Sequence[ReaderSettings], warnings: Mapping[str, Sequence[str]]
) -> DoorInfo:
    connections = list(door.inputs)
    if door.output:
        connections.insert(0, "output")
    described: DoorInfo = {
        "name": door.name or door.id,
        "readers": [reader.id for reader in readers if reader.door == door.id],
        "has": connections,
        "unlock_seconds": door.unlock_seconds,
    }
    if door.id in warnings:
        described["warnings"] = warnings[door.id]
    return described


def _wallet_info(wallet: WalletSettings) -> WalletInfo:
    return {
        "name": wallet.name or wallet.id,
        "decimals": wallet.decimals,
        "unit": wallet.unit,
        "max_balance": wallet.max_balance,
        "max_debit": wallet.max_debit,
    }


def _room_info(room: RoomSettings, readers: Sequence[ReaderSettings]) -> RoomInfo:
    return {
        "name": room.name or room.id,
        "mode": room.mode,
        "readers": [reader.id for reader in readers if reader.room == room.id],
    }


def state_of(state: ReaderState | DoorState) -> bytes:
    """Return the payload of a reader's or a door's state topic: the fields of the dataclass."""
    return json_codec.encode(asdict(state))


def journal_state(state: JournalState) -> bytes:
    """Return the payload of the topic `journal/state`."""
    payload: JournalStatus
    if state.fault:
        payload = {"recording": False, "problem": state.fault.cause, "message": state.fault.message}
    else:
        payload = {"recording": True, "problem": None, "message": None}
    return json_codec.encode(payload)


def card_fields(reader: str, card: Card) -> CardFields:
    """Return the fields of `card_removed`, without those about the holder."""
    fields: CardFields = {
        "reader": reader,
        "uid": str(card.uid),
        "card_type": card.type,
        "random_uid": card.uid.is_random,
    }
    if card.tag_id:
        fields["tag_id"] = card.tag_id
    if card.verdict is not None:  # The reader has checked whether the card is genuine.
        fields["verified"] = isinstance(card.verdict, Passed)
    return fields


def tap_fields(reader: str, card: Card) -> CardTappedFields:
    """Return the fields of `card_tapped`, which also say how a card was verified, or why not."""
    fields = cast(CardTappedFields, card_fields(reader, card))
    if isinstance(card.verdict, Passed):
        fields["proof"] = card.verdict.proof
        fields["key"] = card.verdict.key
    elif card.verdict is not None:
        fields["reason"] = card.verdict
    return fields


def card_in(event: Event) -> Card | None:
    """Return the card that a stored event names, or None if it names no valid one."""
    fields = event.fields
    try:
        return Card(Uid.parse(fields["uid"]), CardType(fields["card_type"]))
    except (LookupError, ValueError):
        return None
