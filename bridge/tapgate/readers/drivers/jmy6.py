"""The driver for the JMY613, JMY625 and JMY626, which polls each antenna for each card family.

This module has the polling. The commands are in `jmy6_commands` and `jmy6_families`. The quirks:

- The manual does not say how antennas are numbered. So if a module has a single reader, with the
  default antenna, the driver never sends the command that chooses an antenna.
- A search leaves a type B or resident ID card active, and it then ignores searches until it has
  lost the field. The field is therefore reset before such a search.
- A power cut that is too short to notice may reset the field and the antenna, so both are set
  again regularly.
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

_TYPE_B_FAMILIES = (Family.ISO14443B, Family.RESIDENT_ID)


class Jmy6(Jmy6Commands, HasIso15693, HasFelica, HasResidentId):
    """Polls one JMY6 module for all the readers that are its antennas."""

    FAMILIES = tuple(Family)

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        self._readers = readers
        self._chooses_antenna = [reader.settings.antenna for reader in readers] != [1]
        self._field_on_at: float | None = None
        """When the field was last switched on, or None if it is off or that is in doubt."""

    def set_up(self) -> None:
        for reader in self._readers:
            self.begin_work(reader)
        self.switch_field(True)

    def switch_field(self, on: bool) -> None:
        self._field_on_at = None
        super().switch_field(on)
        if on:
            self._field_on_at = time.monotonic()

    def take_turn(self) -> None:
        self._next_cycle()
        if self._field_on_at is None or time.monotonic() - self._field_on_at >= HEARTBEAT_SECONDS:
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
        if not self._chooses_antenna:
            return
        try:
            self.use_antenna(reader.settings.antenna)
        except RefusedError as error:
            error.advice = f"Check the `antenna` of {reader.settings.id}: they may count from 0."
            raise

    def select(self, family: Family) -> Card | None:
        if family in _TYPE_B_FAMILIES and self._type_b_may_be_active:
            self.reset_cards()
        if self._field_on_at is None:
            # A lost reply has interrupted a reset, perhaps with the field off.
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
