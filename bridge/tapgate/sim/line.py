"""The thread that joins simulated modules to one port."""

import contextlib
import select
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from tapgate.runtime.waker import Waker
from tapgate.sim.device import NEVER, Device
from tapgate.sim.faults import Cable, Fault
from tapgate.sim.outlets import Outlet, open_outlet

_FINEST_WAIT_SECONDS = 0.001


class SimulatedLine:
    def __init__(self, port: str, devices: Sequence[Device], cable: Cable) -> None:
        self.devices = devices
        self.cable = cable
        self.on_bytes: Callable[[bool, bytes], None] = lambda from_module, data: None
        """Told of bytes from the host, and of bytes to it just before they are written."""
        self._outlet: Outlet | None = open_outlet(port)
        self.port = self._outlet.name
        self._outgoing: deque[tuple[float, bytes]] = deque()
        self._lock = threading.Lock()
        self._waker = Waker()
        self._is_closed = False
        self._thread = threading.Thread(target=self._run, name=f"sim {port}", daemon=True)
        self._thread.start()

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Hold the line still, to change a device or the cable from another thread."""
        with self._lock:
            yield
        self._waker.wake()

    def plug(self, is_in: bool) -> None:
        """The modules have their power from the plug, as they do from a USB adapter."""
        with self.paused():
            if is_in == (self._outlet is not None):
                return
            if self._outlet:
                self._outlet.close()
            self._outlet = open_outlet(self.port) if is_in else None
            self._outgoing.clear()
            for device in self.devices:
                device.power(is_in)

    def close(self) -> None:
        self._is_closed = True
        self._waker.wake()
        self._thread.join()
        self.plug(False)

    def _run(self) -> None:
        while not self._is_closed:
            with self._lock:
                due, descriptors = NEVER, []
                if self._outlet:
                    due, descriptors = self._turn(self._outlet), self._outlet.descriptors
            # A wait on descriptors is rounded up to milliseconds, and a frame may take less.
            seconds = due - time.monotonic()
            if 0 < seconds < _FINEST_WAIT_SECONDS:
                time.sleep(seconds)
            else:
                watched = dict.fromkeys(descriptors, select.POLLIN)
                self._waker.wait(seconds - _FINEST_WAIT_SECONDS, watched)

    def _turn(self, outlet: Outlet) -> float:
        powered = [device for device in self.devices if device.has_power]
        for device in powered:
            if device.due <= (now := time.monotonic()):
                is_heard = outlet.is_heard_at(device.baud)
                for frame in device.act(now, is_heard):
                    frame = frame if is_heard else self.cable.garble(frame)
                    self._queue(self.cable.carry(frame, device.baud, is_reply=False))
        if data := outlet.read():
            self.on_bytes(False, data)
            self._deliver(data, [each for each in powered if outlet.is_heard_at(each.baud)])
        while self._outgoing and self._outgoing[0][0] <= time.monotonic():
            _, piece = self._outgoing.popleft()
            if piece:  # An empty one is the time that a request takes.
                self.on_bytes(True, piece)
                outlet.write(piece)
        next_piece = self._outgoing[0][0] if self._outgoing else NEVER
        return min([next_piece, *(device.due for device in powered)])

    def _deliver(self, data: bytes, listeners: Sequence[Device]) -> None:
        baud = (listeners or self.devices)[0].baud
        echo = data if Fault.ECHO in self.cable.faults else b""
        self._queue([(self.cable.seconds_for(len(data), baud), echo)])
        answers = [replies for device in listeners if (replies := device.receive(data))]
        for reply in answers[0] if answers else []:
            frame = self.cable.garble(reply) if len(answers) > 1 else reply
            self._queue(self.cable.carry(frame, baud, is_reply=True))

    def _queue(self, pieces: Sequence[tuple[float, bytes]]) -> None:
        at = max(time.monotonic(), self._outgoing[-1][0] if self._outgoing else 0)
        for pause, piece in pieces:
            at += pause
            if piece or pause:
                self._outgoing.append((at, piece))
