"""The simulator's end of a port. The host, which is usually a bridge, opens the other end.

A port's name decides the kind. A path becomes a symbolic link to a pseudo-terminal. A `socket://`
or `rfc2217://` URL becomes a TCP server on loopback, which acts as a serial device server.
"""

import contextlib
import ipaddress
import os
import socket
import termios
import tty
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import serial
from serial.rfc2217 import PortManager

from tapgate.common.errors import TapgateError
from tapgate.readers.ports import can_set_baud_rate, is_remote

_MAX_READ_BYTES = 4096
_OUTPUT_SPEED = 5
"""The index of the baud rate in the result of `termios.tcgetattr`."""


class Endpoint(ABC):
    """A port's far end, which is open from its creation until `close`. No method blocks."""

    name: str
    """The name by which a host opens the port."""

    @property
    @abstractmethod
    def descriptors(self) -> list[int]:
        """The file descriptors to wait on. `read` has work to do when one becomes readable."""

    @abstractmethod
    def host_listens_at(self, baud: int) -> bool:
        """Return whether a host listens at that rate, as far as this kind of port can tell."""

    @abstractmethod
    def read(self) -> bytes:
        """Return the bytes that the host has sent, which may be none."""

    @abstractmethod
    def write(self, data: bytes) -> None:
        """Send bytes to the host. As on a real line, those that it cannot take are lost."""

    @abstractmethod
    def close(self) -> None: ...


def open_endpoint(name: str) -> Endpoint:
    try:
        return _TcpServer(name) if is_remote(name) else _PseudoTerminal(name)
    except OSError as error:
        raise TapgateError(f"Cannot simulate a reader on {name}: {error.strerror}.") from error


class _PseudoTerminal(Endpoint):
    """A pseudo-terminal, with a symbolic link to it at the port's path."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._link = Path(name)
        if not _may_become_link(self._link):
            raise TapgateError(
                f"{name} is, or may become, a real device or file. "
                "For a simulated reader, use a port such as sim/front."
            )
        self._link.parent.mkdir(parents=True, exist_ok=True)
        self._link.unlink(missing_ok=True)
        # The host's end stays open here too, so that the terminal outlives a host that closes it.
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self._link.symlink_to(os.ttyname(self._slave))

    @property
    def descriptors(self) -> list[int]:
        return [self._master]

    def host_listens_at(self, baud: int) -> bool:
        speed: int = termios.tcgetattr(self._slave)[_OUTPUT_SPEED]
        # Rates without a constant of their own all show as CBAUDEX.
        return speed == getattr(termios, f"B{baud}", termios.CBAUDEX)

    def read(self) -> bytes:
        try:
            return os.read(self._master, _MAX_READ_BYTES)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):
            os.write(self._master, data)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            # Another simulator may have taken the path over since.
            if str(self._link.readlink()) == os.ttyname(self._slave):
                self._link.unlink()
        os.close(self._master)
        os.close(self._slave)


def _may_become_link(path: Path) -> bool:
    """Return whether a path is outside /dev, and is free or only links to a pseudo-terminal."""
    if path.is_relative_to("/dev"):
        return False
    if path.is_symlink():
        return path.readlink().parent == Path("/dev/pts")
    return not os.path.lexists(path)


class _TcpServer(Endpoint):
    """A serial device server for one host at a time. A new connection replaces the old one.

    For port 0 the server takes a free port, which `name` then holds.
    """

    def __init__(self, name: str) -> None:
        url = urlsplit(name)
        if not _is_loopback(url.hostname or ""):
            raise TapgateError(f"{name}: the simulator listens only on 127.0.0.1.")
        self._listener = socket.create_server((url.hostname, url.port or 0))
        self._listener.setblocking(False)
        self.name = f"{url.scheme}://{url.hostname}:{self._listener.getsockname()[1]}"
        self._connection: socket.socket | None = None
        self._telnet: Any = None
        """pyserial's server side of RFC 2217, while a host is connected by that protocol."""
        self._uart = serial.serial_for_url("loop://")
        """A dummy port, which only holds the settings that an RFC 2217 host asks for."""

    @property
    def descriptors(self) -> list[int]:
        return [each.fileno() for each in (self._listener, self._connection) if each]

    def host_listens_at(self, baud: int) -> bool:
        if not self._connection:
            return False
        return not self._telnet or self._uart.baudrate == baud  # Plain TCP has no baud rate.

    def read(self) -> bytes:
        with contextlib.suppress(BlockingIOError):
            self._accept()
        if not self._connection:
            return b""
        try:
            data = self._connection.recv(_MAX_READ_BYTES)
        except BlockingIOError:
            return b""
        except OSError:
            data = b""
        if not data:
            self._disconnect()
        if self._telnet:
            return b"".join(self._telnet.filter(data))
        return data

    def write(self, data: bytes) -> None:
        if not self._connection:
            return
        if self._telnet:
            data = b"".join(self._telnet.escape(data))
        _SocketWriter(self._connection).write(data)

    def close(self) -> None:
        self._disconnect()
        self._listener.close()

    def _accept(self) -> None:
        connection, _ = self._listener.accept()
        self._disconnect()
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._connection = connection
        if can_set_baud_rate(self.name):
            writer = _SocketWriter(connection)
            self._telnet = PortManager(self._uart, writer)  # type: ignore[arg-type]

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None
        self._telnet = None


class _SocketWriter:
    """Gives a socket the `write` method that `PortManager` expects, and ignores its errors."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection

    def write(self, data: bytes) -> None:
        with contextlib.suppress(OSError):
            self._connection.send(data)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.IPv4Address(host).is_loopback
    except ValueError:
        return host == "localhost"
