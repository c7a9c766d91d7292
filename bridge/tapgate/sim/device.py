"""What every simulated module has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from tapgate.cards import classic
from tapgate.cards.classic import KeyType, Right
from tapgate.readers.framing.decoder import Damage, Decoder
from tapgate.sim.cards.base import NakError
from tapgate.sim.cards.classic import ClassicCard
from tapgate.sim.cards.smart import Sam, SmartCard
from tapgate.sim.cards.tag import Tag
from tapgate.sim.field import Field

NEVER = float("inf")
ANY_SIZE = -1

ValueT = TypeVar("ValueT")
Handlers = dict[int, tuple[int, Callable[[bytes], bytes | None]]]
"""By command: the size of its data, and a function from that data to the reply's."""


class BadParameterError(NakError):
    """The request makes no sense to the module."""


class UnknownCommandError(NakError):
    pass


def chosen(choices: Mapping[int, ValueT] | Sequence[ValueT], code: int) -> ValueT:
    try:
        return choices[code]
    except LookupError:
        raise BadParameterError from None


class Device(ABC):
    """Bytes in, frames' bytes out. Its line calls it from one thread at a time."""

    def __init__(self, baud: int, antennas: Iterable[int] = (1,), leds: Iterable[str] = ()) -> None:
        self.on_news: Callable[[str], None] = lambda news: None
        """Told what a person beside the module would see or hear."""
        self.fields = {antenna: Field() for antenna in antennas}
        self.leds = dict.fromkeys(leds, False)
        self.sams: dict[int, Sam] = {}
        self.stored_keys: dict[int, bytes] = {}
        self.has_power = True
        self.baud = self._factory_baud = baud
        self.due = NEVER
        """When `act` should next be called."""
        self.handlers: Handlers = {}
        self._field = self._first_field = next(iter(self.fields.values()))
        self._decoder = self._new_decoder()

    def power(self, on: bool) -> None:
        """Whatever the host has set is lost with the power."""
        self.has_power = on
        self.baud = self._factory_baud
        self.due = NEVER
        self._decoder = self._new_decoder()
        for led in self.leds:
            self._light(led, False)
        for field in self.fields.values():
            field.switch(False)
        if on:
            self._start()

    def receive(self, data: bytes) -> list[bytes]:
        frames = [frame for frame in self._decoder.feed(data) if not isinstance(frame, Damage)]
        return [reply for frame in frames if (reply := self.answer(frame))]

    @abstractmethod
    def answer(self, request: Any) -> bytes | None: ...

    def act(self, now: float, is_heard: bool) -> list[bytes]:
        """What the module sends unasked. `is_heard` tells whether a host is on the line."""
        return []

    def notice_card(self) -> None:
        """A card has come or gone."""
        return

    def _start(self) -> None:
        self._tune(self._first_field, True)

    @abstractmethod
    def _new_decoder(self) -> Decoder[Any]: ...

    def _carry_out(self, command: int, data: bytes) -> bytes:
        """Raises NakError."""
        if command not in self.handlers:
            raise UnknownCommandError
        size, handle = self.handlers[command]
        if size not in (ANY_SIZE, len(data)):
            raise BadParameterError
        try:
            with self._field.dropping_at_refusal():
                return handle(data) or b""
        except IndexError:
            raise BadParameterError from None

    def _tune(self, field: Field, on: bool) -> None:
        self._field = field
        for each in self.fields.values():
            each.switch(each is field and on)

    def _light(self, led: str, on: bool) -> None:
        if self.leds[led] != on:
            self.leds[led] = on
            self.on_news(f"{led} {'on' if on else 'off'}")

    def _beep(self, data: bytes) -> None:
        self.on_news(f"beep for {10 * data[0]} ms")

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

    def _store_key(self, slots: range, data: bytes) -> None:
        self.stored_keys[chosen(slots, data[0])] = data[1:]

    def _authenticate(self, mode: int, block: int, secret: bytes) -> None:
        self._classic.authenticate(block, chosen({0x60: KeyType.A, 0x61: KeyType.B}, mode), secret)

    def _authenticate_as_identified(self, identifier: int, block: int, secret: bytes) -> None:
        if identifier & 0b10:
            secret = self.stored_keys.get(identifier >> 2 & 0x1F, b"")
        self._authenticate(0x60 | identifier & 1, block, secret)

    # The data of these is a block's number, and what follows it.

    def _write_block(self, data: bytes) -> None:
        self._classic.write(data[0], data[1:])

    def _write_blocks(self, data: bytes) -> None:
        for block, contents in enumerate(classic.split_blocks(data[1:]), start=data[0]):
            self._classic.write(block, contents)

    def _read_blocks(self, first: int, count: int) -> bytes:
        return b"".join(map(self._classic.read, range(first, first + count)))

    def _create_value(self, data: bytes) -> None:
        self._classic.write(data[0], classic.encode_value(classic.decode_amount(data[1:]), data[0]))

    def _read_value(self, data: bytes) -> bytes:
        return classic.encode_amount(self._classic.read_value(data[0]))

    def _increment(self, data: bytes) -> None:
        self._classic.change_value(data[0], classic.decode_amount(data[1:]), Right.INCREMENT)

    def _decrement(self, data: bytes) -> None:
        self._classic.change_value(data[0], classic.decode_amount(data[1:]), Right.DECREMENT)

    def _copy_value(self, data: bytes) -> None:
        self._classic.restore(data[0])
        self._classic.transfer(data[1])

    def _write_page(self, data: bytes) -> None:
        self._tag.write(data[0], data[1:])
