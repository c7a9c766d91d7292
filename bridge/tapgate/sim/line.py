"""A simulated serial line: the thread that connects one or more modules to one port.

In each pass the thread lets the modules send what they send unasked, gives them the host's bytes,
and writes the queued output whose time has come. Then it sleeps until the host sends more, a module
or a piece of output is due, or another thread has changed something.

As on a real line, a module does not understand a host at another baud rate, and the replies of two
modules that answer at once collide.
"""

import contextlib
import select
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from tapgate.runtime.waker import Waker
from tapgate.sim.device import NEVER, Device
from tapgate.sim.endpoints import Endpoint, open_endpoint
from tapgate.sim.faults import Cable, Fault

_POLL_RESOLUTION_SECONDS = 0.001


class SimulatedLine:
    """Serves devices on a port, in a thread that runs from the line's creation until `close`.

    That thread holds one lock while it uses the devices, their cards and the cable. Any other
    thread must change them only inside `paused`.
    """

    def __init__(self, port: str, devices: Sequence[Device], cable: Cable) -> None:
        self.devices = devices
        self.cable = cable
        self.on_bytes: Callable[[bool, bytes], None] = lambda from_module, data: None
        """An optional observer of the traffic, which is called on the line's thread.

        It gets the host's bytes as they are read, and a module's just before they are written.
        """
        self._outlet: Endpoint | None = open_endpoint(port)
        """None while the line is unplugged."""
        self.port = self._outlet.name
        self._output_queue: deque[tuple[float, bytes]] = deque()
        """Bytes for the host, each with the monotonic time at which to write them."""
        self._lock = threading.Lock()
        self._waker = Waker()
        self._is_closed = False
        self._thread = threading.Thread(target=self._run, name=f"sim {port}", daemon=True)
        self._thread.start()

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Block the line's thread, so that another thread can change a device or the cable."""
        with self._lock:
            yield
        self._waker.wake()

    def plug(self, is_in: bool) -> None:
        """Create or remove the port. The modules' power goes with it, as with a USB adapter."""
        with self.paused():
            was_in = self._outlet is not None
            if is_in == was_in:
                return
            if self._outlet:
                self._outlet.close()
            self._outlet = open_endpoint(self.port) if is_in else None
            self._output_queue.clear()
            for device in self.devices:
                device.power(is_in)

    def close(self) -> None:
        self._is_closed = True
        self._waker.wake()
        self._thread.join()
        self.plug(False)

    def _run(self) -> None:
        while not self._is_closed:
            next_pass_at = NEVER
            descriptors = []
            with self._lock:
                if self._outlet:
                    next_pass_at = self._run_pass(self._outlet)
                    descriptors = self._outlet.descriptors
            self._wait(next_pass_at, descriptors)

    def _wait(self, until: float, descriptors: Sequence[int]) -> None:
        # A wait on descriptors is rounded up to milliseconds, and a frame may take less. So that
        # wait ends a millisecond early, and the rest is a plain sleep.
        seconds = until - time.monotonic()
        if 0 < seconds < _POLL_RESOLUTION_SECONDS:
            time.sleep(seconds)
        else:
            watched = dict.fromkeys(descriptors, select.POLLIN)
            self._waker.wait(seconds - _POLL_RESOLUTION_SECONDS, watched)

    def _run_pass(self, endpoint: Endpoint) -> float:
        """Do all that is due, and return when the next thing will be."""
        powered = [device for device in self.devices if device.has_power]
        for device in powered:
            self._tick_if_due(device, endpoint)
        if data := endpoint.read():
            self.on_bytes(False, data)
            receivers = [device for device in powered if endpoint.host_listens_at(device.baud)]
            self._deliver(data, receivers)
        self._flush_due_output(endpoint)
        next_output_at = self._output_queue[0][0] if self._output_queue else NEVER
        next_tick_at = min((device.next_tick_at for device in powered), default=NEVER)
        return min(next_output_at, next_tick_at)

    def _tick_if_due(self, device: Device, endpoint: Endpoint) -> None:
        """Queue the frames that a module sends unasked."""
        now = time.monotonic()
        if now < device.next_tick_at:
            return
        host_is_listening = endpoint.host_listens_at(device.baud)
        for frame in device.act(now, host_is_listening):
            if not host_is_listening:
                frame = self.cable.garble(frame)
            self._enqueue(self.cable.transmit(frame, device.baud, is_reply=False))

    def _deliver(self, data: bytes, receivers: Sequence[Device]) -> None:
        """Give the host's bytes to the modules at its baud rate, and queue their replies."""
        baud = (receivers or self.devices)[0].baud
        # The replies must wait for the time that the request itself takes on the wire. That time
        # is queued as the request's echo, or else as a piece with no bytes.
        echo = data if Fault.ECHO in self.cable.faults else b""
        self._enqueue([(self.cable.transmission_seconds(len(data), baud), echo)])

        replies_by_device = []
        for device in receivers:
            if replies := device.receive(data):
                replies_by_device.append(replies)
        if not replies_by_device:
            return
        is_collision = len(replies_by_device) > 1
        for reply in replies_by_device[0]:
            frame = self.cable.garble(reply) if is_collision else reply
            self._enqueue(self.cable.transmit(frame, baud, is_reply=True))

    def _enqueue(self, pieces: Sequence[tuple[float, bytes]]) -> None:
        """Queue pieces of output, each to follow the one before it after its pause."""
        write_at = time.monotonic()
        if self._output_queue:
            write_at = max(write_at, self._output_queue[-1][0])
        for pause, piece in pieces:
            write_at += pause
            if piece or pause:
                self._output_queue.append((write_at, piece))

    def _flush_due_output(self, endpoint: Endpoint) -> None:
        while self._output_queue and self._output_queue[0][0] <= time.monotonic():
            _, piece = self._output_queue.popleft()
            if piece:
                self.on_bytes(True, piece)
                endpoint.write(piece)
