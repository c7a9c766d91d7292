"""The JMY6, with a SAMV for resident ID cards."""

from collections.abc import Callable, Iterable

from tapgate.cards.card import Family
from tapgate.cards.iso15693 import uid_to_wire
from tapgate.readers.framing.jmy6 import Jmy6Decoder, Reply, Request
from tapgate.sim.cards.base import NakError, SimulatedCard, insist
from tapgate.sim.cards.smart import FelicaCard, ResidentId, Sam, TypeBCard
from tapgate.sim.cards.vicinity import VicinityTag
from tapgate.sim.device import ANY_SIZE, Device, UnknownCommandError, chosen

_BAUDS = (115200, 57600, 38400, 19200, 9600, 4800)
_SAM_BAUDS = (9600, 19200, 38400, 55800, 57600, 115200, 230400)
_DONE, _FAILED, _UNKNOWN_COMMAND, _NOT_AUTHORISED = 0x90, 0x86, 0x21, 0x66
_FIND = 0x2001
_FAILURES = {_FIND: 0x80, 0x2002: 0x81, 0x3001: 0x41}


class SimulatedJmy6(Device):
    def __init__(self, baud: int = 115200, antennas: Iterable[int] = (1,)) -> None:
        super().__init__(baud, dict.fromkeys([1, *antennas]))
        self.sams = {0: Sam(), 1: Sam()}
        self.samv_is_authorised = True
        self._is_id_selected = False
        self.handlers |= {0x6000 | code: (0, self._baud_setter(code)) for code in range(6)}
        self.handlers |= {
            0x10FF: (0, lambda data: None),
            0x11FF: (0, lambda data: None),
            0x12FF: (0, lambda data: bytes.fromhex("05000300 232D3301 9FCF1700 E66C2B79")),
            _FIND: (0, self._find_resident_id),
            0x2002: (0, self._select_resident_id),
            0x3001: (0, self._read_resident_id),
            0xFA04: (1, lambda data: self._tune(chosen(self.fields, data[0]), self._field.is_on)),
            0xFA10: (0, lambda data: b"JMY613C V2.40 20150122"),
            0xFA11: (1, lambda data: self._field.switch(chosen((False, True), data[0]))),
            0xFA20: (1, self._search_a),
            0xFA21: (1, lambda data: self._classic.read(data[0])),
            0xFA22: (17, self._write_block),
            0xFA23: (5, self._create_value),
            0xFA24: (1, self._read_value),
            0xFA25: (5, self._increment),
            0xFA26: (5, self._decrement),
            0xFA27: (2, self._copy_value),
            0xFA28: (0, lambda data: self._field.halt()),
            0xFA2D: (7, lambda data: self._store_key(range(32), data)),
            0xFA2E: (8, lambda data: self._authenticate_as_identified(data[0], data[1], data[2:])),
            0xFA2F: (ANY_SIZE, self._exchange_felica),
            0xFA30: (0, lambda data: self._smart_card.activate()),
            0xFA31: (ANY_SIZE, lambda data: self._smart_card.exchange(data)),
            0xFA32: (0, self._activate_only_card),
            0xFA41: (1, lambda data: self._tag.read(data[0])),
            0xFA42: (5, self._write_page),
            0xFA4D: (2, lambda d: d[:1] + self._sam(d[0]).reset(chosen(_SAM_BAUDS, d[1]))),
            0xFA4E: (2, self._change_sam_baud),
            0xFA4F: (ANY_SIZE, lambda data: data[:1] + self._sam(data[0]).exchange(data[1:])),
            0xFA54: (2, lambda data: self._vicinity.read(*data)),
            0xFA55: (ANY_SIZE, lambda data: self._vicinity.write(data[0], data[1], data[2:])),
            0xFA56: (1, lambda data: self._vicinity.lock(data[0])),
            0xFA57: (1, lambda data: self._vicinity.change("afi", data[0])),
            0xFA58: (0, lambda data: self._vicinity.lock("afi")),
            0xFA59: (1, lambda data: self._vicinity.change("dsfid", data[0])),
            0xFA5A: (0, lambda data: self._vicinity.lock("dsfid")),
            0xFA5B: (2, lambda data: self._vicinity.security(*data)),
            0xFA5C: (ANY_SIZE, self._inventory),
            0xFA5D: (0, self._stay_quiet),
            0xFA5E: (0, lambda data: self._vicinity.information()),
            0xFA5F: (8, self._reset_to_ready),
            0xFA60: (0, self._activate_b),
            0xFA90: (0, self._activate_b),
            0xFA91: (ANY_SIZE, lambda data: self._field.selected(ResidentId).exchange(data)),
            0xFA92: (0, lambda data: self._field.selected(ResidentId).uid.raw + b"\x90\x00"),
        }

    def answer(self, request: Request | Reply) -> bytes | None:
        if not isinstance(request, Request):
            return None
        if request.command in _FAILURES and not self.samv_is_authorised:
            return Reply(_NOT_AUTHORISED).encode()
        try:
            data = self._carry_out(request.command, request.data)
        except UnknownCommandError:
            return Reply(_UNKNOWN_COMMAND).encode()
        except NakError:
            return Reply(_FAILURES.get(request.command, _FAILED)).encode()
        return Reply(0x9F if request.command == _FIND else _DONE, data).encode()

    def _new_decoder(self) -> Jmy6Decoder:
        return Jmy6Decoder()

    def _baud_setter(self, code: int) -> Callable[[bytes], None]:
        return lambda data: setattr(self, "baud", _BAUDS[code])

    def _search_a(self, data: bytes) -> bytes:
        insist(self._field.search(wake_all=chosen((True, False), data[0])))
        card = self._field.selected(SimulatedCard)
        return card.uid.raw + card.atqa + bytes([card.sak])

    def _activate_b(self, data: bytes) -> bytes:
        insist(self._field.search(family=Family.ISO14443B))
        card = self._field.selected(TypeBCard)
        card.activate()
        return card.atqb

    def _activate_only_card(self, data: bytes) -> bytes:
        self._field.switch(False)
        self._field.switch(True)
        if isinstance(self._field.card, TypeBCard):
            return b"B" + self._activate_b(b"") + b"\x00"
        found = self._search_a(b"\x00")
        return b"A" + bytes([len(found) - 3]) + found + self._smart_card.activate()

    def _change_sam_baud(self, data: bytes) -> bytes:
        self._sam(data[0]).change_baud(chosen(_SAM_BAUDS, data[1]))
        return data[:1]

    def _exchange_felica(self, data: bytes) -> bytes:
        self._field.search(family=Family.FELICA)
        return self._field.selected(FelicaCard).exchange(data)

    @property
    def _vicinity(self) -> VicinityTag:
        """A quiet tag still answers commands that name it."""
        if not isinstance(card := self._field.card, VicinityTag):
            raise NakError
        return card

    def _inventory(self, data: bytes) -> bytes:
        insist(self._field.search(wake_all=False, family=Family.ISO15693))
        insist(data in (b"", b"\x00", bytes([self._vicinity.settings["afi"]])))
        return self._vicinity.inventory()

    def _stay_quiet(self, data: bytes) -> None:
        insist(self._vicinity)
        self._field.halt()

    def _reset_to_ready(self, data: bytes) -> None:
        insist(data == uid_to_wire(self._vicinity.uid))
        self._field.wake()

    def _find_resident_id(self, data: bytes) -> bytes:
        self._is_id_selected = False
        insist(isinstance(self._field.search(family=Family.ISO14443B), ResidentId))
        return bytes(4)

    def _select_resident_id(self, data: bytes) -> bytes:
        self._field.selected(ResidentId).activate()
        self._is_id_selected = True
        return bytes(8)

    def _read_resident_id(self, data: bytes) -> bytes:
        insist(self._is_id_selected)
        return self._field.selected(ResidentId).record
