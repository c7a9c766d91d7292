"""Makes a tapped card prove that it is not a copy, on readers whose door or room requires that.

A UID is easy to copy, so a door or a room can accept any of three proofs. They are tried in this
order, and the first to pass decides:

- `desfire`: the card has Tapgate's DESFire application, with a key derived from a master key.
- `originality`: the tag has NXP's signature of its UID.
- `classic`: the card accepts a secret MIFARE Classic key for a sector.

The tap is held until the verdict comes. The verdict is passed to a callback, and not returned, so
that a door can open before the card's keys are renewed.
"""

import contextlib
import logging
from collections.abc import Callable, Mapping
from typing import Any

from tapgate.card_ops.classic import ClassicCard
from tapgate.card_ops.desfire import with_desfire
from tapgate.card_ops.tag import Type2Tag
from tapgate.cards import aes, classic, credential
from tapgate.cards.card import Card, Family
from tapgate.cards.desfire import Desfire, DesfireError, ProofError
from tapgate.cards.keys import NamedKey
from tapgate.cards.originality import is_signed_by_nxp
from tapgate.cards.proof import Failure, Passed, Proof, Requirement, Verdict
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.errors import NoReplyError, RefusedError

VerdictCallback = Callable[[Verdict], None]
"""Receives a check's verdict. It may be called again, and must ignore all but the first call."""

# The bit in a card's SAK (select acknowledge) which says that it speaks ISO 14443-4.
_SAK_ISO14443_4 = 0x20

_LOGGER = logging.getLogger(__name__)


class ProofChecker:
    """Checks cards against their reader's requirement. All the ports' threads share one."""

    def __init__(
        self, requirements: Mapping[str, Requirement], keys: Mapping[str, NamedKey]
    ) -> None:
        """`requirements` is by reader id, and `keys` by name."""
        self._requirements = requirements
        self._keys = keys
        if any(requirement.desfire for requirement in requirements.values()):
            # Load the AES library now, or that would delay the first tap.
            aes.cmac(aes.ZEROS, b"")

    def current_key_name(self, reader_id: str) -> str | None:
        """Return the name of the DESFire master key that new cards for this reader get."""
        names = self._requirement(reader_id).desfire
        return names[0] if names else None

    def check(self, session: CardSession[Any], on_verdict: VerdictCallback) -> None:
        """Check the session's card, and call `on_verdict` as soon as the verdict is known.

        A check that breaks off may raise without having given a verdict.
        """
        requirement = self._requirement(session.reader_id)
        card = session.card
        if card.type.family is not Family.ISO14443A or card.uid.is_random:
            on_verdict(Failure.UNAUTHENTICATED_CARD)
            return
        if requirement.desfire and _may_be_desfire(card):
            has_given_verdict = self._check_desfire(session, requirement, on_verdict)
            if has_given_verdict:
                return
        on_verdict(
            self._check_originality(session, requirement)
            or self._check_classic(session, requirement)
            or Failure.UNAUTHENTICATED_CARD
        )

    def _requirement(self, reader_id: str) -> Requirement:
        return self._requirements.get(reader_id, Requirement())

    def _check_desfire(
        self, session: CardSession[Any], requirement: Requirement, on_verdict: VerdictCallback
    ) -> bool:
        """Return True after giving a verdict, or False if the other proofs should be tried."""
        key_names = requirement.desfire
        master_keys = [self._keys[name].aes or b"" for name in key_names]
        uid = session.card.uid
        has_passed = False

        def verify_and_renew(card: Desfire) -> None:
            nonlocal has_passed
            key_index = credential.verify(card, uid, master_keys)
            on_verdict(Passed(Proof.DESFIRE, key_names[key_index]))
            has_passed = True
            has_old_key = key_index > 0
            if has_old_key and requirement.renew:
                # If this fails, the card still passes, and is renewed at a later tap.
                with contextlib.suppress(DesfireError, NoReplyError, RefusedError):
                    credential.renew(card, uid, master_keys)
                    _LOGGER.info(
                        "%s: card %s now has the key '%s'", session.reader_id, uid, key_names[0]
                    )

        try:
            with_desfire(session, verify_and_renew)
        except ProofError:
            on_verdict(Failure.REPLAYED_EXCHANGE)
            return True
        except (NoReplyError, RefusedError):
            on_verdict(Failure.CHECK_INTERRUPTED)
            return True
        except DesfireError:
            pass  # The card does not have Tapgate's application with one of these keys.
        except RequestError as error:
            # `card_error` means that the card is no DESFire after all.
            if error.code is not Code.CARD_ERROR:
                raise
        return has_passed

    def _check_originality(
        self, session: CardSession[Any], requirement: Requirement
    ) -> Passed | None:
        if not requirement.originality:
            return None
        signature = Type2Tag(session).read_signature()
        if signature and is_signed_by_nxp(session.card.uid, signature):
            return Passed(Proof.ORIGINALITY)
        return None

    def _check_classic(self, session: CardSession[Any], requirement: Requirement) -> Passed | None:
        block = classic.blocks_of(requirement.sector or 0)[0]
        for key_name in requirement.classic:
            try:
                ClassicCard(session, self._keys[key_name]).read_trailer(block)
            except RequestError as error:
                if error.code is not Code.AUTH_FAILED:
                    raise
            else:
                return Passed(Proof.CLASSIC, key_name)
        return None


def _may_be_desfire(card: Card) -> bool:
    """Most modules do not pass the SAK on, and then any card may be one."""
    return card.sak is None or bool(card.sak & _SAK_ISO14443_4)
