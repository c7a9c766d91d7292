"""The JMY613, JMY625 and JMY626: polled, one family after another, on each antenna in turn.

- The manual does not say how antennas are numbered. So a reader that is alone on its module, with
  the default antenna, never chooses one.
- A search leaves a type B or resident ID card active, and deaf until it has lost the field.
- A power cut too short to notice may reset the field and the antenna, so both are set again.
"""

import contextlib
import time
from collections.abc import Sequence

from tapgate.cards.card import Card, Family
from tapgate.readers.drivers.base import HEARTBEAT_SECONDS
from tapgate.readers.drivers.jmy6_commands import Jmy6Commands
from tapgate.readers.drivers.jmy6_families import HasFelica, HasIso15693, HasResidentId
from tapgate.readers.errors import RefusedError
from tapgate.readers.link import Link
from tapgate.readers.reader import Reader

_TYPE_B = (Family.ISO14443B, Family.RESIDENT_ID)


class Jmy6(Jmy6Commands, HasIso15693, HasFelica, HasResidentId):
    FAMILIES = tuple(Family)

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        self._readers = readers
        self._chooses_antenna = [reader.settings.antenna for reader in readers] != [1]
        self._field_set_at = float("-inf")

    def set_up(self) -> None:
        for reader in self._readers:
            self.begin_work(reader)
        self.switch_field(True)

    def switch_field(self, on: bool) -> None:
        self._field_set_at = float("-inf")
        super().switch_field(on)
        if on:
            self._field_set_at = time.monotonic()

    def take_turn(self) -> None:
        self._next_cycle()
        if time.monotonic() - self._field_set_at >= HEARTBEAT_SECONDS:
            self.switch_field(True)
        for reader in self._readers:
            self.begin_work(reader)
            is_found = False
            for family in reader.settings.cards:
                if card := self.select(family):
                    is_found = True
                    reader.found(card)
            if not is_found:
                reader.found(None)

    def begin_work(self, reader: Reader) -> None:
        try:
            if self._chooses_antenna:
                self.use_antenna(reader.settings.antenna)
        except RefusedError as error:
            error.advice = f"Check the `antenna` of {reader.settings.id}: they may count from 0."
            raise

    def select(self, family: Family) -> Card | None:
        if family in _TYPE_B and self._may_be_active:
            self.reset_cards()
        if self._field_set_at == float("-inf"):
            # A lost reply has ended a reset half-way.
            self.switch_field(True)
        match family:
            case Family.ISO14443A:
                return self.search_a()
            case Family.ISO14443B:
                return self.search_b()
            case Family.ISO15693:
                return self.inventory()
            case Family.FELICA:
                return self.poll_felica()
            case Family.RESIDENT_ID:
                return self.search_resident_id()

    def identity(self) -> dict[str, object]:
        identity = super().identity()
        if any(Family.RESIDENT_ID in reader.settings.cards for reader in self._readers):
            with contextlib.suppress(RefusedError):
                identity["samv_number"] = self.samv_number()
        return identity
