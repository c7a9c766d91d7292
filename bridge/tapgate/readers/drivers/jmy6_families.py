"""The JMY6's commands for the families of cards that no other model reads."""

import time

from tapgate.cards import iso15693
from tapgate.cards.card import Card, CardType
from tapgate.cards.iso15693 import BLOCK_BYTES, SystemInformation
from tapgate.cards.uid import Uid
from tapgate.readers.drivers.card_abilities import APDU_SECONDS, WRITE_SECONDS
from tapgate.readers.drivers.jmy6_commands import Jmy6Base
from tapgate.readers.framing.jmy6 import FELICA_POLL, Command

_SUCCESS = b"\x90\x00"
_FIND_PAUSE_SECONDS = 0.3
_RECORD_SECONDS = 2.0
_RECORD_BYTES = 4 + 256 + 1024


class HasIso15693(Jmy6Base):
    """Commands go to the tag that the last inventory found."""

    MOST_VICINITY_BLOCKS = 62

    def inventory(self, afi: int | None = None) -> Card | None:
        found = self._search(Command.ISO15693_INVENTORY, b"" if afi is None else bytes([afi]))
        if len(found) != 9:
            return None
        return Card(iso15693.uid_from_wire(found[1:]), CardType.ISO15693)

    def stay_quiet(self) -> None:
        self._order(Command.ISO15693_STAY_QUIET)

    def reset_to_ready(self, uid: Uid) -> None:
        self._order(Command.ISO15693_RESET_TO_READY, iso15693.uid_to_wire(uid))

    def system_information(self) -> SystemInformation:
        return SystemInformation.decode(self._order(Command.ISO15693_INFORMATION))

    def read_vicinity_blocks(self, blocks: range) -> bytes:
        where, count = bytes([blocks[0], len(blocks)]), len(blocks)
        return self._order(
            Command.ISO15693_READ, where, size=BLOCK_BYTES * count, seconds=WRITE_SECONDS * count
        )

    def write_vicinity_blocks(self, first: int, data: bytes) -> None:
        count = len(data) // BLOCK_BYTES
        where = bytes([first, count])
        self._order(Command.ISO15693_WRITE, where + data, seconds=2 * WRITE_SECONDS * count)

    def locked_blocks(self, blocks: range) -> list[int]:
        where = bytes([blocks[0], len(blocks)])
        states = self._order(Command.ISO15693_SECURITY, where, size=len(blocks))
        return [block for block, state in zip(blocks, states, strict=True) if state & 1]

    def lock_block(self, block: int) -> None:
        self._order(Command.ISO15693_LOCK_BLOCK, bytes([block]), seconds=WRITE_SECONDS)

    def write_afi(self, afi: int) -> None:
        self._order(Command.ISO15693_WRITE_AFI, bytes([afi]), seconds=WRITE_SECONDS)

    def lock_afi(self) -> None:
        self._order(Command.ISO15693_LOCK_AFI, seconds=WRITE_SECONDS)

    def write_dsfid(self, dsfid: int) -> None:
        self._order(Command.ISO15693_WRITE_DSFID, bytes([dsfid]), seconds=WRITE_SECONDS)

    def lock_dsfid(self) -> None:
        self._order(Command.ISO15693_LOCK_DSFID, seconds=WRITE_SECONDS)


class HasFelica(Jmy6Base):
    def poll_felica(self) -> Card | None:
        """The answer is its length, 01, the IDm and more."""
        found = self._search(Command.FELICA, FELICA_POLL)
        is_card = len(found) >= 18 and found[1] == 1
        return Card(Uid(found[2:10]), CardType.FELICA) if is_card else None

    def exchange_felica(self, frame: bytes) -> bytes:
        """Both frames start with their length."""
        return self._order(Command.FELICA, frame, seconds=APDU_SECONDS)


class HasResidentId(Jmy6Base):
    """The UID needs only the module. The personal record needs a SAMV, which decrypts it."""

    _found_at = float("-inf")

    def search_resident_id(self) -> Card | None:
        """It leaves any type B card active."""
        answer = self._search_type_b(Command.ACTIVATE_RESIDENT_ID)
        if not answer or Card.of_type_b(answer):
            return None
        found = self._search(Command.RESIDENT_ID_UID)
        is_card = found[8:] == _SUCCESS and any(found[:8])
        return Card(Uid(found[:8]), CardType.RESIDENT_ID) if is_card else None

    def exchange_with_resident_id(self, apdu: bytes) -> bytes:
        return self._order(Command.RESIDENT_ID_APDU, apdu, seconds=APDU_SECONDS)

    def reset_samv(self) -> None:
        self._order(Command.RESET_SAMV, seconds=APDU_SECONDS)

    def check_samv(self) -> None:
        self._order(Command.CHECK_SAMV, seconds=APDU_SECONDS)

    def samv_number(self) -> str:
        """As it is printed on the SAMV."""
        raw = self._order(Command.SAMV_NUMBER, size=16, seconds=APDU_SECONDS)
        ends = ((0, 2), (2, 4), (4, 8), (8, 12), (12, 16))
        parts = [int.from_bytes(raw[start:end], "little") for start, end in ends]
        return "{:02}.{:02}-{:08}-{:010}-{:010}".format(*parts)

    def read_personal_record(self) -> bytes:
        """Find, select and read. A SAMV may be told to find a card only every 300 ms."""
        time.sleep(max(0, self._found_at + _FIND_PAUSE_SECONDS - time.monotonic()))
        self._found_at, self._may_be_active = time.monotonic(), True
        self._order(Command.FIND_RESIDENT_ID, seconds=APDU_SECONDS)
        self._order(Command.SELECT_RESIDENT_ID, seconds=APDU_SECONDS)
        return self._order(Command.READ_RESIDENT_ID, size=_RECORD_BYTES, seconds=_RECORD_SECONDS)
