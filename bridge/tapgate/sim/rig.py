"""Builds a rig: running simulated modules for a list of readers' settings.

Readers with the same port share a line, and those that also have the same address are antennas of
one module. The rig has a handle for each reader, with which to place cards and switch faults.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tapgate.readers.framing import rc522, rfid2
from tapgate.readers.framing.addressed import AddressedDecoder
from tapgate.readers.framing.decoder import Decoder
from tapgate.readers.framing.jmy6 import Jmy6Decoder
from tapgate.readers.models import line_bauds
from tapgate.readers.settings import ReaderSettings, group_by
from tapgate.readers.trace import TracedLine
from tapgate.sim.cards.base import SimulatedCard
from tapgate.sim.device import NEVER, Device
from tapgate.sim.faults import Cable, Fault
from tapgate.sim.field import Field
from tapgate.sim.jmy6 import SimulatedJmy6
from tapgate.sim.line import SimulatedLine
from tapgate.sim.m102gpc import SimulatedM102gpc
from tapgate.sim.m7941m3 import Simulated7941m3
from tapgate.sim.rc522 import SimulatedRc522
from tapgate.sim.replay import Replay
from tapgate.sim.rfid2 import SimulatedRfid2

TAP_SECONDS = 0.5


@dataclass(frozen=True, slots=True)
class _Model:
    """How to simulate one model of reader module."""

    new_device: Callable[[Sequence[ReaderSettings], int], Device]
    """Makes a module from the readers that are its antennas, and its baud rate."""
    new_request_decoder: Callable[[], Decoder[Any]]
    """Makes a decoder for the host's requests, which the replay of a trace needs."""


_MODELS = {
    "7941m3": _Model(
        lambda readers, baud: Simulated7941m3(baud, rx_is_wired=not readers[0].listen_only),
        AddressedDecoder,
    ),
    "rfid2": _Model(lambda readers, baud: SimulatedRfid2(baud), rfid2.RequestDecoder),
    "m102gpc": _Model(
        lambda readers, baud: SimulatedM102gpc(baud, readers[0].address, readers[0].length_bytes),
        AddressedDecoder,
    ),
    "jmy6": _Model(
        lambda readers, baud: SimulatedJmy6(baud, [each.antenna for each in readers]), Jmy6Decoder
    ),
    "rc522_uart": _Model(lambda readers, baud: SimulatedRc522(baud), rc522.RequestDecoder),
}


@dataclass(frozen=True, slots=True)
class SimulatedReader:
    """The handle for one antenna of a simulated module. Any thread may call its methods."""

    settings: ReaderSettings
    """The reader's settings, with the port that its line really has."""
    device: Device
    line: SimulatedLine

    @property
    def field(self) -> Field:
        return self.device.fields[self.settings.antenna]

    def place(self, card: SimulatedCard | None, seconds: float = NEVER) -> None:
        """Put a card on the reader for that long, or until it is lifted. This returns at once."""
        with self.line.paused():
            self.field.place(card, seconds)
            self.device.on_card_moved()

    def tap(self, card: SimulatedCard) -> None:
        self.place(card, TAP_SECONDS)

    def lift(self) -> None:
        self.place(None)

    def power(self, on: bool) -> None:
        """Switch the module's power, and leave its port in place."""
        with self.line.paused():
            self.device.power(on)

    def fault(self, fault: Fault, on: bool = True) -> None:
        """Switch a fault. Flicker affects only this antenna, and the others its whole line."""
        with self.line.paused():
            if fault is Fault.FLICKER:
                self.field.flickers = on
            elif on:
                self.line.cable.faults.add(fault)
            else:
                self.line.cable.faults.discard(fault)


Rig = dict[str, SimulatedReader]
"""The simulated readers, by their ids."""


@contextlib.contextmanager
def simulate(
    readers: Sequence[ReaderSettings],
    *,
    paced: bool = False,
    seed: int = 0,
    traces: Sequence[TracedLine] = (),
) -> Iterator[Rig]:
    """Serve simulated modules on the readers' ports until the block ends.

    With `paced`, bytes take as long as they would at the baud rate. `seed` makes the random faults
    repeatable. With `traces`, one for each port in order, the ports replay those instead.
    """
    rig: Rig = {}
    with contextlib.ExitStack() as stack:
        for number, on_port in enumerate(group_by(readers, "port")):
            modules = _make_modules(on_port, traces[number] if traces else None)
            cable = Cable(is_paced=paced, seed=seed + number)
            line = SimulatedLine(on_port[0].port, [device for device, _ in modules], cable)
            stack.callback(line.close)
            for device, antennas in modules:
                for reader in antennas:
                    rig[reader.id] = SimulatedReader(replace(reader, port=line.port), device, line)
        yield rig


def _make_modules(
    on_port: Sequence[ReaderSettings], trace: TracedLine | None
) -> list[tuple[Device, Sequence[ReaderSettings]]]:
    """Return the modules for the readers of one port, each with the readers that it serves."""
    model = _MODELS[on_port[0].model]
    baud = line_bauds(on_port)[0]
    if trace:
        return [(Replay(trace, baud, model.new_request_decoder), on_port)]
    return [
        (model.new_device(antennas, baud), antennas) for antennas in group_by(on_port, "address")
    ]
