"""Simulated modules for a list of readers, and the handles by which one plays with them."""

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
    device: Callable[[Sequence[ReaderSettings], int], Device]
    """From the readers of one module, and its baud rate."""
    requests: Callable[[], Decoder[Any]]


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
    """One antenna of a module on a line. Any thread may use it."""

    settings: ReaderSettings
    device: Device
    line: SimulatedLine

    @property
    def field(self) -> Field:
        return self.device.fields[self.settings.antenna]

    def place(self, card: SimulatedCard | None, seconds: float = NEVER) -> None:
        with self.line.paused():
            self.field.place(card, seconds)
            self.device.notice_card()

    def tap(self, card: SimulatedCard) -> None:
        self.place(card, TAP_SECONDS)

    def lift(self) -> None:
        self.place(None)

    def power(self, on: bool) -> None:
        with self.line.paused():
            self.device.power(on)

    def fault(self, fault: Fault, on: bool = True) -> None:
        """Flicker is a fault of this antenna; the others, of its whole line."""
        with self.line.paused():
            if fault is Fault.FLICKER:
                self.field.flickers = on
            elif on:
                self.line.cable.faults.add(fault)
            else:
                self.line.cable.faults.discard(fault)


Rig = dict[str, SimulatedReader]


@contextlib.contextmanager
def simulate(
    readers: Sequence[ReaderSettings],
    *,
    paced: bool = False,
    seed: int = 0,
    traces: Sequence[TracedLine] = (),
) -> Iterator[Rig]:
    """With `traces`, one for each port, the modules replay them."""
    rig: Rig = {}
    with contextlib.ExitStack() as stack:
        for number, on_port in enumerate(group_by(readers, "port")):
            first = on_port[0]
            model = _MODELS[first.model]
            baud = line_bauds(on_port)[0]
            modules = (
                [(Replay(traces[number], baud, model.requests), on_port)]
                if traces
                else [(model.device(each, baud), each) for each in group_by(on_port, "address")]
            )
            cable = Cable(is_paced=paced, seed=seed + number)
            line = SimulatedLine(first.port, [device for device, _ in modules], cable)
            stack.callback(line.close)
            for device, antennas in modules:
                for reader in antennas:
                    rig[reader.id] = SimulatedReader(replace(reader, port=line.port), device, line)
        yield rig
