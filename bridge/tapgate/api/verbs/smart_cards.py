"""Verbs for cards with a processor: ISO 14443-4 cards, SAMs, FeliCa and Chinese resident IDs.

Most of these pass raw commands through. An APDU is such a command in the form of ISO 7816. A SAM
(secure access module) is a contact card in a slot of the reader. The ATS and the ATR are what a
contactless card and a SAM say about themselves when they are started. PPS is the exchange that
changes their bit rate.
"""

import base64
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Future
from typing import Any, NotRequired, TypedDict

import voluptuous as vol

from tapgate.api.arguments import Choice, Flag, Hex, HexList, Number
from tapgate.api.verbs.card_arguments import check_slot
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.registry import card_verb, reader_verb
from tapgate.card_ops import smart_cards
from tapgate.cards.card import Family
from tapgate.common.errors import Code
from tapgate.events.json_types import HexString, to_hex
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasPps
from tapgate.readers.readers import Target

_MAX_APDU_BYTES = 261  # A header of 5 bytes, 255 of data, and the expected length of the reply.
_APDUS = {vol.Required("apdus"): HexList(Hex(1, _MAX_APDU_BYTES))}
_SLOT = {vol.Required("slot"): Number(0, 255, whole=True)}
_BAUD = Number(9600, 230_400, whole=True)


class CardResponses(TypedDict):
    responses: Sequence[HexString]


class ApduResult(CardResponses):
    ats: HexString


@card_verb(
    "card/apdu",
    "Activates an ISO 14443-4 card, sends it the `apdus`, and deselects it. Returns the card's "
    "`ats` and its `responses`.",
    {**_APDUS, vol.Optional("kilobits"): Choice(HasPps.BIT_RATES_KBPS)},
    needs="apdu",
    allow="apdus",
    families=(Family.ISO14443A, Family.ISO14443B),
)
def _send_apdus(
    context: RequestContext, target: Target, apdus: list[bytes], kilobits: int | None = None
) -> Future[ApduResult]:
    if kilobits:
        context.require_reader(target.reader, "pps")
    _check_apdu_sizes(target.reader, apdus, context.driver_class(target.reader).MAX_APDU_BYTES)

    def exchange(session: CardSession[Any]) -> ApduResult:
        # Some cards are a MIFARE Classic too, and a program on them can reach the wallet's blocks.
        if context.wallets.has_card(session.card.uid):
            raise session.make_error(Code.PROTECTED_BLOCK, "holds a wallet, and gets no APDUs.")
        ats, responses = smart_cards.exchange_apdus(session, apdus, kilobits)
        return {"ats": to_hex(ats), "responses": [to_hex(each) for each in responses]}

    return context.with_card(target, exchange)


class SamResetResult(TypedDict):
    atr: HexString


@reader_verb(
    "sam/reset",
    "Resets the SAM card in a `slot` at the rate `baud`, and then changes to `new_baud` if that is "
    "given. Returns the card's `atr`.",
    {**_SLOT, vol.Optional("baud", default=9600): _BAUD, vol.Optional("new_baud"): _BAUD},
    needs="sam",
    allow="apdus",
)
def _reset_sam(
    context: RequestContext, reader: str, slot: int, baud: int, new_baud: int | None = None
) -> Future[SamResetResult]:
    driver_class = context.driver_class(reader)
    check_slot(reader, slot, driver_class.SAM_SLOTS)
    _check_baud("baud", baud, driver_class.SAM_BAUD_CODES)
    if new_baud:
        context.require_reader(reader, "sam_pps")
        _check_baud("new_baud", new_baud, driver_class.SAM_PPS_CODES)

    def reset(driver: Any) -> SamResetResult:
        atr = driver.reset_sam(slot, baud)
        if new_baud:
            driver.change_sam_baud(slot, new_baud)
        return {"atr": to_hex(atr)}

    return context.readers.with_driver(reader, reset)


@reader_verb(
    "sam/apdu",
    "Sends the `apdus` to a SAM card that has been reset. Returns its `responses`.",
    {**_SLOT, **_APDUS},
    needs="sam",
    allow="apdus",
)
def _send_sam_apdus(
    context: RequestContext, reader: str, slot: int, apdus: list[bytes]
) -> Future[CardResponses]:
    driver_class = context.driver_class(reader)
    check_slot(reader, slot, driver_class.SAM_SLOTS)
    # The slot's number takes one byte of the module's command.
    _check_apdu_sizes(reader, apdus, driver_class.MAX_APDU_BYTES - 1)

    def exchange(driver: Any) -> CardResponses:
        return {"responses": [to_hex(driver.exchange_with_sam(slot, apdu)) for apdu in apdus]}

    return context.readers.with_driver(reader, exchange)


@card_verb(
    "felica/exchange",
    "Sends `frames` to a FeliCa card. The first byte of each is its length. Returns the card's "
    "`responses`.",
    {vol.Required("frames"): HexList(Hex(2, 255))},
    needs="felica",
    allow="apdus",
    families=(Family.FELICA,),
)
def _send_felica_frames(
    context: RequestContext, target: Target, frames: list[bytes]
) -> Future[CardResponses]:
    if any(frame[0] != len(frame) for frame in frames):
        raise invalid("frames: the first byte of each is its length, and counts itself.")

    def exchange(session: CardSession[Any]) -> CardResponses:
        responses = smart_cards.exchange_each(session, session.driver.exchange_felica, frames)
        return {"responses": [to_hex(each) for each in responses]}

    return context.with_card(target, exchange)


class ResidentIdResult(TypedDict):
    record: Mapping[str, str | None]
    photo: NotRequired[str]


@card_verb(
    "resident_id/read",
    "Returns the personal `record` on a resident ID card, and if asked, its `photo` in base64.",
    {vol.Optional("photo", default=False): Flag()},
    needs="resident_id",
    allow="personal_data",
    families=(Family.RESIDENT_ID,),
)
def _read_resident_id(
    context: RequestContext, target: Target, photo: bool
) -> Future[ResidentIdResult]:
    def read(session: CardSession[Any]) -> ResidentIdResult:
        record = smart_cards.read_personal_record(session)
        result: ResidentIdResult = {"record": {"kind": record.kind, **record.fields}}
        if photo:
            result["photo"] = base64.b64encode(record.photo).decode()
        return result

    return context.with_card(target, read)


def _check_apdu_sizes(reader: str, apdus: list[bytes], max_bytes: int) -> None:
    if any(len(apdu) > max_bytes for apdu in apdus):
        raise invalid(f"apdus: {reader} takes {max_bytes} bytes at most in one.")


def _check_baud(argument: str, baud: int, supported: Collection[int]) -> None:
    if baud not in supported:
        raise invalid(f"{argument}: this model has the rates {', '.join(map(str, supported))}.")
