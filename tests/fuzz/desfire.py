"""What holds for a DESFire whose replies somebody changes on their way.

An input is a change for each reply in turn: a length, and so many bytes.
"""

import contextlib
import io
import random

from tapgate.cards import credential
from tapgate.cards.desfire import Desfire, DesfireError, in_apdus
from tapgate.cards.uid import Uid
from tapgate.sim.cards.desfire import DesfireCard

_UID, _NEW, _OLD = Uid.parse("042A5D7ACE2280"), bytes(range(16)), bytes(range(16, 32))
_REPLACES = 0x80
_PROVING_REPLIES = 3


def check(data):
    """Whatever is done to an enrolment, the card can be enrolled again. No changed proof passes."""
    card = DesfireCard(_UID)
    card.draw = random.Random(1).randbytes
    with contextlib.suppress(DesfireError):
        credential.personalise(_meddled(card, data, []), _UID, [_OLD])
    credential.personalise(_meddled(card, b"", []), _UID, [_OLD])
    changed = []
    try:
        assert credential.verify(_meddled(card, data, changed), _UID, [_NEW, _OLD]) == 1
    except DesfireError:
        assert any(changed)
        return False
    assert not any(changed[-_PROVING_REPLIES:])
    return True


def _meddled(card, data, changed):
    changes = io.BytesIO(data)

    def exchange(apdu):
        native = card.answer(apdu[1:2] + apdu[5:-1])
        true = native[1:] + b"\x91" + native[:1]
        head = changes.read(1).ljust(1, b"\0")[0]
        reply = changes.read(head & ~_REPLACES)
        if not head & _REPLACES:
            reply = bytes(a ^ b for a, b in zip(true, reply.ljust(len(true), b"\0"), strict=False))
        changed.append(reply != true)
        return reply

    return Desfire(in_apdus(exchange), random.Random(2).randbytes)


def seeds():
    changes = (b"\x01\x01", b"\x82\x91\x00", b"\x82\x91\xae", b"\x82\x91\xa0", b"\x80")
    return [bytes(skipped) + change for skipped in range(0, 20, 2) for change in changes]
