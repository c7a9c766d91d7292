"""Exchanges with cards that have a processor. No APDU is ever sent twice."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, cast

from tapgate.cards.resident_id import PersonalRecord
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasApdus, HasPps
from tapgate.readers.drivers.jmy6 import Jmy6
from tapgate.readers.errors import NoReplyError, RefusedError


def exchange_apdus(
    session: CardSession[HasApdus], apdus: Sequence[bytes], kilobits: int | None
) -> tuple[bytes, list[bytes]]:
    """Activate the card, send the APDUs in order, and deselect it. Returns its ATS too."""
    with activated(session, kilobits) as ats:
        return ats, exchange_each(session, session.driver.exchange, apdus)


@contextlib.contextmanager
def activated(session: CardSession[HasApdus], kilobits: int | None = None) -> Iterator[bytes]:
    """Gives the card's ATS."""
    driver = session.driver

    def deselect() -> None:
        session.expect_new_uid()
        session.insist(driver.deselect)

    def activate() -> bytes:
        try:
            ats = driver.activate(session.card)
            if kilobits:
                cast(HasPps, driver).change_rate(kilobits)
        except (NoReplyError, RefusedError):
            # It may be active all the same, and would then seem to have gone.
            deselect()
            raise
        return ats

    try:
        ats = session.attempt(activate)
    except RefusedError:
        rate = f" at {kilobits} kbit/s" if kilobits else ""
        raise session.refusal(Code.CARD_ERROR, f"does not speak ISO 14443-4{rate}.") from None
    try:
        yield ats
    finally:
        session.start_afresh()
        deselect()


def exchange_each(
    session: CardSession[Any], exchange: Callable[[bytes], bytes], commands: Sequence[bytes]
) -> list[bytes]:
    responses = []
    for number, command in enumerate(commands, start=1):
        session.was_written_to = True
        try:
            responses.append(session.once(partial(exchange, command)))
        except (NoReplyError, RefusedError):
            problem = f"gave no response to command {number}, and may still have carried it out."
            raise session.refusal(Code.CARD_ERROR, problem) from None
    return responses


def read_personal_record(session: CardSession[Jmy6]) -> PersonalRecord:
    def read() -> bytes:
        # The search that found the card has left it active, and the SAMV starts from the beginning.
        session.driver.reset_cards()
        return session.driver.read_personal_record()

    try:
        data = session.attempt(read)
    except RefusedError as error:
        message = f"{session.reader.id}: the SAMV has not read the card: {error.status}."
        raise RequestError(Code.READER_ERROR, message) from None
    # The record is this card's only if this card is still there.
    session.start_afresh()
    session.attempt(lambda: None)
    try:
        return PersonalRecord.decode(data)
    except ValueError as error:
        raise session.refusal(
            Code.CARD_ERROR, f"has a record that cannot be read: {error}."
        ) from None
