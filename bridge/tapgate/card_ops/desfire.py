"""Connects the DESFire protocol to a card on a reader, and personalises DESFire cards.

`tapgate.cards.desfire` has the card's commands and `tapgate.cards.credential` has Tapgate's
application, both without I/O. This module activates the card, carries their APDUs, and starts
again when an exchange breaks off.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from tapgate.card_ops.smart_cards import activated
from tapgate.cards import credential
from tapgate.cards.desfire import Desfire, DesfireError, ProofError, in_apdus
from tapgate.common.errors import Code
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasApdus
from tapgate.readers.errors import NoReplyError, RefusedError

ResultT = TypeVar("ResultT")

_ATTEMPTS = 3


def personalise(session: CardSession[HasApdus], master_keys: Sequence[bytes]) -> None:
    """Give the card Tapgate's application, with keys derived from the first master key.

    The card may be blank, or have keys that were derived from any of `master_keys`.
    """
    uid = session.card.uid
    if uid.is_random:
        problem = "has a random UID, so it can have no key of its own."
        raise session.make_error(Code.RANDOM_UID, problem)
    try:
        with_desfire(session, lambda card: credential.personalise(card, uid, master_keys))
    except credential.ForeignKeyError as error:
        raise session.make_error(Code.AUTH_FAILED, str(error)) from None
    except DesfireError as error:
        raise session.make_error(Code.CARD_ERROR, str(error)) from None
    except (NoReplyError, RefusedError):
        raise session.make_error(Code.CARD_ERROR, "keeps breaking off. Try it again.") from None


def with_desfire(session: CardSession[HasApdus], work: Callable[[Desfire], ResultT]) -> ResultT:
    """Activate the card and run `work`, which must be safe to run again from its beginning.

    A lost or late reply breaks the card's authenticated session, so no single command can be
    retried. Instead, the card is activated again, a few times at most.
    """
    for _ in range(_ATTEMPTS - 1):
        with (
            contextlib.suppress(NoReplyError, RefusedError, ProofError),
            _activated_desfire(session) as card,
        ):
            return work(card)
    with _activated_desfire(session) as card:
        return work(card)


@contextlib.contextmanager
def _activated_desfire(session: CardSession[HasApdus]) -> Iterator[Desfire]:
    def exchange(apdu: bytes) -> bytes:
        return session.run_once(partial(session.driver.exchange, apdu))

    with activated(session):
        yield Desfire(in_apdus(exchange))
