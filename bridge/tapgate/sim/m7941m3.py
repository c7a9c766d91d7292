"""The simulated 7941M3 reader module."""

from tapgate.cards.card import Family
from tapgate.readers.framing.report import Report
from tapgate.sim.addressed import AddressedDevice
from tapgate.sim.cards.base import require
from tapgate.sim.device import NEVER, look_up

_REPORT_INTERVAL_SECONDS = 0.2
_LED_CODES = {0: False, 3: True}


class Simulated7941m3(AddressedDevice):
    """A 7941M3, which takes commands, and also reports the UID of each type A card unasked.

    Its manual leaves two things about that report open, so a test can set them either way:
    `repeats_report` and `reports_after_command`.
    """

    def __init__(self, baud: int = 19200, *, rx_is_wired: bool = True) -> None:
        """Without `rx_is_wired`, the module gets no commands, and only sends its reports."""
        super().__init__(baud, ("led",), address=0, length_bytes=1)
        self.rx_is_wired = rx_is_wired
        self.repeats_report = False
        """Whether a card that rests on the reader is reported again and again."""
        self.reports_after_command = True
        """Whether the reports go on once the module has answered a command."""
        self._has_answered_command = False
        self._reported_placement = 0
        self._has_had_select = False
        # Each entry has the number of data bytes that the command takes, and its handler.
        self.handlers |= {
            0x47: (1, lambda data: self._first_cascade_level()),  # Anticollision
            0x48: (4, self._select),
            0x6A: (1, lambda data: self._set_led("led", look_up(_LED_CODES, data[0]))),
        }

    def receive(self, data: bytes) -> list[bytes]:
        if not self.rx_is_wired:
            return []
        replies = super().receive(data)
        if replies:
            self._has_answered_command = True
        return replies

    def on_card_moved(self) -> None:
        self.next_tick_at = 0

    def act(self, now: float, host_is_listening: bool) -> list[bytes]:
        """Report the card in the field, if a report is due."""
        card = self._field.card
        is_new = self._reported_placement != self._field.placements
        is_muted = self._has_answered_command and not self.reports_after_command
        is_due = (is_new or self.repeats_report) and not is_muted
        if not is_due or not card or card.family is not Family.ISO14443A:
            self.next_tick_at = NEVER
            return []
        self.next_tick_at = now + _REPORT_INTERVAL_SECONDS
        self._reported_placement = self._field.placements
        if is_new:
            # The module has woken the card to read its UID. That is not the host's select command.
            self._field.search()
        return [Report(card.uid).encode()]

    def _start(self) -> None:
        super()._start()
        self._has_answered_command = False
        self._reported_placement = 0
        self.next_tick_at = 0

    def _search(self, data: bytes) -> bytes:
        self._has_had_select = False
        return super()._search(data)

    def _select(self, data: bytes) -> bytes:
        require(data == self._first_cascade_level())
        self._has_had_select = True
        return self._capacity_code()

    def _authenticate(self, mode: int, block: int, secret: bytes) -> None:
        # The module refuses unless the host has selected the card. For a seven-byte UID the host
        # uses another command, 0x33, and the simulator does not check that it has.
        require(self._has_had_select or len(self._any_card.uid.raw) == 7)
        super()._authenticate(mode, block, secret)
