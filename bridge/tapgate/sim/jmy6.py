"""The simulated JMY6 reader module."""

from collections.abc import Iterable
from functools import partial

from tapgate.cards.card import Family
from tapgate.cards.iso15693 import uid_to_wire
from tapgate.readers.framing.jmy6 import Jmy6Decoder, Reply, Request
from tapgate.sim.cards.base import NakError, require
from tapgate.sim.cards.smart import STATUS_OK, FelicaCard, ResidentId, Sam, TypeBCard
from tapgate.sim.cards.vicinity import VicinityTag
from tapgate.sim.device import ANY_SIZE, Device, UnknownCommandError, look_up

# What the codes in requests stand for.
_BAUDS = (115200, 57600, 38400, 19200, 9600, 4800)
_SAM_BAUDS = (9600, 19200, 38400, 55800, 57600, 115200, 230400)
_WAKES_ALL = (True, False)
_KEY_SLOTS = range(32)

# The statuses of a reply.
_UNKNOWN_COMMAND = 0x21
_READ_FAILED = 0x41
_SAMV_NOT_AUTHORISED = 0x66
_NO_CARD = 0x80
_SELECT_FAILED = 0x81
_FAILED = 0x86
_DONE = 0x90
_FOUND = 0x9F

_SET_BAUD = 0x6000
"""The low byte of this command is the baud rate's code."""
_FIND_RESIDENT_ID = 0x2001
_SELECT_RESIDENT_ID = 0x2002
_READ_RESIDENT_ID = 0x3001
_SAMV_FAILURES = {
    _FIND_RESIDENT_ID: _NO_CARD,
    _SELECT_RESIDENT_ID: _SELECT_FAILED,
    _READ_RESIDENT_ID: _READ_FAILED,
}
"""The commands that need an authorised SAMV, and the status with which each of them fails."""

_SAMV_NUMBER = bytes.fromhex("05000300 232D3301 9FCF1700 E66C2B79")
_PRODUCT = b"JMY613C V2.40 20150122"


class SimulatedJmy6(Device):
    """A JMY6, which reads ISO 14443 A and B, ISO 15693 and FeliCa, and sends nothing unasked.

    It has antenna 1 and any others that are asked for, two SAMs, and a SAMV: the security module
    that decrypts Chinese resident ID cards.
    """

    def __init__(self, baud: int = 115200, antennas: Iterable[int] = (1,)) -> None:
        super().__init__(baud, antennas=[1, *antennas])
        self.sams = {0: Sam(), 1: Sam()}
        self.samv_is_authorised = True
        self._resident_id_is_selected = False
        for code, rate in enumerate(_BAUDS):
            self.handlers[_SET_BAUD | code] = (0, partial(self._set_baud, rate))
        # Each entry has the number of data bytes that the command takes, and its handler.
        self.handlers |= {
            0x10FF: (0, lambda data: None),  # Reset the SAMV
            0x11FF: (0, lambda data: None),  # Check the SAMV
            0x12FF: (0, lambda data: _SAMV_NUMBER),
            _FIND_RESIDENT_ID: (0, self._find_resident_id),
            _SELECT_RESIDENT_ID: (0, self._select_resident_id),
            _READ_RESIDENT_ID: (0, self._read_resident_id),
            0xFA04: (1, self._choose_antenna),
            0xFA10: (0, lambda data: _PRODUCT),
            0xFA11: (1, lambda data: self._field.switch(look_up((False, True), data[0]))),
            0xFA20: (1, lambda data: self._search_type_a(look_up(_WAKES_ALL, data[0]))),
            0xFA21: (1, lambda data: self._classic.read(data[0])),
            0xFA22: (17, self._write_block),
            0xFA23: (5, self._create_value),
            0xFA24: (1, self._read_value),
            0xFA25: (5, self._increment),
            0xFA26: (5, self._decrement),
            0xFA27: (2, self._copy_value),
            0xFA28: (0, lambda data: self._field.halt()),
            0xFA2D: (7, lambda data: self._store_key(_KEY_SLOTS, data)),
            0xFA2E: (8, lambda data: self._authenticate_by_identifier(data[0], data[1], data[2:])),
            0xFA2F: (ANY_SIZE, self._exchange_with_felica),
            0xFA30: (0, lambda data: self._smart_card.activate()),
            0xFA31: (ANY_SIZE, lambda data: self._smart_card.exchange(data)),
            0xFA32: (0, self._activate_only_card),
            0xFA41: (1, lambda data: self._tag.read(data[0])),
            0xFA42: (5, self._write_page),
            0xFA4D: (2, self._reset_sam),
            0xFA4E: (2, self._change_sam_baud),
            0xFA4F: (ANY_SIZE, self._exchange_with_sam),
            0xFA54: (2, lambda data: self._vicinity.read(data[0], data[1])),
            0xFA55: (ANY_SIZE, lambda data: self._vicinity.write(data[0], data[1], data[2:])),
            0xFA56: (1, lambda data: self._vicinity.lock(data[0])),
            0xFA57: (1, lambda data: self._vicinity.change("afi", data[0])),
            0xFA58: (0, lambda data: self._vicinity.lock("afi")),
            0xFA59: (1, lambda data: self._vicinity.change("dsfid", data[0])),
            0xFA5A: (0, lambda data: self._vicinity.lock("dsfid")),
            0xFA5B: (2, lambda data: self._vicinity.security_status(data[0], data[1])),
            0xFA5C: (ANY_SIZE, self._inventory),
            0xFA5D: (0, self._stay_quiet),
            0xFA5E: (0, lambda data: self._vicinity.system_information()),
            0xFA5F: (8, self._reset_to_ready),
            0xFA60: (0, lambda data: self._activate_type_b()),
            # The last three reach a resident ID card directly, without the SAMV.
            0xFA90: (0, lambda data: self._activate_type_b()),
            0xFA91: (ANY_SIZE, lambda data: self._resident_id.exchange(data)),
            0xFA92: (0, lambda data: self._resident_id.uid.raw + STATUS_OK),
        }

    def answer(self, request: Request | Reply) -> bytes | None:
        if not isinstance(request, Request):
            return None
        if request.command in _SAMV_FAILURES and not self.samv_is_authorised:
            return Reply(_SAMV_NOT_AUTHORISED).encode()
        try:
            data = self._execute(request.command, request.data)
        except UnknownCommandError:
            return Reply(_UNKNOWN_COMMAND).encode()
        except NakError:
            return Reply(_SAMV_FAILURES.get(request.command, _FAILED)).encode()
        status = _FOUND if request.command == _FIND_RESIDENT_ID else _DONE
        return Reply(status, data).encode()

    def _new_decoder(self) -> Jmy6Decoder:
        return Jmy6Decoder()

    def _set_baud(self, baud: int, data: bytes) -> None:
        self.baud = baud

    def _choose_antenna(self, data: bytes) -> None:
        self._use_antenna(look_up(self.fields, data[0]), on=self._field.is_on)

    # ISO 14443 and FeliCa.

    def _search_type_a(self, wake_all: bool) -> bytes:
        require(self._field.search(wake_all))
        card = self._any_card
        return card.uid.raw + card.atqa + bytes([card.sak])

    def _activate_type_b(self) -> bytes:
        require(self._field.search(family=Family.ISO14443B))
        card = self._field.selected(TypeBCard)
        card.activate()
        return card.atqb

    def _activate_only_card(self, data: bytes) -> bytes:
        """Restart the field, and activate a card of either type, as a payment terminal does."""
        self._field.switch(False)
        self._field.switch(True)
        if isinstance(self._field.card, TypeBCard):
            return b"B" + self._activate_type_b() + b"\x00"
        found = self._search_type_a(wake_all=True)
        uid_size = len(self._any_card.uid.raw)
        return b"A" + bytes([uid_size]) + found + self._smart_card.activate()

    def _exchange_with_felica(self, data: bytes) -> bytes:
        self._field.search(family=Family.FELICA)
        return self._field.selected(FelicaCard).exchange(data)

    # SAMs. Each request starts with the slot's number, and the reply repeats it.

    def _reset_sam(self, data: bytes) -> bytes:
        slot, code = data
        return bytes([slot]) + self._sam(slot).reset(look_up(_SAM_BAUDS, code))

    def _change_sam_baud(self, data: bytes) -> bytes:
        slot, code = data
        self._sam(slot).change_baud(look_up(_SAM_BAUDS, code))
        return bytes([slot])

    def _exchange_with_sam(self, data: bytes) -> bytes:
        slot, apdu = data[0], data[1:]
        return bytes([slot]) + self._sam(slot).exchange(apdu)

    # ISO 15693. A tag that was told to stay quiet is simulated as a halted card.

    @property
    def _vicinity(self) -> VicinityTag:
        """The tag in the field, selected or not. A quiet tag answers commands that name it."""
        card = self._field.card
        if not isinstance(card, VicinityTag):
            raise NakError
        return card

    def _inventory(self, afi: bytes) -> bytes:
        """Search for a tag of that application family. No family, or family 0, matches any tag."""
        require(self._field.search(wake_all=False, family=Family.ISO15693))
        require(afi in (b"", b"\x00", bytes([self._vicinity.settings["afi"]])))
        return self._vicinity.inventory()

    def _stay_quiet(self, data: bytes) -> None:
        require(isinstance(self._field.card, VicinityTag))
        self._field.halt()

    def _reset_to_ready(self, uid: bytes) -> None:
        require(uid == uid_to_wire(self._vicinity.uid))
        self._field.clear_halt()

    # Resident ID cards, which the SAMV reads in three steps: find, select, read.

    @property
    def _resident_id(self) -> ResidentId:
        return self._field.selected(ResidentId)

    def _find_resident_id(self, data: bytes) -> bytes:
        self._resident_id_is_selected = False
        require(isinstance(self._field.search(family=Family.ISO14443B), ResidentId))
        return bytes(4)

    def _select_resident_id(self, data: bytes) -> bytes:
        self._resident_id.activate()
        self._resident_id_is_selected = True
        return bytes(8)

    def _read_resident_id(self, data: bytes) -> bytes:
        require(self._resident_id_is_selected)
        return self._resident_id.record
