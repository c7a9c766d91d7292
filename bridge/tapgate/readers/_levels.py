"""A serial port's RTS and DTR lines, where they drive a relay."""

import threading
from contextlib import closing

from tapgate._fault_log import FaultLog
from tapgate._waker import Waker
from tapgate.readers._errors import PortError
from tapgate.readers._port import Port, open_port

LINES = ("rts", "dtr")
_REOPEN_SECONDS = 0.5
_ANY_BAUD = 9600


class Levels:
    """Any thread may change `wanted`. The port's own calls `apply`."""

    def __init__(self, port: str) -> None:
        self.wanted: dict[str, bool] = {}
        self.problem: str | None = f"{port} is not open."
        self._applied: dict[str, bool] = {}

    @property
    def is_due(self) -> bool:
        return self.wanted != self._applied

    def lose(self, problem: str) -> None:
        self.problem, self._applied = problem, {}

    def apply(self, port: Port) -> None:
        if not self.is_due:
            return
        self._applied = dict(self.wanted)
        try:
            port.set_levels(self._applied)
            self.problem = None
        except PortError as error:
            self.problem = str(error)


class RelayPort:
    """A port with no reader on it, and the thread that keeps it open."""

    def __init__(self, name: str) -> None:
        self.levels = Levels(name)
        self._name = name
        self._waker = Waker()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def start(self) -> None:
        if not self._thread.ident:
            self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._waker.wake()
        if self._thread.ident:
            self._thread.join(2)

    def hold(self, line: str, level: bool) -> None:
        self.levels.wanted[line] = level
        self._waker.wake()

    def _run(self) -> None:
        log = FaultLog(self._name)
        while not self._stopping.is_set():
            try:
                wanted = dict(self.levels.wanted)
                with closing(open_port(self._name, _ANY_BAUD, self._waker, wanted)) as port:
                    log.working("the relay's port is open")
                    while not self._stopping.is_set():
                        self.levels.apply(port)
                        port.read(1)
                    self.levels.apply(port)
            except PortError as error:
                log.failed(str(error))
                self.levels.lose(str(error))
                self._stopping.wait(_REOPEN_SECONDS)
