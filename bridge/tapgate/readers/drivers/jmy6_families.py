"""The JMY6's commands for ISO 15693 tags, FeliCa cards and Chinese resident ID cards.

No other model reads these families, so each class here is both the ability that callers check for
and its only implementation.
"""

import time

from tapgate.cards import iso15693
from tapgate.cards.card import Card, CardType
from tapgate.cards.iso15693 import BLOCK_BYTES, SystemInformation
from tapgate.cards.uid import Uid
from tapgate.readers.drivers.card_abilities import APDU_SECONDS, WRITE_SECONDS
from tapgate.readers.drivers.jmy6_commands import Jmy6Base
from tapgate.readers.framing.jmy6 import FELICA_POLL, Command

_BLOCK_IS_LOCKED = 0x01
_FELICA_POLL_RESPONSE = 0x01
_MIN_FELICA_POLL_RESPONSE_BYTES = 18
_APDU_SUCCESS = b"\x90\x00"
_SAMV_SEARCH_INTERVAL_SECONDS = 0.3
_RECORD_SECONDS = 2.0
# Two lengths, the text and the photo.
_RECORD_BYTES = 4 + 256 + 1024


class HasIso15693(Jmy6Base):
    """The module can work on ISO 15693 (vicinity) tags.

    Commands go to the tag that the last `inventory` found.
    """

    MAX_ISO15693_BLOCKS = 62

    def inventory(self, afi: int | None = None) -> Card | None:
        """Search for a tag, optionally only in the application family `afi`."""
        found = self._search(Command.ISO15693_INVENTORY, b"" if afi is None else bytes([afi]))
        # The reply is one byte, the DSFID, and then the UID.
        if len(found) != 1 + iso15693.UID_BYTES:
            return None
        return Card(iso15693.uid_from_wire(found[1:]), CardType.ISO15693)

    def stay_quiet(self) -> None:
        """Make the tag ignore searches until `reset_to_ready`."""
        self._execute(Command.ISO15693_STAY_QUIET)

    def reset_to_ready(self, uid: Uid) -> None:
        self._execute(Command.ISO15693_RESET_TO_READY, iso15693.uid_to_wire(uid))

    def system_information(self) -> SystemInformation:
        return SystemInformation.decode(self._execute(Command.ISO15693_INFORMATION))

    def read_vicinity_blocks(self, blocks: range) -> bytes:
        count = len(blocks)
        first_and_count = bytes([blocks[0], count])
        return self._execute(
            Command.ISO15693_READ,
            first_and_count,
            size=BLOCK_BYTES * count,
            work_seconds=WRITE_SECONDS * count,
        )

    def write_vicinity_blocks(self, first: int, data: bytes) -> None:
        count = len(data) // BLOCK_BYTES
        first_and_count = bytes([first, count])
        self._execute(
            Command.ISO15693_WRITE, first_and_count + data, work_seconds=2 * WRITE_SECONDS * count
        )

    def locked_blocks(self, blocks: range) -> list[int]:
        first_and_count = bytes([blocks[0], len(blocks)])
        states = self._execute(Command.ISO15693_SECURITY, first_and_count, size=len(blocks))
        return [
            block for block, state in zip(blocks, states, strict=True) if state & _BLOCK_IS_LOCKED
        ]

    def lock_block(self, block: int) -> None:
        self._execute(Command.ISO15693_LOCK_BLOCK, bytes([block]), work_seconds=WRITE_SECONDS)

    def write_afi(self, afi: int) -> None:
        self._execute(Command.ISO15693_WRITE_AFI, bytes([afi]), work_seconds=WRITE_SECONDS)

    def lock_afi(self) -> None:
        self._execute(Command.ISO15693_LOCK_AFI, work_seconds=WRITE_SECONDS)

    def write_dsfid(self, dsfid: int) -> None:
        self._execute(Command.ISO15693_WRITE_DSFID, bytes([dsfid]), work_seconds=WRITE_SECONDS)

    def lock_dsfid(self) -> None:
        self._execute(Command.ISO15693_LOCK_DSFID, work_seconds=WRITE_SECONDS)


class HasFelica(Jmy6Base):
    """The module can find FeliCa cards and exchange frames with them."""

    def poll_felica(self) -> Card | None:
        """Search for a card. It answers with a length, a response code, its id (IDm) and more."""
        found = self._search(Command.FELICA, FELICA_POLL)
        is_card = (
            len(found) >= _MIN_FELICA_POLL_RESPONSE_BYTES and found[1] == _FELICA_POLL_RESPONSE
        )
        return Card(Uid(found[2:10]), CardType.FELICA) if is_card else None

    def exchange_felica(self, frame: bytes) -> bytes:
        """Send a frame and return the card's response. Each starts with its own length."""
        return self._execute(Command.FELICA, frame, work_seconds=APDU_SECONDS)


class HasResidentId(Jmy6Base):
    """The module can read Chinese resident ID cards.

    The module alone can read a card's UID. Reading the personal record also needs a SAMV, the
    security module that decrypts it.
    """

    _samv_searched_at = float("-inf")

    def search_resident_id(self) -> Card | None:
        """Search for a resident ID card. This leaves any type B card in the field active."""
        answer = self._search_type_b(Command.ACTIVATE_RESIDENT_ID)
        # A resident ID card is a type B card whose ATQB has no identifier.
        if not answer or Card.from_atqb(answer):
            return None
        found = self._search(Command.RESIDENT_ID_UID)
        is_card = found[8:] == _APDU_SUCCESS and any(found[:8])
        return Card(Uid(found[:8]), CardType.RESIDENT_ID) if is_card else None

    def exchange_with_resident_id(self, apdu: bytes) -> bytes:
        return self._execute(Command.RESIDENT_ID_APDU, apdu, work_seconds=APDU_SECONDS)

    def reset_samv(self) -> None:
        self._execute(Command.RESET_SAMV, work_seconds=APDU_SECONDS)

    def check_samv(self) -> None:
        self._execute(Command.CHECK_SAMV, work_seconds=APDU_SECONDS)

    def samv_number(self) -> str:
        """Return the SAMV's serial number, in the form in which it is printed on the device."""
        raw = self._execute(Command.SAMV_NUMBER, size=16, work_seconds=APDU_SECONDS)
        spans = ((0, 2), (2, 4), (4, 8), (8, 12), (12, 16))
        parts = [int.from_bytes(raw[start:end], "little") for start, end in spans]
        return "{:02}.{:02}-{:08}-{:010}-{:010}".format(*parts)

    def read_personal_record(self) -> bytes:
        """Have the SAMV find, select and read a card, and return the undecoded record.

        A SAMV must not be told to search more often than every 300 ms, so this may first sleep.
        """
        time.sleep(
            max(0, self._samv_searched_at + _SAMV_SEARCH_INTERVAL_SECONDS - time.monotonic())
        )
        self._samv_searched_at = time.monotonic()
        self._type_b_may_be_active = True
        self._execute(Command.FIND_RESIDENT_ID, work_seconds=APDU_SECONDS)
        self._execute(Command.SELECT_RESIDENT_ID, work_seconds=APDU_SECONDS)
        return self._execute(
            Command.READ_RESIDENT_ID, size=_RECORD_BYTES, work_seconds=_RECORD_SECONDS
        )
