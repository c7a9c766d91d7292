"""The bridge's payloads as frozen values."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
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
from .door_messages import DoorInfo, DoorNews
from .fields import Fields, MalformedError, checked_ids
from .room_messages import RoomInfo, RoomNews

API = 1
_UID = re.compile(r"[0-9A-F]{8}|[0-9A-F]{14}|[0-9A-F]{16}|[0-9A-F]{20}")
_MOST_DECIMALS = 9


class UnknownApiError(Exception):
    def __init__(self, api: int) -> None:
        super().__init__(api)
        self.api = api


def normal_uid(typed: str) -> str | None:
    """The bridge's spelling of a UID that may have lower case, spaces, colons and dashes."""
    uid = re.sub(r"[\s:-]", "", typed).upper()
    return uid if _UID.fullmatch(uid) else None


@dataclass(frozen=True, slots=True)
class ReaderInfo:
    id: str
    name: str
    model: str
    capabilities: tuple[str, ...]
    leds: tuple[str, ...]
    requires: tuple[str, ...]
    """The proofs of which a card must give one."""

    @property
    def can_beep(self) -> bool:
        return "beep" in self.capabilities


@dataclass(frozen=True, slots=True)
class WalletInfo:
    id: str
    name: str
    decimals: int
    unit: str | None

    @classmethod
    def of(cls, fields: Fields, wallet_id: str) -> Self:
        if (decimals := fields.count("decimals", 0)) > _MOST_DECIMALS:
            raise MalformedError("a number is out of range")
        return cls(
            wallet_id, fields.text("name", wallet_id), decimals, fields.text("unit", "") or None
        )

    def describe(self, minor_units: Mapping[str, int | None]) -> dict[str, Any]:
        """Each amount in the wallet's unit, and with `_minor` after its name, as it came."""
        described: dict[str, Any] = {"wallet": self.id, "unit": self.unit}
        for name, amount in minor_units.items():
            described |= {name: amounts.to_number(amount, self.decimals), f"{name}_minor": amount}
        return described


@dataclass(frozen=True, slots=True)
class BridgeInfo:
    name: str
    version: str
    journal: str
    journal_start: int
    readers: Mapping[str, ReaderInfo]
    wallets: Mapping[str, WalletInfo]
    doors: Mapping[str, DoorInfo]
    rooms: Mapping[str, RoomInfo]
    timezone: str | None
    aes_keys: tuple[str, ...]
    """Their names."""

    @classmethod
    def of(cls, fields: Fields, bridge_id: str) -> Self:
        if (api := fields.count("api")) != API:
            raise UnknownApiError(api)
        section = Fields(fields.get("readers", dict))
        readers = {}
        for reader_id in checked_ids(list(section.raw)):
            about = section.section(reader_id)
            name, model = about.text("name", reader_id), about.text("model")
            abilities = about.ids("capabilities"), about.ids("leds"), about.ids("requires")
            readers[reader_id] = ReaderInfo(reader_id, name, model, *abilities)
        name = fields.text("name", bridge_id)
        journal = fields.text("journal"), fields.count("journal_start", 0)
        return cls(
            name,
            fields.text("version"),
            *journal,
            readers,
            fields.entries("wallets", WalletInfo.of),
            fields.entries("doors", DoorInfo.of),
            fields.entries("rooms", RoomInfo.of),
            fields.text("timezone", "") or None,
            fields.ids("aes_keys"),
        )


@dataclass(frozen=True, slots=True)
class ReaderState:
    available: bool
    card_present: bool
    leds: Mapping[str, bool]
    problem: str | None
    errors: Mapping[str, int]

    @classmethod
    def of(cls, fields: Fields) -> Self:
        leds, errors = fields.section("leds"), fields.section("errors")
        return cls(
            fields.get("available", bool),
            fields.get("card_present", bool, False),
            {led: leds.get(led, bool) for led in leds.raw},
            fields.text("problem", "") or None,
            {counter: errors.count(counter) for counter in errors.raw},
        )


@dataclass(frozen=True, slots=True)
class JournalState:
    recording: bool
    problem: str | None

    @classmethod
    def of(cls, fields: Fields) -> Self:
        return cls(fields.get("recording", bool), fields.text("problem", "") or None)


@dataclass(frozen=True, slots=True)
class Card:
    uid: str
    card_type: str
    random_uid: bool
    tag_id: str | None = None
    """The id that the phone app has written on it."""
    person: str | None = None
    enrolling: bool | None = None
    verified: bool | None = None
    """Whether it has proved to be no copy. None on a reader that asks for no proof."""
    proof: str | None = None
    lost: bool | None = None

    @classmethod
    def of(cls, fields: Fields) -> Self:
        uid = _uid_in(fields)
        is_random = fields.get("random_uid", bool, False) or (len(uid), uid[:2]) == (8, "08")
        tag_id, person, proof = (fields.text(n, "") or None for n in ("tag_id", "person", "proof"))
        enrolling, verified = (fields.optional(name, bool) for name in ("enrolling", "verified"))
        card_type = fields.text("card_type", "unknown")
        lost = fields.optional("lost", bool)
        return cls(uid, card_type, is_random, tag_id, person, enrolling, verified, proof, lost)


def _uid_in(fields: Fields) -> str:
    if not (uid := normal_uid(fields.text("uid"))):
        raise MalformedError("expected a UID")
    return uid


@dataclass(frozen=True, slots=True)
class WalletNews:
    wallet: str
    uid: str
    amounts: Mapping[str, int | None]
    """The `balance`, and any `amount` or `expected` balance, in minor units."""
    details: Mapping[str, str | int | bool]

    @classmethod
    def of(cls, fields: Fields) -> Self:
        named = ["balance", *(name for name in ("amount", "expected") if name in fields.raw)]
        numbers = {name: fields.optional(name, int) for name in named}
        if any(abs(number or 0) > 2**33 for number in numbers.values()):
            raise MalformedError("a number is out of range")
        details = {
            name: value
            for name in ("request_id", "operation", "state", "late", "refused", "block")
            if isinstance(value := fields.raw.get(name), str | int)
        }
        return cls(fields.text("wallet"), _uid_in(fields), numbers, details)


@dataclass(frozen=True, slots=True)
class BridgeEvent:
    """Any event. Those about a card on a reader have a `reader`, and a `card` or `wallet`."""

    type: str
    seq: int
    time: datetime
    members: Mapping[str, Any]
    """All, as the journal has them."""
    reader: str | None = None
    card: Card | None = None
    wallet: WalletNews | None = None
    door: DoorNews | None = None
    room: RoomNews | None = None
    lockdown: bool | None = None
    """Whether the lockdown of all doors has begun or ended, for an event about that."""

    @property
    def source(self) -> str | None:
        if self.room:
            return self.room.room
        return self.door.door if self.door else self.reader

    @property
    def head(self) -> dict[str, Any]:
        time = self.time.isoformat(timespec="milliseconds")
        return {"type": self.type, "seq": self.seq, "time": time}

    @property
    def past_timestamp(self) -> float:
        """For the logbook, which shows nothing from the future."""
        return min(self.time, dt_util.utcnow()).timestamp()

    @classmethod
    def of(cls, fields: Fields) -> Self:
        kind, members = fields.text("type"), {k: v for k, v in fields.raw.items() if k != "sig"}
        head = kind, fields.count("seq"), fields.time("time"), members
        if kind in DOOR_EVENTS:
            return cls(*head, door=DoorNews.of(fields))
        if kind in ROOM_EVENTS:
            return cls(*head, room=RoomNews.of(fields))
        if kind in WALLET_EVENTS:
            return cls(*head, fields.text("reader"), wallet=WalletNews.of(fields))
        if kind == LOCKDOWN_CHANGED:
            return cls(*head, lockdown=fields.get("on", bool))
        if kind not in (CARD_TAPPED, CARD_REMOVED):
            return cls(*head)
        return cls(*head, fields.text("reader"), Card.of(fields))
