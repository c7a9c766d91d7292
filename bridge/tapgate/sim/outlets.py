"""The far end of a port: a pseudo-terminal behind a link, or a device server on loopback."""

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
from tapgate.readers.ports import has_baud_rate, is_remote


class Outlet(ABC):
    """Open from its creation until `close`. No method waits."""

    name: str

    @property
    @abstractmethod
    def descriptors(self) -> list[int]: ...

    @abstractmethod
    def is_heard_at(self, baud: int) -> bool:
        """Whether a host is listening at that rate, as far as this kind of port can tell."""

    @abstractmethod
    def read(self) -> bytes: ...

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def close(self) -> None: ...


def open_outlet(name: str) -> Outlet:
    try:
        return _Server(name) if is_remote(name) else _Terminal(name)
    except OSError as error:
        raise TapgateError(f"Cannot simulate a reader on {name}: {error.strerror}.") from error


class _Terminal(Outlet):
    def __init__(self, name: str) -> None:
        self.name = name
        self._link = Path(name)
        is_ours = self._link.is_symlink() and self._link.readlink().parent == Path("/dev/pts")
        if self._link.is_relative_to("/dev") or (os.path.lexists(name) and not is_ours):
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

    def is_heard_at(self, baud: int) -> bool:
        # Rates without a constant of their own all show as CBAUDEX.
        return bool(
            termios.tcgetattr(self._slave)[5] == getattr(termios, f"B{baud}", termios.CBAUDEX)
        )

    def read(self) -> bytes:
        with contextlib.suppress(BlockingIOError):
            return os.read(self._master, 4096)
        return b""

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):
            os.write(self._master, data)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            if str(self._link.readlink()) == os.ttyname(self._slave):
                self._link.unlink()
        os.close(self._master)
        os.close(self._slave)


class _Server(Outlet):
    """Serves one host at a time: the latest. Port 0 takes a free port, which `name` then holds."""

    def __init__(self, name: str) -> None:
        url = urlsplit(name)
        if not _is_loopback(url.hostname or ""):
            raise TapgateError(f"{name}: the simulator listens only on 127.0.0.1.")
        self._listener = socket.create_server((url.hostname, url.port or 0))
        self._listener.setblocking(False)
        self.name = f"{url.scheme}://{url.hostname}:{self._listener.getsockname()[1]}"
        self._host: socket.socket | None = None
        self._telnet: Any = None
        # Holds the settings that an RFC 2217 host asks for.
        self._uart = serial.serial_for_url("loop://")

    @property
    def descriptors(self) -> list[int]:
        return [each.fileno() for each in (self._listener, self._host) if each]

    def is_heard_at(self, baud: int) -> bool:
        return self._host is not None and (not self._telnet or self._uart.baudrate == baud)

    def read(self) -> bytes:
        with contextlib.suppress(BlockingIOError):
            self._accept()
        if not self._host:
            return b""
        try:
            data = self._host.recv(4096)
        except BlockingIOError:
            return b""
        except OSError:
            data = b""
        if not data:
            self._hang_up()
        return b"".join(self._telnet.filter(data)) if self._telnet else data

    def write(self, data: bytes) -> None:
        if self._host:
            _Sender(self._host).write(b"".join(self._telnet.escape(data)) if self._telnet else data)

    def close(self) -> None:
        self._hang_up()
        self._listener.close()

    def _accept(self) -> None:
        host, _ = self._listener.accept()
        self._hang_up()
        host.setblocking(False)
        host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._host = host
        if has_baud_rate(self.name):
            self._telnet = PortManager(self._uart, _Sender(host))  # type: ignore[arg-type]

    def _hang_up(self) -> None:
        if self._host:
            self._host.close()
        self._host = self._telnet = None


class _Sender:
    def __init__(self, host: socket.socket) -> None:
        self._host = host

    def write(self, data: bytes) -> None:
        with contextlib.suppress(OSError):
            self._host.send(data)


def _is_loopback(host: str) -> bool:
    with contextlib.suppress(ValueError):
        return ipaddress.IPv4Address(host).is_loopback
    return host == "localhost"
