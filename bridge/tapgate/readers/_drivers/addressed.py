"""The commands that the M102GPC and the 7941M3 share.

- "No card" has no fixed status, so any failure of a search means no card.
- A module that cannot read a seven-byte UID by anticollision returns its first part, which starts
  with the cascade tag. That is never a UID.
"""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from tapgate.cards._card import Atqa, Card
from tapgate.cards._uid import CASCADE_TAG, UID_SIZES, Uid
from tapgate.readers._drivers.base import Driver, HasLeds
from tapgate.readers._errors import RefusedError
from tapgate.readers._framing.addressed import Command, Reply, Request
from tapgate.readers._link import Conversation, Link
from tapgate.readers._reader import Reader

WAKE_ALL = 0x52
_REFUSE_COPIES = 0x80
_ANTENNA_ON = b"\x01"


class AddressedDriver(Driver, HasLeds):
    conversation: Conversation[Reply]

    _MARKER: ClassVar[tuple[Command, bytes]]
    _LIGHT_CODES: ClassVar[Mapping[tuple[str, bool], int]]

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        (self._reader,) = readers
        self._settings = self._reader.settings
        marker = self._frame(*self._MARKER)
        self.conversation = Conversation(link, marker, self._settings.timeout_ms)

    def set_up(self) -> None:
        self._ask(Command.ANTENNA, _ANTENNA_ON)

    def set_led(self, led: str, leds: Mapping[str, bool]) -> None:
        self._order(Command.LIGHT, bytes([self._LIGHT_CODES[led, leds[led]]]))

    def request(self) -> Atqa | None:
        """Wake any card in the field, a halted one too."""
        mode = WAKE_ALL | (_REFUSE_COPIES if self._settings.refuse_copies else 0)
        reply = self._ask(Command.REQUEST, bytes([mode]))
        return Atqa.from_wire(reply.data) if reply.status == 0 and len(reply.data) == 2 else None

    def anticollision(self, atqa: Atqa) -> Card | None:
        return self._card(self._ask(Command.ANTICOLLISION, b"\x04"), atqa)

    def select_ultralight(self, atqa: Atqa) -> Card | None:
        return self._card(self._ask(Command.ULTRALIGHT_SELECT), atqa)

    @staticmethod
    def _card(reply: Reply, atqa: Atqa) -> Card | None:
        if reply.status != 0 or len(reply.data) not in UID_SIZES:
            return None
        if len(reply.data) < atqa.uid_size and reply.data[0] == CASCADE_TAG:
            return None
        return Card.identify(Uid(reply.data), atqa)

    def _frame(self, command: Command, data: bytes) -> Request:
        return Request(self._settings.address, command, data, self._settings.length_bytes)

    def _ask(self, command: Command, data: bytes = b"", extra_seconds: float = 0) -> Reply:
        return self.conversation.ask(self._frame(command, data), extra_seconds)

    def _order(self, command: Command, data: bytes, extra_seconds: float = 0) -> None:
        if status := self._ask(command, data, extra_seconds).status:
            raise RefusedError(command, status)
