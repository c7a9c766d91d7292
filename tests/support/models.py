"""What the tests need to know about each reader model, derived from the tables of models.

Nothing here names a model, so a new one is covered once it has a driver and a simulator.
"""

import time
from dataclasses import astuple, dataclass, field
from functools import cache

from tapgate.readers.link import Link
from tapgate.readers.models import MODELS, capabilities
from tapgate.readers.reader import Reader
from tapgate.readers.settings import ReaderSettings
from tapgate.sim import rig
from tapgate.sim.cards.kinds import make_card
from tests.support.watcher import RecordingObserver

SAMPLE_UID = bytes.fromhex("C15A5AC1")
"""The card of `record_tap`. It reads the same backwards, so it is found in either byte order."""

_MAX_TURNS_TO_TAP = 10


def models_with(capability):
    """Return the names of the models that have a capability, such as "classic"."""
    return [name for name in MODELS if capability in capabilities(ReaderSettings("r", name, ""))]


def new_request_decoder(model):
    """Return a decoder for the requests that a model's driver sends."""
    _, new_decoder = astuple(rig._MODELS[model])
    return new_decoder()


@dataclass
class Transcript:
    """The frames that passed over a link. It is the link's tracer."""

    requests: list = field(default_factory=list)
    module_frames: list = field(default_factory=list)

    def sent(self, request):
        if request not in self.requests:
            self.requests.append(request)

    def received(self, data, frames):
        for frame in frames:
            # A decoder's notices, such as `Damage`, are not frames and cannot be encoded.
            if hasattr(frame, "encode") and frame not in self.module_frames:
                self.module_frames.append(frame)


@cache
def record_tap(model):
    """Return the distinct frames with which a driver sets its module up and finds `SAMPLE_UID`."""
    settings = ReaderSettings("r", model, "memory")
    baud = MODELS[model].factory_bauds[0]
    new_device, _ = astuple(rig._MODELS[model])
    device = new_device([settings], baud)
    transcript = Transcript()
    watcher = RecordingObserver()
    link = Link(_MemoryPort(device, baud), MODELS[model].decoder(), transcript)
    driver = MODELS[model].driver(link, [Reader(settings, watcher)])

    driver.set_up()
    driver.take_turn()
    device.fields[settings.antenna].place(make_card(SAMPLE_UID.hex()))
    device.on_card_moved()
    for _ in range(_MAX_TURNS_TO_TAP):
        link.listen(until=time.monotonic())
        driver.take_turn()
        if watcher.moves:
            return transcript
    raise AssertionError(f"The driver of the {model} did not find its simulator's card.")


class _MemoryPort:
    """A port that leads straight to a simulated module, with no thread and no pseudo-terminal."""

    name = "memory"

    def __init__(self, device, baud):
        self.baud = baud
        self._device = device
        self._unread = []

    def write(self, data):
        self._unread += self._device.receive(data)

    def read(self, seconds):
        if self._device.next_tick_at <= time.monotonic():
            self._unread += self._device.act(time.monotonic(), True)
        if self._unread:
            return self._unread.pop(0)
        time.sleep(min(max(seconds, 0), 0.01))
        return b""
