"""Parses the bridge's payloads into frozen dataclasses: its `info`, states and events.

Those about doors and rooms are in `door_messages.py` and `room_messages.py`. Each `from_fields`
raises `MalformedPayloadError` for a payload that does not fit.

The field names of `ReaderInfo`, `WalletInfo`, `ReaderState`, `JournalState` and `Card` are a
format: the panel, the diagnostics or an entity's attributes get them through `asdict`.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Self

from homeassistant.util import dt as dt_util

from ..const import (
    CARD_REMOVED,
    CARD_TAPPED,
    DOOR_EVENTS,
    LOCKDOWN_CHANGED,
    ROOM_EVENTS,
    WALLET_EVENTS,
)
from . import amounts
from .door_messages import DoorEventData, DoorInfo
from .fields import Fields, MalformedPayloadError
from .room_messages import RoomEventData, RoomInfo

API_VERSION = 1
_UID_PATTERN = re.compile(r"[0-9A-F]{8}|[0-9A-F]{14}|[0-9A-F]{16}|[0-9A-F]{20}")
_MAX_DECIMALS = 9
# This leaves room for the difference between any two 32-bit balances.
_MAX_EVENT_AMOUNT = 2**33
_WALLET_DETAIL_FIELDS = ("request_id", "operation", "state", "late", "refused", "block")


class UnknownApiError(Exception):
    """The bridge speaks another version of the protocol than the integration."""

    def __init__(self, api: int) -> None:
        super().__init__(api)
        self.api = api


def normalize_uid(text: str) -> str | None:
    """Return a UID in the bridge's spelling, which is upper-case hex, or None if it is no UID.

    The text may have lower case, spaces, colons and dashes.
    """
    uid = re.sub(r"[\s:-]", "", text).upper()
    return uid if _UID_PATTERN.fullmatch(uid) else None


@dataclass(frozen=True, slots=True)
class ReaderInfo:
    """A reader as the bridge's `info` describes it."""

    id: str
    name: str
    model: str
    capabilities: tuple[str, ...]
    leds: tuple[str, ...]
    requires: tuple[str, ...]
    """The kinds of proof, such as `desfire`, of which a card must give one at this reader."""

    @classmethod
    def from_fields(cls, fields: Fields, reader_id: str) -> Self:
        return cls(
            id=reader_id,
            name=fields.text("name", reader_id),
            model=fields.text("model"),
            capabilities=fields.ids("capabilities"),
            leds=fields.ids("leds"),
            requires=fields.ids("requires"),
        )

    @property
    def can_beep(self) -> bool:
        return "beep" in self.capabilities


@dataclass(frozen=True, slots=True)
class WalletInfo:
    """A wallet as the bridge's `info` describes it."""

    id: str
    name: str
    decimals: int
    unit: str | None

    @classmethod
    def from_fields(cls, fields: Fields, wallet_id: str) -> Self:
        decimals = fields.count("decimals", 0)
        if decimals > _MAX_DECIMALS:
            raise MalformedPayloadError("a number is out of range")
        return cls(
            id=wallet_id,
            name=fields.text("name", wallet_id),
            decimals=decimals,
            unit=fields.optional_text("unit"),
        )

    @classmethod
    def unknown(cls, wallet_id: str) -> Self:
        """Stand in for a wallet that `info` does not list. Its amounts stay in minor units."""
        return cls(id=wallet_id, name=wallet_id, decimals=0, unit=None)

    def describe_amounts(self, minor_units: Mapping[str, int | None]) -> dict[str, Any]:
        """Return the wallet's id and unit, and each amount in both forms.

        With two decimals, `{"balance": 250}` gives `balance` 2.5 and `balance_minor` 250.
        """
        described: dict[str, Any] = {"wallet": self.id, "unit": self.unit}
        for name, amount in minor_units.items():
            described[name] = amounts.to_number(amount, self.decimals)
            described[f"{name}_minor"] = amount
        return described


@dataclass(frozen=True, slots=True)
class BridgeInfo:
    """The payload of `info`, in which the bridge says what it is and what it has."""

    name: str
    version: str
    journal: str
    """The journal's id, which changes when the journal is new or restored."""
    journal_start: int
    """Events up to this `seq` are from before the journal got its id."""
    readers: Mapping[str, ReaderInfo]
    wallets: Mapping[str, WalletInfo]
    doors: Mapping[str, DoorInfo]
    rooms: Mapping[str, RoomInfo]
    timezone: str | None
    aes_key_names: tuple[str, ...]
    hub: str | None
    """In a site, the id of the bridge that changes the roster, which may be this one."""
    members: tuple[str, ...]
    """At a hub, the ids of its members."""

    @classmethod
    def from_fields(cls, fields: Fields, bridge_id: str) -> Self:
        """Parse an `info`. Raises `UnknownApiError` for another version of the protocol."""
        api = fields.count("api")
        if api != API_VERSION:
            raise UnknownApiError(api)
        fields.get("readers", dict)  # Unlike the other sections, this one is required.
        return cls(
            readers=fields.by_id("readers", ReaderInfo.from_fields),
            name=fields.text("name", bridge_id),
            journal=fields.text("journal"),
            journal_start=fields.count("journal_start", 0),
            version=fields.text("version"),
            wallets=fields.by_id("wallets", WalletInfo.from_fields),
            doors=fields.by_id("doors", DoorInfo.from_fields),
            rooms=fields.by_id("rooms", RoomInfo.from_fields),
            timezone=fields.optional_text("timezone"),
            aes_key_names=fields.ids("aes_keys"),
            hub=fields.section("site").optional_text("hub"),
            members=fields.section("site").ids("members"),
        )


@dataclass(frozen=True, slots=True)
class ReaderState:
    """The payload of `reader/<id>/state`."""

    available: bool
    card_present: bool
    leds: Mapping[str, bool]
    problem: str | None
    errors: Mapping[str, int]

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        leds = fields.section("leds")
        errors = fields.section("errors")
        return cls(
            available=fields.get("available", bool),
            card_present=fields.get("card_present", bool, False),
            leds={led: leds.get(led, bool) for led in leds.raw},
            problem=fields.optional_text("problem"),
            errors={counter: errors.count(counter) for counter in errors.raw},
        )


@dataclass(frozen=True, slots=True)
class JournalState:
    """The payload of `journal/state`, which says whether the bridge can record events."""

    recording: bool
    problem: str | None

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        return cls(fields.get("recording", bool), fields.optional_text("problem"))


@dataclass(frozen=True, slots=True)
class Card:
    """The card in a `card_tapped` or `card_removed` event."""

    uid: str
    card_type: str
    random_uid: bool
    """Whether the UID is made up anew for each tap, as a phone's is."""
    tag_id: str | None = None
    """The id that Home Assistant's phone app has written on the card."""
    person: str | None = None
    enrolling: bool | None = None
    verified: bool | None = None
    """Whether the card has proved that it is no copy. None on a reader that asks for no proof."""
    proof: str | None = None
    lost: bool | None = None

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        uid = _parse_uid(fields)
        # ISO 14443-3 reserves the four-byte UIDs that begin with 08 for random ones.
        has_random_prefix = len(uid) == 8 and uid.startswith("08")
        return cls(
            uid=uid,
            card_type=fields.text("card_type", "unknown"),
            random_uid=fields.get("random_uid", bool, False) or has_random_prefix,
            tag_id=fields.optional_text("tag_id"),
            person=fields.optional_text("person"),
            enrolling=fields.optional("enrolling", bool),
            verified=fields.optional("verified", bool),
            proof=fields.optional_text("proof"),
            lost=fields.optional("lost", bool),
        )


def _parse_uid(fields: Fields) -> str:
    uid = normalize_uid(fields.text("uid"))
    if not uid:
        raise MalformedPayloadError("expected a UID")
    return uid


@dataclass(frozen=True, slots=True)
class WalletEventData:
    """The wallet's part of an event, such as a payment."""

    wallet: str
    uid: str
    amounts: Mapping[str, int | None]
    """The `balance`, and any `amount` or `expected` balance, in minor units."""
    details: Mapping[str, str | int | bool]

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        minor_units = {"balance": fields.optional("balance", int)}
        for name in ("amount", "expected"):
            if name in fields.raw:
                minor_units[name] = fields.optional(name, int)
        if any(abs(amount or 0) > _MAX_EVENT_AMOUNT for amount in minor_units.values()):
            raise MalformedPayloadError("a number is out of range")
        details = {
            name: fields.raw[name]
            for name in _WALLET_DETAIL_FIELDS
            if isinstance(fields.raw.get(name), str | int)
        }
        return cls(fields.text("wallet"), _parse_uid(fields), minor_units, details)


@dataclass(frozen=True, slots=True)
class BridgeEvent:
    """An event from the bridge's journal.

    Its type decides which one of `card`, `wallet`, `door`, `room` and `lockdown` is set. `reader`
    comes with `card` and `wallet`. An event of any other type has none of them.
    """

    type: str
    seq: int
    time: datetime
    payload: Mapping[str, Any]
    """All the fields as the journal has them, which is without the signature."""
    reader: str | None = None
    card: Card | None = None
    wallet: WalletEventData | None = None
    door: DoorEventData | None = None
    room: RoomEventData | None = None
    lockdown: bool | None = None
    """True if the lockdown of all doors has begun, and False if it has ended."""

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        event = cls(
            type=fields.text("type"),
            seq=fields.count("seq"),
            time=fields.time("time"),
            payload={name: value for name, value in fields.raw.items() if name != "sig"},
        )
        if event.type in (CARD_TAPPED, CARD_REMOVED):
            return replace(event, reader=fields.text("reader"), card=Card.from_fields(fields))
        if event.type in WALLET_EVENTS:
            reader = fields.text("reader")
            return replace(event, reader=reader, wallet=WalletEventData.from_fields(fields))
        if event.type in DOOR_EVENTS:
            return replace(event, door=DoorEventData.from_fields(fields))
        if event.type in ROOM_EVENTS:
            return replace(event, room=RoomEventData.from_fields(fields))
        if event.type == LOCKDOWN_CHANGED:
            return replace(event, lockdown=fields.get("on", bool))
        return event

    @property
    def source(self) -> str | None:
        """The id of the room, door or reader, which is the last level of the event's topic."""
        if self.room:
            return self.room.room
        if self.door:
            return self.door.door
        return self.reader

    @property
    def common_data(self) -> dict[str, Any]:
        """The fields that events of every type have in Home Assistant."""
        time = self.time.isoformat(timespec="milliseconds")
        return {"type": self.type, "seq": self.seq, "time": time}

    @property
    def logbook_timestamp(self) -> float:
        """The event's time, but no later than now: the logbook shows nothing from the future."""
        return min(self.time, dt_util.utcnow()).timestamp()
