"""Opens, reads and writes serial ports, whether they are local or reached over TCP.

A port's name is one of these:

- The path of a local device, such as `/dev/ttyUSB0`.
- `socket://host:port`, a device server that passes raw bytes and sets the baud rate itself.
- `rfc2217://host:port`, a device server that also lets us set the baud rate, RTS and DTR.

Each kind is read through one non-blocking file descriptor, so that a thread can wait for data and
for its `Waker` at once. Failures are raised as PortError, with a message for the user.
"""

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

_CONNECT_TIMEOUT_SECONDS = 2
_TCP_USER_TIMEOUT_MS = 3500
_READ_BYTES = 4096
_DISCARD_READ_BYTES = 2**16
_MAX_DISCARD_READS = 16
# The index of the control flags in what `termios.tcgetattr` returns.
_CFLAG = 2


def is_remote(name: str) -> bool:
    return "://" in name


def can_set_baud_rate(name: str) -> bool:
    """Return whether the bridge can set this port's baud rate."""
    return not name.startswith("socket://")


def is_unstable_usb_name(name: str) -> bool:
    """Return whether the name depends on the order in which Linux finds its USB adapters."""
    return bool(re.fullmatch(r"/dev/tty(USB|ACM)\d+", name))


def check_port_name(name: str) -> None:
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
            raise PortError(_no_permission_message(name))


def _no_permission_message(name: str) -> str:
    return (
        f"no permission to open {name}. Join the dialout group with "
        "`sudo usermod -aG dialout $USER`, then log in again."
    )


class Port(ABC):
    """An open port. Only one thread may use it. Others can interrupt `read` through the waker."""

    # A `socket://` port has none, and so has no RTS or DTR.
    _serial: serial.Serial

    def __init__(self, name: str, baud: int, waker: Waker, levels: Mapping[str, bool]) -> None:
        """Open the port. `levels` has the initial level of "rts" or "dtr", where one matters."""
        self.name = name
        self.baud = baud
        self._initial_levels = levels
        self._waker = waker
        try:
            self._fd = self._open()
        except (OSError, ValueError, termios.error) as error:
            raise PortError(self._explain_open_error(error)) from error

    def read(self, seconds: float) -> bytes:
        """Wait for data and return it. Return no bytes after `seconds`, or when woken."""
        if not self._waker.wait(seconds, {self._fd: select.POLLIN}):
            return b""
        try:
            data = os.read(self._fd, _READ_BYTES)
        except BlockingIOError:
            return b""
        except OSError as error:
            raise self._gone_error() from error
        if not data:
            raise self._gone_error()
        return data

    def discard_input(self) -> None:
        """Drop the data that has arrived. This returns even if more data keeps coming."""
        with contextlib.suppress(OSError):  # Raised once there is nothing left to read.
            for _ in range(_MAX_DISCARD_READS):
                os.read(self._fd, _DISCARD_READ_BYTES)

    def write(self, data: bytes) -> None:
        try:
            written = self._write(data)
        except OSError as error:
            raise self._gone_error() from error
        if written < len(data):
            raise self._gone_error()

    def change_baud(self, baud: int) -> None:
        try:
            self._change_baud(baud)
        except (OSError, ValueError, termios.error) as error:
            raise PortError(f"{self.name} cannot be set to {baud} baud.") from error
        self.baud = baud

    def set_levels(self, levels: Mapping[str, bool]) -> None:
        """Set the modem lines. The keys are "rts" and "dtr", as pyserial names them."""
        for line, level in levels.items():
            try:
                setattr(self._serial, line, level)
            except OSError as error:
                raise PortError(f"{self.name} cannot switch {line.upper()} ({error}).") from error

    def drop_lines_on_close(self, drops: bool) -> None:  # noqa: B027
        """Set whether RTS and DTR drop when the port closes. A device server decides for itself."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _open(self) -> int:
        """Open the port, and return the file descriptor to read from."""

    @abstractmethod
    def _change_baud(self, baud: int) -> None: ...

    def _open_serial(self, **options: Any) -> None:
        """Open the port with pyserial. RTS and DTR are set first, as opening would assert them."""
        self._serial = serial.serial_for_url(self.name, self.baud, do_not_open=True, **options)
        self.set_levels(self._initial_levels)
        self._serial.open()

    def _write(self, data: bytes) -> int:
        return os.write(self._fd, data)

    def _explain_open_error(self, error: Exception) -> str:
        # pyserial wraps the socket's error, which has the clearer text.
        cause = error.__context__ if isinstance(error.__context__, OSError) else error
        return f"cannot reach {self.name} ({getattr(cause, 'strerror', None) or cause})."

    def _gone_error(self) -> PortError:
        return PortError(f"{self.name} has gone. Check its cable and power.")


class _LocalPort(Port):
    """A serial device of this machine."""

    def _open(self) -> int:
        self._open_serial(exclusive=True)
        # pyserial's lock is advisory, whereas TIOCEXCL keeps out every program but root's. On a
        # pseudo-terminal that flag would outlive a killed bridge, and lock out the next one.
        if not os.path.realpath(self.name).startswith("/dev/pts/"):
            fcntl.ioctl(self._serial.fileno(), termios.TIOCEXCL)
        return self._serial.fileno()

    def _change_baud(self, baud: int) -> None:
        self._serial.baudrate = baud

    def drop_lines_on_close(self, drops: bool) -> None:
        try:
            attributes = termios.tcgetattr(self._fd)
            old_flags = attributes[_CFLAG]
            new_flags = old_flags | termios.HUPCL if drops else old_flags & ~termios.HUPCL
            if new_flags != old_flags:
                attributes[_CFLAG] = new_flags
                termios.tcsetattr(self._fd, termios.TCSANOW, attributes)
        except termios.error as error:
            raise self._gone_error() from error

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._serial.close()

    def _explain_open_error(self, error: Exception) -> str:
        match getattr(error, "errno", None):
            case errno.ENOENT | errno.ENXIO | errno.ENODEV:
                return f"{self.name} is not there. Plug it in, or look in /dev/serial/by-id."
            case errno.EACCES | errno.EPERM:
                return _no_permission_message(self.name)
            case errno.EBUSY | errno.EAGAIN:
                return f"{self.name} is in use by another program, perhaps another bridge."
        return f"{self.name} cannot be used as a serial port ({error})."


class _SocketPort(Port):
    """A plain TCP connection to a device server."""

    def _open(self) -> int:
        url = urlsplit(self.name)
        address = (url.hostname, url.port or 0)
        self._socket = socket.create_connection(address, _CONNECT_TIMEOUT_SECONDS)
        _set_tcp_options(self._socket)
        self._socket.setblocking(False)
        return self._socket.fileno()

    def _change_baud(self, baud: int) -> None:
        """Do nothing, because the device server decides the rate."""

    def close(self) -> None:
        self._socket.close()


class _Rfc2217Port(Port):
    """A connection to a device server that speaks RFC 2217.

    pyserial has no file descriptor for the decoded data, so a thread copies it into a socket pair.
    """

    def _open(self) -> int:
        self._open_serial(timeout=1)
        _set_tcp_options(vars(self._serial)["_socket"])
        self._read_end, write_end = socket.socketpair()
        threading.Thread(target=self._copy, args=[write_end], name=self.name, daemon=True).start()
        self._read_end.setblocking(False)
        return self._read_end.fileno()

    def _copy(self, write_end: socket.socket) -> None:
        """Copy incoming data until the port fails or closes. `read` then sees the stream end."""
        with write_end, contextlib.suppress(OSError):
            while True:
                write_end.sendall(self._serial.read(self._serial.in_waiting or 1))

    def _write(self, data: bytes) -> int:
        return self._serial.write(data) or 0

    def _change_baud(self, baud: int) -> None:
        self._serial.baudrate = baud

    def close(self) -> None:
        self._read_end.close()
        self._serial.close()


def _set_tcp_options(connection: socket.socket) -> None:
    """Send frames at once, and notice within four seconds that the other end has vanished."""
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 1)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, 1)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _TCP_USER_TIMEOUT_MS)


def open_port(name: str, baud: int, waker: Waker, levels: Mapping[str, bool] = {}) -> Port:
    """Open a port of the kind that its name calls for. Raises PortError."""
    check_port_name(name)
    if not is_remote(name):
        return _LocalPort(name, baud, waker, levels)
    if can_set_baud_rate(name):
        return _Rfc2217Port(name, baud, waker, levels)
    return _SocketPort(name, baud, waker, levels)
