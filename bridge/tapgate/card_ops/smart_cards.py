"""Exchanges commands with cards that have a processor: ISO 14443-4, FeliCa and resident ID cards.

The bridge does not know what a client's command (an APDU, on ISO 14443-4) does to the card. So no
such command is ever sent twice, even if its response is lost.
"""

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
    """Activate the card, send the APDUs and deselect it. Returns its ATS and the responses."""
    with activated(session, kilobits) as ats:
        return ats, exchange_each(session, session.driver.exchange, apdus)


@contextlib.contextmanager
def activated(session: CardSession[HasApdus], kilobits: int | None = None) -> Iterator[bytes]:
    """Keep the card in ISO 14443-4 mode for a `with` block, and yield its ATS (answer to select).

    `kilobits` sets the card's bit rate, and needs a driver with `HasPps`. The card is always
    deselected afterwards, because an active card ignores every search.
    """
    driver = session.driver

    def deselect() -> None:
        session.expect_new_uid()
        session.retry_lost_replies(driver.deselect)

    def activate() -> bytes:
        try:
            ats = driver.activate(session.card)
            if kilobits:
                cast(HasPps, driver).change_rate(kilobits)
        except (NoReplyError, RefusedError):
            # The card may be active all the same, and would then seem to have gone.
            deselect()
            raise
        return ats

    try:
        ats = session.run_with_retries(activate)
    except RefusedError:
        rate = f" at {kilobits} kbit/s" if kilobits else ""
        raise session.make_error(Code.CARD_ERROR, f"does not speak ISO 14443-4{rate}.") from None
    try:
        yield ats
    finally:
        session.forget_selection()
        deselect()


def exchange_each(
    session: CardSession[Any], exchange: Callable[[bytes], bytes], commands: Sequence[bytes]
) -> list[bytes]:
    """Send each command once, and return the responses. The first without one is `card_error`."""
    responses = []
    for number, command in enumerate(commands, start=1):
        session.was_written_to = True
        try:
            responses.append(session.run_once(partial(exchange, command)))
        except (NoReplyError, RefusedError):
            problem = f"gave no response to command {number}, and may still have carried it out."
            raise session.make_error(Code.CARD_ERROR, problem) from None
    return responses


def read_personal_record(session: CardSession[Jmy6]) -> PersonalRecord:
    """Read a Chinese resident ID card through the SAMV, the module's security chip for these."""

    def read() -> bytes:
        # The session's search has left the card active, but the SAMV does a search of its own.
        session.driver.reset_cards()
        return session.driver.read_personal_record()

    try:
        data = session.run_with_retries(read)
    except RefusedError as error:
        message = f"{session.reader_id}: the SAMV has not read the card: {error.status}."
        raise RequestError(Code.READER_ERROR, message) from None
    # The SAMV reads whichever card it finds. The record is this card's only if that is still there.
    session.forget_selection()
    session.require_card()
    try:
        return PersonalRecord.decode(data)
    except ValueError as error:
        problem = f"has a record that cannot be read: {error}."
        raise session.make_error(Code.CARD_ERROR, problem) from None
