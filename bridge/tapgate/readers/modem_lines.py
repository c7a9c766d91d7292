"""Drives a door's relay from the RTS or DTR line of a serial port.

The operating system raises both lines when a port is opened, and drops them when it is closed.
Either could unlock a door, so each line's level is tracked here, and set as the port opens.
"""

import threading
from contextlib import closing

from tapgate.readers.errors import PortError
from tapgate.readers.ports import Port, open_port
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.waker import Waker

LINES = ("rts", "dtr")
_REOPEN_SECONDS = 0.5
_POLL_SECONDS = 1
_STOP_TIMEOUT_SECONDS = 2
_ANY_BAUD = 9600


class ModemLines:
    """The levels that a port's RTS and DTR should have.

    Any thread may call `hold`. The thread that owns the port calls `open` and `apply`.
    """

    def __init__(self, port: str, locked_levels: dict[str, bool]) -> None:
        """`locked_levels` has the level that locks, for each line that has a relay.

        `hold` adds to that dict, and whoever opens the port next must be given the same one.
        Opening asserts every line that has no level, and a relay stays wired after its output has
        left the config.
        """
        self.problem: str | None = f"{port} is not open."
        self._port = port
        self._locked_levels = locked_levels
        self._held: dict[str, bool] = {}
        self._applied: dict[str, tuple[bool, bool]] = {}

    @property
    def is_due(self) -> bool:
        """Whether `apply` has something to do."""
        return self._wanted() != self._applied

    def hold(self, line: str, level: bool, locked_level: bool) -> None:
        """Keep a line at `level`. `locked_level` is the level at which it locks its door."""
        self._held[line] = level
        self._locked_levels[line] = locked_level

    def mark_unavailable(self, problem: str) -> None:
        """Note that the port has failed or closed, so that the lines cannot be driven."""
        self.problem = problem

    def open(self, baud: int, waker: Waker) -> Port:
        """Open the port with its lines at their levels. Raises PortError."""
        levels = {line: level for line, (level, _) in self._wanted().items()}
        port = open_port(self._port, baud, waker, levels)
        self._applied = {}
        self.apply(port)
        return port

    def apply(self, port: Port) -> None:
        """Set the lines to their levels, if those have changed."""
        if not self.is_due:
            return
        wanted = self._wanted()
        self._applied = wanted
        try:
            # Lines that drop when the port closes lock their doors even after a kill. They would
            # unlock a door whose output is inverted, so a port with such a door keeps its lines.
            has_inverted_output = any(locked_level for _, locked_level in wanted.values())
            port.drop_lines_on_close(not has_inverted_output)
            port.set_levels({line: level for line, (level, _) in wanted.items()})
            self.problem = None
        except PortError as error:
            self.problem = str(error)

    def _wanted(self) -> dict[str, tuple[bool, bool]]:
        """For each line, the level that it should have now and the level that locks."""
        return {
            line: (self._held.get(line, locked_level), locked_level)
            for line, locked_level in self._locked_levels.copy().items()
        }


class RelayPort:
    """A port with no reader on it, and the thread that keeps it open."""

    def __init__(self, name: str, locked_levels: dict[str, bool]) -> None:
        self.levels = ModemLines(name, locked_levels)
        self._name = name
        self._waker = Waker()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self.heartbeat = ThreadHeartbeat(self._thread)

    def start(self) -> None:
        if not self._thread.ident:
            self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._waker.wake()
        if self._thread.ident:
            self._thread.join(_STOP_TIMEOUT_SECONDS)

    def hold(self, line: str, level: bool, locked_level: bool) -> None:
        self.levels.hold(line, level, locked_level)
        self._waker.wake()

    def _run(self) -> None:
        log = FaultLog(self._name)
        while not self._stopping.is_set():
            try:
                with self.heartbeat.suspended():  # A port on the network can take long to open.
                    port = self.levels.open(_ANY_BAUD, self._waker)
                with closing(port):
                    log.working("the relay's port is open")
                    while not self._stopping.is_set():
                        self.heartbeat.beat()
                        self.levels.apply(port)
                        port.read(_POLL_SECONDS)  # Waits for a wake, and notices an unplugging.
                    self.levels.apply(port)
            except PortError as error:
                log.failed(str(error))
                self.levels.mark_unavailable(str(error))
                self._stopping.wait(_REOPEN_SECONDS)
