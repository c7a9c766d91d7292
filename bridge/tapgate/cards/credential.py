"""Tapgate's door credential on a MIFARE DESFire card: how it is written, renewed and verified.

The credential is one DESFire application with two AES keys and one file. Key 0, the admin key,
changes the application. Key 1, the door key, reads the file. The file holds the card's identity
(a layout version and the UID) and is written last, so a half-written card does not verify. Both
keys are derived from a master key and the UID, which makes them different on every card.

Cards that are in use depend on every constant here.
"""

from collections.abc import Sequence

from tapgate.cards import aes
from tapgate.cards.desfire import FACTORY_KEY, ROOT, Desfire, DesfireError, Status, StatusError
from tapgate.cards.uid import Uid

APPLICATION = b"PAT"
"""The application id 544150, low byte first, as it is sent to the card."""
_ADMIN_KEY = 0
_DOOR_KEY = 1
_KEY_VERSION = 1
# Key 0 changes every key and the settings. Anyone may list the files, but only key 0 creates one.
_KEY_SETTINGS = 0x0B
_IDENTITY_FILE = 1
_IDENTITY_BYTES = 16
_LAYOUT_VERSION = 1


class ForeignKeyError(DesfireError):
    """The card has Tapgate's application, but none of the given keys opens it."""


def verify(card: Desfire, uid: Uid, masters: Sequence[bytes]) -> int:
    """Check the credential, and return the index of the master key that it was derived from.

    Raises DesfireError if the card fails the check.
    """
    card.select(APPLICATION)
    door_keys = [_key(master, uid, _DOOR_KEY) for master in masters]
    index = _authenticate_with_any(card, _DOOR_KEY, door_keys)
    if card.read(_IDENTITY_FILE, _IDENTITY_BYTES) != _identity(uid):
        raise DesfireError("does not hold its own identity.")
    return index


def personalise(card: Desfire, uid: Uid, masters: Sequence[bytes]) -> None:
    """Give the card a credential that is derived from the first of `masters`.

    The card may be blank, have a credential from another of `masters`, or be left over from an
    interrupted attempt: each step first checks whether it is needed. A card with an older key
    keeps opening doors after every step.
    """
    _select_or_create_application(card)
    _update_credential(card, uid, masters, extra_keys=[FACTORY_KEY])


def renew(card: Desfire, uid: Uid, masters: Sequence[bytes]) -> None:
    """Move a card that has just passed `verify` to the first of `masters`.

    This runs unattended at a door, so unlike `personalise` it does not accept the factory key.
    Otherwise someone who had relayed the check could then pose as a blank card, and be sent the
    real card's keys.
    """
    _update_credential(card, uid, masters, extra_keys=[])


def _update_credential(
    card: Desfire, uid: Uid, masters: Sequence[bytes], extra_keys: list[bytes]
) -> None:
    admin_keys = [_key(master, uid, _ADMIN_KEY) for master in masters] + extra_keys
    door_keys = [_key(master, uid, _DOOR_KEY) for master in masters] + extra_keys
    _update_keys(card, admin_keys, door_keys)
    _write_identity(card, uid)
    verify(card, uid, masters[:1])


def _update_keys(card: Desfire, admin_keys: list[bytes], door_keys: list[bytes]) -> None:
    """Change each key to the first in its list, and leave the card authenticated as admin."""
    old_door_key = door_keys[_authenticate_with_any(card, _DOOR_KEY, door_keys)]
    if _authenticate_with_any(card, _ADMIN_KEY, admin_keys) != 0:
        card.change_key(_ADMIN_KEY, admin_keys[0], _KEY_VERSION)
        card.authenticate(_ADMIN_KEY, admin_keys[0])
    if old_door_key != door_keys[0]:
        card.change_key(_DOOR_KEY, door_keys[0], _KEY_VERSION, old_door_key)


def _write_identity(card: Desfire, uid: Uid) -> None:
    if _IDENTITY_FILE not in card.files():
        card.create_file(_IDENTITY_FILE, _IDENTITY_BYTES, read_key=_DOOR_KEY, owner_key=_ADMIN_KEY)
    if card.read(_IDENTITY_FILE, _IDENTITY_BYTES) != _identity(uid):
        card.write(_IDENTITY_FILE, _identity(uid))


def _select_or_create_application(card: Desfire) -> None:
    try:
        card.select(APPLICATION)
        return
    except StatusError as error:
        if error.status != Status.APPLICATION_NOT_FOUND:
            raise
    card.select(ROOT)
    try:
        card.create_application(APPLICATION, _KEY_SETTINGS, key_count=2)
    except StatusError as error:
        if error.status in (Status.AUTHENTICATION_ERROR, Status.PERMISSION_DENIED):
            raise DesfireError("lets only its issuer add an application.") from error
        raise
    card.select(APPLICATION)


def _authenticate_with_any(card: Desfire, key_number: int, keys: Sequence[bytes]) -> int:
    """Try each key in turn, and return the index of the one that the card accepts."""
    for index, key in enumerate(keys):
        try:
            card.authenticate(key_number, key)
        except StatusError as error:
            if error.status != Status.AUTHENTICATION_ERROR:
                raise
        else:
            return index
    raise ForeignKeyError("has been personalised with a key that the config does not have.")


def _key(master: bytes, uid: Uid, key_number: int) -> bytes:
    """Derive one of this card's keys from a master key."""
    return aes.diversify(master, uid.raw + APPLICATION + b"tapgate" + bytes([key_number]))


def _identity(uid: Uid) -> bytes:
    return (bytes([_LAYOUT_VERSION, len(uid.raw)]) + uid.raw).ljust(_IDENTITY_BYTES, b"\0")
