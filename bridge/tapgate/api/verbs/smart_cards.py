"""Verbs for cards with a processor: ISO 14443-4, SAMs, FeliCa and resident IDs."""

import base64
from collections.abc import Collection
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Choice, Flag, Hex, HexList, Number
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.table import card_verb, check_slot, hexed, reader_verb
from tapgate.card_ops import smart_cards
from tapgate.cards.card import Family
from tapgate.common.errors import Code
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasPps
from tapgate.readers.readers import Target

_APDUS = {vol.Required("apdus"): HexList(Hex(1, 261))}
_SLOT = {vol.Required("slot"): Number(0, 255, whole=True)}
_BAUD = Number(9600, 230_400, whole=True)


@card_verb(
    "card/apdu",
    "Activates an ISO 14443-4 card, sends the `apdus`, and deselects it. Gives its `ats` and "
    "`responses`.",
    {**_APDUS, vol.Optional("kilobits"): Choice(HasPps.KILOBITS)},
    needs="apdu",
    allow="apdus",
    families=(Family.ISO14443A, Family.ISO14443B),
)
def _apdu(
    services: RequestContext, target: Target, apdus: list[bytes], kilobits: int | None = None
) -> Outcome:
    if kilobits:
        services.require(target.reader, "pps")
    _check_sizes(services, target.reader, apdus)

    def exchange(session: CardSession[Any]) -> dict[str, object]:
        # Some cards have both sides, and a program on one can reach the blocks of the other.
        if services.wallets.has_card(session.card.uid):
            raise session.refusal(Code.PROTECTED_BLOCK, "holds a wallet, and gets no APDUs.")
        ats, responses = smart_cards.exchange_apdus(session, apdus, kilobits)
        return {"ats": hexed(ats), "responses": list(map(hexed, responses))}

    return services.with_card(target, exchange)


@reader_verb(
    "sam/reset",
    "Resets the SAM card in a `slot` at `baud`, and then goes to `new_baud`. Gives its `atr`.",
    {**_SLOT, vol.Optional("baud", default=9600): _BAUD, vol.Optional("new_baud"): _BAUD},
    needs="sam",
    allow="apdus",
)
def _reset_sam(
    services: RequestContext, reader: str, slot: int, baud: int, new_baud: int | None = None
) -> Outcome:
    driver = services.driver(reader)
    check_slot(reader, slot, driver.SAM_SLOTS)
    _check_rate("baud", baud, driver.SAM_BAUD_CODES)
    if new_baud:
        services.require(reader, "sam_pps")
        _check_rate("new_baud", new_baud, driver.SAM_PPS_CODES)

    def reset(driver: Any) -> dict[str, object]:
        atr = driver.reset_sam(slot, baud)
        if new_baud:
            driver.change_sam_baud(slot, new_baud)
        return {"atr": hexed(atr)}

    return services.readers.with_driver(reader, reset)


@reader_verb(
    "sam/apdu",
    "Sends the `apdus` to a SAM card that has been reset. Gives its `responses`.",
    {**_SLOT, **_APDUS},
    needs="sam",
    allow="apdus",
)
def _sam_apdu(services: RequestContext, reader: str, slot: int, apdus: list[bytes]) -> Outcome:
    check_slot(reader, slot, services.driver(reader).SAM_SLOTS)
    _check_sizes(services, reader, apdus, beside=1)
    return services.readers.with_driver(
        reader,
        lambda driver: {
            "responses": [hexed(driver.exchange_with_sam(slot, each)) for each in apdus]
        },
    )


@card_verb(
    "felica/exchange",
    "Sends `frames` that start with their length to a FeliCa card. Gives its `responses`.",
    {vol.Required("frames"): HexList(Hex(2, 255))},
    needs="felica",
    allow="apdus",
    families=(Family.FELICA,),
)
def _felica(services: RequestContext, target: Target, frames: list[bytes]) -> Outcome:
    if any(frame[0] != len(frame) for frame in frames):
        raise invalid("frames: the first byte of each is its length, and counts itself.")

    def exchange(session: CardSession[Any]) -> dict[str, object]:
        responses = smart_cards.exchange_each(session, session.driver.exchange_felica, frames)
        return {"responses": list(map(hexed, responses))}

    return services.with_card(target, exchange)


@card_verb(
    "resident_id/read",
    "Gives the personal `record` on a resident ID card, and if asked its `photo` in Base64.",
    {vol.Optional("photo", default=False): Flag()},
    needs="resident_id",
    allow="personal_data",
    families=(Family.RESIDENT_ID,),
)
def _resident_id(services: RequestContext, target: Target, photo: bool) -> Outcome:
    def read(session: CardSession[Any]) -> dict[str, object]:
        record = smart_cards.read_personal_record(session)
        picture = {"photo": base64.b64encode(record.photo).decode()} if photo else {}
        return {"record": {"kind": record.kind, **record.fields}, **picture}

    return services.with_card(target, read)


def _check_sizes(
    services: RequestContext, reader: str, apdus: list[bytes], beside: int = 0
) -> None:
    most = services.driver(reader).LONGEST_APDU - beside
    if any(len(apdu) > most for apdu in apdus):
        raise invalid(f"apdus: {reader} takes {most} bytes at most in one.")


def _check_rate(name: str, baud: int, rates: Collection[int]) -> None:
    if baud not in rates:
        raise invalid(f"{name}: this model has the rates {', '.join(map(str, rates))}.")
