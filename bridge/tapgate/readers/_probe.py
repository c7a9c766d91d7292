"""Finding out what is on a port.

Only three commands are ever sent, and none changes a module or a card: the RFID2's "product
information", the M102GPC's "version", and a search, which is all that a 7941M3 will answer.
"""

import time
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tapgate._waker import Waker
from tapgate.readers._drivers.addressed import WAKE_ALL
from tapgate.readers._errors import NoReplyError
from tapgate.readers._framing import addressed, rfid2
from tapgate.readers._framing.addressed import ANY_ADDRESS, BROADCAST, Command
from tapgate.readers._framing.report import Report, ReportDecoder
from tapgate.readers._link import Link, Question
from tapgate.readers._models import MODELS
from tapgate.readers._port import Port, has_baud_rate, is_remote, open_port
from tapgate.readers._settings import ReaderSettings

BAUDS = (19200, 115200, 9600, 38400, 57600, 14400, 28800)
USUAL_ADDRESSES = range(1, 17)
BY_ID = Path("/dev/serial/by-id")


@dataclass(frozen=True, slots=True)
class Finding:
    model: str
    baud: int | None
    address: int = ANY_ADDRESS
    length_bytes: int = 1
    listen_only: bool = False
    firmware: str = ""

    def __str__(self) -> str:
        details = [
            self.model + (f" at {self.baud} baud" if self.baud else ""),
            self.address and f"address {self.address}",
            self.length_bytes == 2 and "two-byte lengths",
            self.listen_only and "listen only",
            self.firmware and f"firmware {self.firmware}",
        ]
        return ", ".join(detail for detail in details if isinstance(detail, str) and detail)

    def settings(self, reader: str, port: str) -> ReaderSettings:
        return ReaderSettings(
            reader,
            self.model,
            port,
            baud=self.baud,
            address=self.address,
            listen_only=self.listen_only,
            length_bytes=self.length_bytes,
        )


def probe(name: str, addresses: Sequence[int] = (), listen_seconds: float = 0) -> list[Finding]:
    """The modules on a port. Raises PortError if it cannot be opened."""
    with closing(open_port(name, BAUDS[0], Waker())) as port:
        garbled = []
        for baud in BAUDS if has_baud_rate(name) else BAUDS[:1]:
            port.change_baud(baud)
            if found := _find_rfid2(port):
                return [found]
            link = Link(port, ReportDecoder())
            if found := _find_addressed(link):
                if found.address == ANY_ADDRESS:
                    return [found]
                return _scan(link, {found.address, *USUAL_ADDRESSES, *addresses}) or [found]
            if link.damaged_frames or addresses:
                garbled.append(baud)
        # Several modules on one line all answer a question to everyone, and garble each other.
        for baud in garbled:
            port.change_baud(baud)
            if several := _scan(Link(port, ReportDecoder()), {*USUAL_ADDRESSES, *addresses}):
                return several
        return _listen(port, listen_seconds)


def stable_name(name: str, by_id: Path = BY_ID) -> str:
    """The name for a port that survives replugging, if it has one."""
    if is_remote(name):
        return name
    device = Path(name).resolve()
    links = sorted(by_id.iterdir()) if by_id.is_dir() else []
    return str(next((link for link in links if link.resolve() == device), Path(name).absolute()))


def _ask(link: Link, request: Question) -> object:
    try:
        return link.ask(request, 0.3 if is_remote(link.port.name) else 0.1)
    except NoReplyError:
        return None


def _baud(port: Port) -> int | None:
    return port.baud if has_baud_rate(port.name) else None


def _find_rfid2(port: Port) -> Finding | None:
    reply = _ask(Link(port, rfid2.ReplyDecoder()), rfid2.Request(rfid2.Command.PRODUCT))
    if not isinstance(reply, rfid2.Reply) or reply.status != 0:
        return None
    major, minor = int.from_bytes(reply.data[8:10]), int.from_bytes(reply.data[10:12])
    return Finding("rfid2", _baud(port), firmware=f"{major}.{minor}")


def _find_m102gpc(link: Link, address: int) -> Finding | None:
    for length_bytes in (1, 2):
        reply = _ask(link, addressed.Request(address, Command.VERSION, b"", length_bytes))
        if isinstance(reply, addressed.Reply) and reply.status == 0:
            own = ANY_ADDRESS if reply.address == BROADCAST else reply.address
            firmware = ".".join(map(str, reply.data))
            return Finding("m102gpc", _baud(link.port), own, length_bytes, firmware=firmware)
    return None


def _find_addressed(link: Link) -> Finding | None:
    if found := _find_m102gpc(link, ANY_ADDRESS):
        return found
    if _ask(link, addressed.Request(ANY_ADDRESS, Command.REQUEST, bytes([WAKE_ALL]))) is None:
        return None
    # An M102GPC answers a search too, so make sure that its version was not just lost.
    return _find_m102gpc(link, ANY_ADDRESS) or Finding("7941m3", _baud(link.port))


def _scan(link: Link, addresses: Iterable[int]) -> list[Finding]:
    return [found for address in sorted(addresses) if (found := _find_m102gpc(link, address))]


def _listen(port: Port, seconds: float) -> list[Finding]:
    port.change_baud(MODELS["7941m3"].factory_bauds[0])
    link = Link(port, ReportDecoder())
    heard: list[object] = []
    link.listener = heard.append
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        link.listen(deadline)
        if any(isinstance(frame, Report) for frame in heard):
            return [Finding("7941m3", _baud(port), listen_only=True)]
        heard.clear()
    return []
