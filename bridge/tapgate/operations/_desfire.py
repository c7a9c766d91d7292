"""Tapgate's application on a DESFire, over a reader."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from tapgate._errors import Code
from tapgate.cards import _credential
from tapgate.cards._desfire import Desfire, DesfireError, ProofError, in_apdus
from tapgate.operations._smart import activated
from tapgate.readers._drivers.card_abilities import HasApdus
from tapgate.readers._errors import NoReplyError, RefusedError
from tapgate.readers._session import Session

ResultT = TypeVar("ResultT")

_ATTEMPTS = 3


def personalise(session: Session[HasApdus], masters: Sequence[bytes]) -> None:
    """The card gets the first key. It may have any of the others."""
    uid = session.card.uid
    if uid.is_random:
        raise session.refusal(
            Code.RANDOM_UID, "has a random UID, so it can have no key of its own."
        )
    try:
        with_desfire(session, lambda card: _credential.personalise(card, uid, masters))
    except DesfireError as error:
        is_foreign = isinstance(error, _credential.ForeignKeyError)
        code = Code.AUTH_FAILED if is_foreign else Code.CARD_ERROR
        raise session.refusal(code, str(error)) from None
    except (NoReplyError, RefusedError):
        raise session.refusal(Code.CARD_ERROR, "keeps breaking off. Try it again.") from None


def with_desfire(session: Session[HasApdus], work: Callable[[Desfire], ResultT]) -> ResultT:
    """A lost or late reply spoils the card's session, so `work` starts again from its beginning."""
    for _ in range(_ATTEMPTS - 1):
        with contextlib.suppress(NoReplyError, RefusedError, ProofError), _card(session) as card:
            return work(card)
    with _card(session) as card:
        return work(card)


@contextlib.contextmanager
def _card(session: Session[HasApdus]) -> Iterator[Desfire]:
    with activated(session):
        yield Desfire(in_apdus(lambda apdu: session.once(partial(session.driver.exchange, apdu))))
