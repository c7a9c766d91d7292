"""Tapgate's application on a DESFire. Cards in use depend on every constant here.

Key 0 changes the application. Key 1 reads its one file, the identity, which is written last.
"""

from collections.abc import Sequence

from tapgate.cards import aes
from tapgate.cards.desfire import FACTORY_KEY, ROOT, Desfire, DesfireError, Status, StatusError
from tapgate.cards.uid import Uid

APPLICATION = b"PAT"
"""The id 544150, as it is sent."""
_ADMIN_KEY, _DOOR_KEY = 0, 1
_KEY_VERSION = 1
# Key 0 changes keys, itself and the settings. Anyone may list the files, and only key 0 make one.
_KEY_SETTINGS = 0x0B
_IDENTITY_FILE = 1
_IDENTITY_BYTES = 16
_LAYOUT = 1


class ForeignKeyError(DesfireError):
    """Our application is there, under none of the keys at hand."""


def verify(card: Desfire, uid: Uid, masters: Sequence[bytes]) -> int:
    """Returns which of `masters` the card's key is from. Raises DesfireError."""
    card.select(APPLICATION)
    found = _authenticate(card, _DOOR_KEY, [_key(each, uid, _DOOR_KEY) for each in masters])
    if card.read(_IDENTITY_FILE, _IDENTITY_BYTES) != _identity(uid):
        raise DesfireError("does not hold its own identity.")
    return found


def personalise(card: Desfire, uid: Uid, masters: Sequence[bytes]) -> None:
    """Bring a card to the first of `masters`: from blank, from another, or from half-way.

    Each step finds out what has been done. A card with an old key opens doors at every step.
    """
    _open_application(card)
    _bring_up_to_date(card, uid, masters, [FACTORY_KEY])


def renew(card: Desfire, uid: Uid, masters: Sequence[bytes]) -> None:
    """The same for a card that has just passed `verify`, with nobody watching.

    It must not pass for blank: whoever had relayed that check would then be sent the card's keys.
    """
    _bring_up_to_date(card, uid, masters, [])


def _bring_up_to_date(
    card: Desfire, uid: Uid, masters: Sequence[bytes], other_keys: Sequence[bytes]
) -> None:
    admin_keys, door_keys = (
        [*(_key(each, uid, number) for each in masters), *other_keys]
        for number in (_ADMIN_KEY, _DOOR_KEY)
    )
    old_door_key = door_keys[_authenticate(card, _DOOR_KEY, door_keys)]
    if _authenticate(card, _ADMIN_KEY, admin_keys):
        card.change_key(_ADMIN_KEY, admin_keys[0], _KEY_VERSION)
        card.authenticate(_ADMIN_KEY, admin_keys[0])
    if old_door_key != door_keys[0]:
        card.change_key(_DOOR_KEY, door_keys[0], _KEY_VERSION, old_door_key)
    if _IDENTITY_FILE not in card.files():
        card.create_file(_IDENTITY_FILE, _IDENTITY_BYTES, read_key=_DOOR_KEY, owner_key=_ADMIN_KEY)
    if card.read(_IDENTITY_FILE, _IDENTITY_BYTES) != _identity(uid):
        card.write(_IDENTITY_FILE, _identity(uid))
    verify(card, uid, masters[:1])


def _open_application(card: Desfire) -> None:
    try:
        card.select(APPLICATION)
        return
    except StatusError as error:
        if error.status != Status.APPLICATION_NOT_FOUND:
            raise
    card.select(ROOT)
    try:
        card.create_application(APPLICATION, _KEY_SETTINGS, keys=2)
    except StatusError as error:
        if error.status in (Status.AUTHENTICATION_ERROR, Status.PERMISSION_DENIED):
            raise DesfireError("lets only its issuer add an application.") from error
        raise
    card.select(APPLICATION)


def _authenticate(card: Desfire, number: int, keys: Sequence[bytes]) -> int:
    for index, key in enumerate(keys):
        try:
            card.authenticate(number, key)
        except StatusError as error:
            if error.status != Status.AUTHENTICATION_ERROR:
                raise
        else:
            return index
    raise ForeignKeyError("has been personalised with a key that the config does not have.")


def _key(master: bytes, uid: Uid, number: int) -> bytes:
    return aes.diversify(master, uid.raw + APPLICATION + b"tapgate" + bytes([number]))


def _identity(uid: Uid) -> bytes:
    return (bytes([_LAYOUT, len(uid.raw)]) + uid.raw).ljust(_IDENTITY_BYTES, b"\0")
