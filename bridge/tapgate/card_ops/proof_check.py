"""Having a card that has been tapped prove that it is no copy."""

import contextlib
import logging
from collections.abc import Callable, Mapping
from typing import Any

from tapgate.card_ops.classic import Classic
from tapgate.card_ops.desfire import with_desfire
from tapgate.card_ops.tag import Tag
from tapgate.cards import aes, classic, credential
from tapgate.cards.card import Card, Family
from tapgate.cards.desfire import Desfire, DesfireError, ProofError
from tapgate.cards.keys import NamedKey
from tapgate.cards.originality import is_signed_by_nxp
from tapgate.cards.proof import Failure, Passed, Proof, Requirement, Verdict
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.errors import NoReplyError, RefusedError

Tell = Callable[[Verdict], None]
"""Only its first call counts."""

_SPEAKS_ISO14443_4 = 0x20

_LOGGER = logging.getLogger(__name__)


class ProofChecker:
    def __init__(self, required: Mapping[str, Requirement], keys: Mapping[str, NamedKey]) -> None:
        """`required` is by reader."""
        self._required = required
        self._keys = keys
        # Loading a library would hold up the first tap.
        if any(each.desfire for each in required.values()):
            aes.cmac(aes.ZEROS, b"")

    def current_key(self, reader: str) -> str | None:
        """The one that new cards for that reader get."""
        return next(iter(self._required.get(reader, Requirement()).desfire), None)

    def check(self, session: CardSession[Any], tell: Tell) -> None:
        """Tells the verdict as soon as there is one. A check that breaks off tells none."""
        required, card = self._required.get(session.reader.id, Requirement()), session.card
        if card.type.family is not Family.ISO14443A or card.uid.is_random:
            return tell(Failure.UNAUTHENTICATED_CARD)
        if required.desfire and _may_be_desfire(card) and self._desfire(session, required, tell):
            return None
        passed = self._originality(session, required) or self._classic(session, required)
        return tell(passed or Failure.UNAUTHENTICATED_CARD)

    def _desfire(self, session: CardSession[Any], required: Requirement, tell: Tell) -> bool:
        """Returns whether it has told."""
        names, uid = required.desfire, session.card.uid
        masters = [self._keys[name].aes or b"" for name in names]
        has_passed = False

        def verify(card: Desfire) -> None:
            nonlocal has_passed
            found = credential.verify(card, uid, masters)
            tell(Passed(Proof.DESFIRE, names[found]))
            has_passed = True
            if found and required.renew:
                with contextlib.suppress(DesfireError, NoReplyError, RefusedError):
                    credential.renew(card, uid, masters)
                    _LOGGER.info(
                        "%s: card %s now has the key '%s'", session.reader.id, uid, names[0]
                    )

        try:
            with_desfire(session, verify)
        except ProofError:
            tell(Failure.REPLAYED_EXCHANGE)
            return True
        except (NoReplyError, RefusedError):
            tell(Failure.CHECK_INTERRUPTED)
            return True
        except DesfireError:
            pass
        except RequestError as error:
            if error.code is not Code.CARD_ERROR:
                raise
        return has_passed

    def _originality(self, session: CardSession[Any], required: Requirement) -> Passed | None:
        signature = Tag(session).signature() if required.originality else None
        is_genuine = signature and is_signed_by_nxp(session.card.uid, signature)
        return Passed(Proof.ORIGINALITY) if is_genuine else None

    def _classic(self, session: CardSession[Any], required: Requirement) -> Passed | None:
        for name in required.classic:
            try:
                block = classic.blocks_of(required.sector or 0)[0]
                Classic(session, self._keys[name]).trailer(block)
            except RequestError as error:
                if error.code is not Code.AUTH_FAILED:
                    raise
            else:
                return Passed(Proof.CLASSIC, name)
        return None


def _may_be_desfire(card: Card) -> bool:
    return card.sak is None or bool(card.sak & _SPEAKS_ISO14443_4)
