"""The base class of the simulated reader modules, with the commands that several models share.

A device does no I/O and has no thread. Its `SimulatedLine` passes the host's bytes to `receive`,
and sends the replies that this returns. A subclass supplies a decoder for its requests, and an
`answer` method. That usually looks the command up in `handlers`, through `_execute`, and turns the
result or the `NakError` into a reply frame.

The models' tables spell out each command's code as its manual prints it. They do not use the
drivers' `Command` enums, so a wrong code in a driver makes a test fail.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from tapgate.cards import classic
from tapgate.cards.classic import KeyType, Right
from tapgate.cards.uid import CASCADE_TAG
from tapgate.readers.framing.decoder import Damage, Decoder
from tapgate.sim.cards.base import NakError, SimulatedCard
from tapgate.sim.cards.classic import ClassicCard
from tapgate.sim.cards.smart import Sam, SmartCard
from tapgate.sim.cards.tag import Tag
from tapgate.sim.field import Field

NEVER = math.inf
ANY_SIZE = -1

# ISO 14443 A's two searches. REQA finds idle cards, and WUPA wakes halted cards too.
REQA = 0x26
WUPA = 0x52
WAKES_ALL = {REQA: False, WUPA: True}

_AUTHENTICATE_A = 0x60
_AUTHENTICATE_B = 0x61
_KEY_TYPES = {_AUTHENTICATE_A: KeyType.A, _AUTHENTICATE_B: KeyType.B}

ValueT = TypeVar("ValueT")
Handler = Callable[[bytes], bytes | None]
"""Takes a request's data, and returns the reply's data, if it has any. Raises NakError to fail."""


class BadParameterError(NakError):
    """A request's data has the wrong size, or a value that the module does not know."""


class UnknownCommandError(NakError):
    """The module has no command with the request's code."""


def look_up(table: Mapping[int, ValueT] | Sequence[ValueT], code: int) -> ValueT:
    """Return what a code in a request stands for, or refuse the request if it is not in `table`."""
    try:
        return table[code]
    except LookupError:
        raise BadParameterError from None


class Device(ABC):
    """A simulated reader module, which takes the host's bytes and returns encoded frames.

    It has no lock. Its line's thread calls it, and other threads do inside `SimulatedLine.paused`.
    """

    def __init__(self, baud: int, antennas: Iterable[int] = (1,), leds: Iterable[str] = ()) -> None:
        self.on_activity: Callable[[str], None] = lambda text: None
        """An optional observer of what a person would see or hear, such as "red on" or a beep."""
        self.fields = {antenna: Field() for antenna in antennas}
        self.leds = dict.fromkeys(leds, False)
        self.sams: dict[int, Sam] = {}
        self.stored_keys: dict[int, bytes] = {}
        self.has_power = True
        self.baud = baud
        self.next_tick_at = NEVER
        """When the line should next let the module send by itself, on the monotonic clock."""
        self.handlers: dict[int, tuple[int, Handler]] = {}
        """For each command's code: the size of its data or ANY_SIZE, and its handler."""
        self._factory_baud = baud
        self._first_field = next(iter(self.fields.values()))
        self._field = self._first_field
        """The field of the antenna that is in use."""
        self._decoder = self._new_decoder()

    def power(self, on: bool) -> None:
        """Switch the module off, or restart it. Either way it loses its volatile settings."""
        self.has_power = on
        self.baud = self._factory_baud
        self.next_tick_at = NEVER
        self._decoder = self._new_decoder()
        for led in self.leds:
            self._set_led(led, False)
        for field in self.fields.values():
            field.switch(False)
        if on:
            self._start()

    def receive(self, data: bytes) -> list[bytes]:
        """Take bytes from the host, and return the replies to the requests that they complete."""
        replies = []
        for frame in self._decoder.feed(data):
            if isinstance(frame, Damage):
                continue
            if reply := self.answer(frame):
                replies.append(reply)
        return replies

    @abstractmethod
    def answer(self, request: Any) -> bytes | None:
        """Carry out a decoded request. Return the encoded reply, or None to stay silent."""

    def act(self, now: float, host_is_listening: bool) -> list[bytes]:
        """Return the frames that the module sends unasked. Called once `next_tick_at` has come."""
        return []

    def on_card_moved(self) -> None:
        """React to a card that has been placed or lifted. Most models wait for the next search."""
        return

    def _start(self) -> None:
        """Enter the state that the module has after power-on."""
        self._use_antenna(self._first_field, on=True)

    @abstractmethod
    def _new_decoder(self) -> Decoder[Any]:
        """Return a fresh decoder for the host's requests."""

    def _execute(self, command: int, data: bytes) -> bytes:
        """Run a command's handler, and return the reply's data. Raises NakError."""
        if command not in self.handlers:
            raise UnknownCommandError
        size, handler = self.handlers[command]
        if size not in (ANY_SIZE, len(data)):
            raise BadParameterError
        try:
            with self._field.deselecting_on_nak():
                return handler(data) or b""
        except IndexError:  # The data of an ANY_SIZE command was too short for its handler.
            raise BadParameterError from None

    def _use_antenna(self, field: Field, on: bool) -> None:
        """Make `field` the one in use, switch it as `on` says, and switch all others off."""
        self._field = field
        for each in self.fields.values():
            each.switch(on and each is field)

    def _set_led(self, led: str, on: bool) -> None:
        if self.leds[led] != on:
            self.leds[led] = on
            self.on_activity(f"{led} {'on' if on else 'off'}")

    def _beep(self, data: bytes) -> None:
        self.on_activity(f"beep for {10 * data[0]} ms")

    # The selected card, or a SAM. Each raises NakError if there is none of that kind.

    @property
    def _any_card(self) -> SimulatedCard:
        return self._field.selected(SimulatedCard)

    @property
    def _classic(self) -> ClassicCard:
        return self._field.selected(ClassicCard)

    @property
    def _tag(self) -> Tag:
        return self._field.selected(Tag)

    @property
    def _smart_card(self) -> SmartCard:
        return self._field.selected(SmartCard)

    def _sam(self, slot: int) -> Sam:
        if slot not in self.sams:
            raise NakError
        return self.sams[slot]

    # Selection and keys.

    def _first_cascade_level(self) -> bytes:
        """Return a four-byte UID, or the cascade tag and the first three bytes of a longer one."""
        uid = self._any_card.uid.raw
        if len(uid) == 4:
            return uid
        return bytes([CASCADE_TAG]) + uid[:3]

    def _store_key(self, slots: range, data: bytes) -> None:
        slot = look_up(slots, data[0])
        self.stored_keys[slot] = data[1:]

    def _authenticate(self, mode: int, block: int, secret: bytes) -> None:
        """Authenticate to a Classic. `mode` is the card's own command for key A or key B."""
        self._classic.authenticate(block, look_up(_KEY_TYPES, mode), secret)

    def _authenticate_by_identifier(self, identifier: int, block: int, secret: bytes) -> None:
        """Authenticate to a Classic with a key identifier, as the RFID2 and the JMY6 take it.

        Bit 0 chooses key B. Bit 1 replaces `secret` with the stored key that bits 2 to 6 number.
        """
        mode = _AUTHENTICATE_B if identifier & 0b01 else _AUTHENTICATE_A
        if identifier & 0b10:
            slot = (identifier >> 2) & 0x1F
            secret = self.stored_keys.get(slot, b"")
        self._authenticate(mode, block, secret)

    # Reading and writing. `data` is a block's or page's number, and then the contents or amount.

    def _read_blocks(self, first: int, count: int) -> bytes:
        card = self._classic
        return b"".join(card.read(block) for block in range(first, first + count))

    def _write_block(self, data: bytes) -> None:
        self._classic.write(data[0], data[1:])

    def _write_blocks(self, data: bytes) -> None:
        for block, contents in enumerate(classic.split_blocks(data[1:]), start=data[0]):
            self._classic.write(block, contents)

    def _create_value(self, data: bytes) -> None:
        block = data[0]
        self._classic.write(block, classic.encode_value(classic.decode_amount(data[1:]), block))

    def _read_value(self, data: bytes) -> bytes:
        return classic.encode_amount(self._classic.read_value(data[0]))

    def _increment(self, data: bytes) -> None:
        self._classic.change_value(data[0], classic.decode_amount(data[1:]), Right.INCREMENT)

    def _decrement(self, data: bytes) -> None:
        self._classic.change_value(data[0], classic.decode_amount(data[1:]), Right.DECREMENT)

    def _copy_value(self, data: bytes) -> None:
        source, target = data
        self._classic.restore(source)
        self._classic.transfer(target)

    def _write_page(self, data: bytes) -> None:
        self._tag.write(data[0], data[1:])
