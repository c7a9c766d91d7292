"""Tapgate's application on a DESFire, over a reader."""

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


def personalise(session: CardSession[HasApdus], masters: Sequence[bytes]) -> None:
    """The card gets the first key. It may have any of the others."""
    uid = session.card.uid
    if uid.is_random:
        raise session.refusal(
            Code.RANDOM_UID, "has a random UID, so it can have no key of its own."
        )
    try:
        with_desfire(session, lambda card: credential.personalise(card, uid, masters))
    except DesfireError as error:
        is_foreign = isinstance(error, credential.ForeignKeyError)
        code = Code.AUTH_FAILED if is_foreign else Code.CARD_ERROR
        raise session.refusal(code, str(error)) from None
    except (NoReplyError, RefusedError):
        raise session.refusal(Code.CARD_ERROR, "keeps breaking off. Try it again.") from None


def with_desfire(session: CardSession[HasApdus], work: Callable[[Desfire], ResultT]) -> ResultT:
    """A lost or late reply spoils the card's session, so `work` starts again from its beginning."""
    for _ in range(_ATTEMPTS - 1):
        with contextlib.suppress(NoReplyError, RefusedError, ProofError), _card(session) as card:
            return work(card)
    with _card(session) as card:
        return work(card)


@contextlib.contextmanager
def _card(session: CardSession[HasApdus]) -> Iterator[Desfire]:
    with activated(session):
        yield Desfire(in_apdus(lambda apdu: session.once(partial(session.driver.exchange, apdu))))
