"""Serial ports, local or over TCP. Each ends in one descriptor that a thread can block on."""

import contextlib
import errno
import fcntl
import os
import re
import select
import socket
import termios
import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import serial

from tapgate.readers.errors import PortError
from tapgate.runtime.waker import Waker

_CONNECT_SECONDS = 2
_MOST_DISCARDED_READS = 16


def is_remote(name: str) -> bool:
    return "://" in name


def is_numbered(name: str) -> bool:
    """Whether it is a USB adapter's name that depends on the order in which Linux finds them."""
    return bool(re.fullmatch(r"/dev/tty(USB|ACM)\d+", name))


def check_name(name: str) -> None:
    """Raise PortError unless `name` is a path or a URL that `open_port` understands."""
    if not is_remote(name):
        return
    with contextlib.suppress(ValueError):
        url = urlsplit(name)
        if url.scheme in ("socket", "rfc2217") and url.hostname and url.port:
            return
    raise PortError("expected a device path, socket://host:port or rfc2217://host:port.")


def check_permission(name: str) -> None:
    """Raise PortError if the device is there and this user may not use it."""
    with contextlib.suppress(OSError):
        if not is_remote(name) and Path(name).exists() and not os.access(name, os.R_OK | os.W_OK):
            raise PortError(_no_permission(name))


def _no_permission(name: str) -> str:
    return (
        f"no permission to open {name}. Join the dialout group with "
        "`sudo usermod -aG dialout $USER`, then log in again."
    )


class Port(ABC):
    """An open port. Everything but `Waker.wake` belongs to one thread."""

    _serial: serial.Serial

    def __init__(self, name: str, baud: int, waker: Waker, levels: Mapping[str, bool]) -> None:
        """`levels` is what RTS and DTR start with, where it matters."""
        self.name = name
        self.baud = baud
        self._levels = levels
        self._waker = waker
        try:
            self._fd = self._open()
        except (OSError, ValueError, termios.error) as error:
            raise PortError(self._explain(error)) from error

    def read(self, seconds: float) -> bytes:
        """Whatever arrives first; nothing if the time runs out or the thread is woken."""
        if not self._waker.wait(seconds, {self._fd: select.POLLIN}):
            return b""
        try:
            data = os.read(self._fd, 4096)
        except BlockingIOError:
            return b""
        except OSError as error:
            raise self._gone() from error
        if not data:
            raise self._gone()
        return data

    def discard_input(self) -> None:
        """Drop what has arrived. It ends also if more keeps coming."""
        with contextlib.suppress(OSError):
            for _ in range(_MOST_DISCARDED_READS):
                os.read(self._fd, 2**16)

    def write(self, data: bytes) -> None:
        try:
            written = self._write(data)
        except OSError as error:
            raise self._gone() from error
        if written < len(data):
            raise self._gone()

    def change_baud(self, baud: int) -> None:
        try:
            self._change_baud(baud)
        except (OSError, ValueError, termios.error) as error:
            raise PortError(f"{self.name} cannot be set to {baud} baud.") from error
        self.baud = baud

    def set_levels(self, levels: Mapping[str, bool]) -> None:
        for line, level in levels.items():
            try:
                setattr(self._serial, line, level)
            except OSError as error:
                raise PortError(f"{self.name} cannot switch {line.upper()} ({error}).") from error

    def drop_lines_on_close(self, drops: bool) -> None:  # noqa: B027
        """Say whether RTS and DTR drop when the port closes. A device server decides for itself."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _open(self) -> int: ...

    @abstractmethod
    def _change_baud(self, baud: int) -> None: ...

    def _open_serial(self, **options: Any) -> None:
        self._serial = serial.serial_for_url(self.name, self.baud, do_not_open=True, **options)
        self.set_levels(self._levels)
        self._serial.open()

    def _write(self, data: bytes) -> int:
        return os.write(self._fd, data)

    def _explain(self, error: Exception) -> str:
        cause = error.__context__ if isinstance(error.__context__, OSError) else error
        return f"cannot reach {self.name} ({getattr(cause, 'strerror', None) or cause})."

    def _gone(self) -> PortError:
        return PortError(f"{self.name} has gone. Check its cable and power.")


class _LocalPort(Port):
    def _open(self) -> int:
        self._open_serial(exclusive=True)
        # pyserial's lock stops only programs that ask for it; this stops all but root's. On a
        # pseudo-terminal the flag would outlive a killed bridge and lock out the next one.
        if not os.path.realpath(self.name).startswith("/dev/pts/"):
            fcntl.ioctl(self._serial.fileno(), termios.TIOCEXCL)
        return self._serial.fileno()

    def _change_baud(self, baud: int) -> None:
        self._serial.baudrate = baud

    def drop_lines_on_close(self, drops: bool) -> None:
        try:
            attributes = termios.tcgetattr(self._fd)
            flags = attributes[2] | termios.HUPCL if drops else attributes[2] & ~termios.HUPCL
            if flags != attributes[2]:
                attributes[2] = flags
                termios.tcsetattr(self._fd, termios.TCSANOW, attributes)
        except termios.error as error:
            raise self._gone() from error

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._serial.close()

    def _explain(self, error: Exception) -> str:
        match getattr(error, "errno", None):
            case errno.ENOENT | errno.ENXIO | errno.ENODEV:
                return f"{self.name} is not there. Plug it in, or look in /dev/serial/by-id."
            case errno.EACCES | errno.EPERM:
                return _no_permission(self.name)
            case errno.EBUSY | errno.EAGAIN:
                return f"{self.name} is in use by another program, perhaps another bridge."
        return f"{self.name} cannot be used as a serial port ({error})."


class _SocketPort(Port):
    def _open(self) -> int:
        url = urlsplit(self.name)
        self._socket = socket.create_connection((url.hostname, url.port or 0), _CONNECT_SECONDS)
        _tune(self._socket)
        self._socket.setblocking(False)
        return self._socket.fileno()

    def _change_baud(self, baud: int) -> None:
        """The device server decides the rate."""

    def close(self) -> None:
        self._socket.close()


class _Rfc2217Port(Port):
    """pyserial offers no descriptor for these, so a thread copies what arrives into one."""

    def _open(self) -> int:
        self._open_serial(timeout=1)
        _tune(vars(self._serial)["_socket"])
        self._inlet, outlet = socket.socketpair()
        threading.Thread(target=self._copy, args=[outlet], name=self.name, daemon=True).start()
        self._inlet.setblocking(False)
        return self._inlet.fileno()

    def _copy(self, outlet: socket.socket) -> None:
        with outlet, contextlib.suppress(OSError):
            while True:
                outlet.sendall(self._serial.read(self._serial.in_waiting or 1))

    def _write(self, data: bytes) -> int:
        return self._serial.write(data) or 0

    def _change_baud(self, baud: int) -> None:
        self._serial.baudrate = baud

    def close(self) -> None:
        self._inlet.close()
        self._serial.close()


def _tune(connection: socket.socket) -> None:
    """Send frames at once, and notice within four seconds that the other end has vanished."""
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 1)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, 1)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, 3500)


def has_baud_rate(name: str) -> bool:
    return not name.startswith("socket://")


def open_port(name: str, baud: int, waker: Waker, levels: Mapping[str, bool] = {}) -> Port:
    check_name(name)
    remote = _Rfc2217Port if has_baud_rate(name) else _SocketPort
    return (remote if is_remote(name) else _LocalPort)(name, baud, waker, levels)
