"""A serial port's RTS and DTR lines, where they drive a relay."""

import threading
from contextlib import closing

from tapgate.readers.errors import PortError
from tapgate.readers.ports import Port, open_port
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.waker import Waker

LINES = ("rts", "dtr")
_REOPEN_SECONDS = 0.5
_ANY_BAUD = 9600


class ModemLines:
    """The levels that a port's RTS and DTR should have.

    Any thread may call `hold`. The thread that owns the port calls `open` and `apply`.
    """

    def __init__(self, port: str, locked: dict[str, bool]) -> None:
        """`locked` is the level that locks, for each line that has a relay. `hold` adds to it.

        Whoever opens the port next must be given the same dict. Opening asserts every line that
        has no level, and a relay stays wired after its output has left the config.
        """
        self.problem: str | None = f"{port} is not open."
        self._port = port
        self._locked = locked
        self._held: dict[str, bool] = {}
        self._applied: dict[str, tuple[bool, bool]] = {}

    @property
    def is_due(self) -> bool:
        return self._wanted() != self._applied

    def hold(self, line: str, level: bool, locked: bool) -> None:
        self._held[line] = level
        self._locked[line] = locked

    def lose(self, problem: str) -> None:
        self.problem = problem

    def open(self, baud: int, waker: Waker) -> Port:
        """Open the port with its lines at their levels. Raises PortError."""
        levels = {line: level for line, (level, _) in self._wanted().items()}
        port = open_port(self._port, baud, waker, levels)
        self._applied = {}
        self.apply(port)
        return port

    def apply(self, port: Port) -> None:
        if not self.is_due:
            return
        self._applied = wanted = self._wanted()
        try:
            # Dropping the lines locks a door even after a kill, unless its output is inverted.
            port.drop_lines_on_close(not any(locked for _, locked in wanted.values()))
            port.set_levels({line: level for line, (level, _) in wanted.items()})
            self.problem = None
        except PortError as error:
            self.problem = str(error)

    def _wanted(self) -> dict[str, tuple[bool, bool]]:
        """For each line, the level that it should have now and the level that locks."""
        return {
            line: (self._held.get(line, locked), locked)
            for line, locked in self._locked.copy().items()
        }


class RelayPort:
    """A port with no reader on it, and the thread that keeps it open."""

    def __init__(self, name: str, locked: dict[str, bool]) -> None:
        self.levels = ModemLines(name, locked)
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

    def hold(self, line: str, level: bool, locked: bool) -> None:
        self.levels.hold(line, level, locked)
        self._waker.wake()

    def _run(self) -> None:
        log = FaultLog(self._name)
        while not self._stopping.is_set():
            try:
                with closing(self.levels.open(_ANY_BAUD, self._waker)) as port:
                    log.working("the relay's port is open")
                    while not self._stopping.is_set():
                        self.levels.apply(port)
                        port.read(1)
                    self.levels.apply(port)
            except PortError as error:
                log.failed(str(error))
                self.levels.lose(str(error))
                self._stopping.wait(_REOPEN_SECONDS)
