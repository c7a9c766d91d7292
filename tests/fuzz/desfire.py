"""A fuzz check for the DESFire credential, with a card's replies altered on their way.

An input holds one alteration for each reply in turn: a length byte, and then that many bytes. If
the length's top bit is set, those bytes replace the reply. Otherwise they are XORed onto it.
"""

import contextlib
import io
import random

from tapgate.cards import credential
from tapgate.cards.desfire import Desfire, DesfireError, in_apdus
from tapgate.cards.uid import Uid
from tapgate.sim.cards.desfire import DesfireCard

_UID = Uid.parse("042A5D7ACE2280")
_NEW_KEY = bytes(range(16))
_OLD_KEY = bytes(range(16, 32))
_REPLACE_FLAG = 0x80
# The last replies of a check: the two of the authentication, and the identity file.
_PROVING_REPLIES = 3


def check(data):
    """Check that a disturbed enrolment can be repeated, and that no altered proof passes."""
    card = DesfireCard(_UID)
    card.draw = random.Random(1).randbytes
    with contextlib.suppress(DesfireError):
        credential.personalise(_tampered_client(card, data, []), _UID, [_OLD_KEY])
    credential.personalise(_tampered_client(card, b"", []), _UID, [_OLD_KEY])
    changed = []
    try:
        assert (
            credential.verify(_tampered_client(card, data, changed), _UID, [_NEW_KEY, _OLD_KEY])
            == 1
        )
    except DesfireError:
        assert any(changed)
        return False
    assert not any(changed[-_PROVING_REPLIES:])
    return True


def _tampered_client(card, data, changed):
    """Return a client whose replies `data` alters. `changed` records whether each one was."""
    changes = io.BytesIO(data)

    def exchange(apdu):
        native = card.answer(apdu[1:2] + apdu[5:-1])
        genuine = native[1:] + b"\x91" + native[:1]
        head = changes.read(1).ljust(1, b"\0")[0]
        reply = changes.read(head & ~_REPLACE_FLAG)
        if not head & _REPLACE_FLAG:
            reply = bytes(
                a ^ b for a, b in zip(genuine, reply.ljust(len(genuine), b"\0"), strict=False)
            )
        changed.append(reply != genuine)
        return reply

    return Desfire(in_apdus(exchange), random.Random(2).randbytes)


def seeds():
    changes = (b"\x01\x01", b"\x82\x91\x00", b"\x82\x91\xae", b"\x82\x91\xa0", b"\x80")
    return [bytes(skipped) + change for skipped in range(0, 20, 2) for change in changes]
