"""The 7941M3. What its manual leaves open about the report can be set either way."""

from tapgate.cards.card import Family
from tapgate.cards.uid import CASCADE_TAG
from tapgate.readers.framing.report import Report
from tapgate.sim.addressed import AddressedDevice
from tapgate.sim.cards.base import insist
from tapgate.sim.device import NEVER, chosen

_REPEAT_SECONDS = 0.2


class Simulated7941m3(AddressedDevice):
    def __init__(self, baud: int = 19200, *, rx_is_wired: bool = True) -> None:
        super().__init__(baud, ("led",), address=0, length_bytes=1)
        self.rx_is_wired = rx_is_wired
        self.repeats_report = False
        self.reports_after_command = True
        self._was_commanded = False
        self._reported_arrival = 0
        self._is_selected = False
        self.handlers |= {
            0x47: (1, self._anticollision),
            0x48: (4, self._select),
            0x6A: (1, lambda data: self._light("led", chosen({0: False, 3: True}, data[0]))),
        }

    def receive(self, data: bytes) -> list[bytes]:
        replies = super().receive(data) if self.rx_is_wired else []
        self._was_commanded |= bool(replies)
        return replies

    def notice_card(self) -> None:
        self.due = 0

    def act(self, now: float, is_heard: bool) -> list[bytes]:
        card = self._field.card
        is_muted = self._was_commanded and not self.reports_after_command
        is_new = self._reported_arrival != self._field.arrivals
        if (
            not card
            or card.family is not Family.ISO14443A
            or is_muted
            or not (is_new or self.repeats_report)
        ):
            self.due = NEVER
            return []
        self.due = now + _REPEAT_SECONDS
        self._reported_arrival = self._field.arrivals
        if is_new:
            self._field.search()
        return [Report(card.uid).encode()]

    def _start(self) -> None:
        super()._start()
        self._was_commanded = False
        self._reported_arrival = 0
        self.due = 0

    def _anticollision(self, data: bytes) -> bytes:
        """Only the first cascade level."""
        uid = self._awake.uid.raw
        return uid if len(uid) == 4 else bytes([CASCADE_TAG]) + uid[:3]

    def _select(self, data: bytes) -> bytes:
        insist(data == self._anticollision(b""))
        self._is_selected = True
        return self._capacity()

    def _search(self, data: bytes) -> bytes:
        self._is_selected = False
        return super()._search(data)

    def _authenticate(self, mode: int, block: int, secret: bytes) -> None:
        insist(self._is_selected or len(self._awake.uid.raw) == 7)
        super()._authenticate(mode, block, secret)
