"""Finding out what is on a port.

No command that is sent changes a card, or anything that a module keeps. They ask an RFID2, a JMY6
and an M102GPC what they are. A 7941M3 cannot say, and gets a search; an RC522 board is told to
switch its antenna on.

The RC522 board comes first: before it has been given a mode, it takes the 02 that starts other
models' frames for the choice of its test mode.
"""

import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tapgate.readers.drivers.addressed import WAKE_ALL, AddressedDriver
from tapgate.readers.drivers.jmy6_commands import describe
from tapgate.readers.drivers.rc522 import MARKER
from tapgate.readers.drivers.rfid2_commands import firmware_version
from tapgate.readers.errors import NoReplyError
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2
from tapgate.readers.framing.addressed import ANY_ADDRESS, BROADCAST, Command
from tapgate.readers.framing.report import Report, ReportDecoder
from tapgate.readers.link import Link, Question
from tapgate.readers.models import MODELS
from tapgate.readers.modem_lines import ModemLines
from tapgate.readers.ports import Port, has_baud_rate, is_remote
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.waker import Waker

BAUDS = (115200, 19200, 9600, 38400, 57600, 14400, 28800, 4800, 2400, 1200)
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


def probe(
    name: str,
    addresses: Sequence[int] = (),
    listen_seconds: float = 0,
    locked: Mapping[str, bool] = {},
) -> list[Finding]:
    """The modules on a port. Raises PortError if it cannot be opened.

    `locked` has the levels at which RTS and DTR keep the port's doors locked.
    """
    with closing(ModemLines(name, dict(locked)).open(BAUDS[0], Waker())) as port:
        garbled = []
        for baud in BAUDS if has_baud_rate(name) else BAUDS[:1]:
            port.change_baud(baud)
            if found := _find_rc522(port) or _find_rfid2(port) or _find_jmy6(port):
                return [found]
            if has_baud_rate(name) and baud not in AddressedDriver.BAUD_CODES:
                continue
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
    """The name for a port that survives replugging, if it has one.

    That is its name in `by-id`, unless two adapters may share one there. Then it is its name in
    `by-path`, which goes by the USB socket.
    """
    if is_remote(name):
        return name
    path, by_path = Path(name).absolute(), by_id.with_name("by-path")
    if path.parent == by_path:
        return str(path)
    ids, sockets = _links_by_device(by_id), _links_by_device(by_path)
    # Adapters without a serial number, such as the CH340, all ask for the same link in `by-id`.
    # Only one of them gets it, and which one can change.
    is_id_shared = bool(sockets.keys() - ids.keys())
    links = ids | sockets if is_id_shared else ids
    return str(links.get(path.resolve(), path))


def _links_by_device(folder: Path) -> dict[Path, Path]:
    """For each device, the first of its links in that folder."""
    return {link.resolve(): link for link in sorted(folder.glob("*"), reverse=True)}


def _ask(link: Link, request: Question) -> object:
    try:
        return link.ask(request, 0.3 if is_remote(link.port.name) else 0.1)
    except NoReplyError:
        return None


def _baud(port: Port) -> int | None:
    return port.baud if has_baud_rate(port.name) else None


def _can_have_rate(model: str, port: Port) -> bool:
    bauds = getattr(MODELS[model].driver, "BAUD_CODES", (*MODELS[model].factory_bauds, 9600))
    return port.baud in bauds


def _find_rc522(port: Port) -> Finding | None:
    link = Link(port, rc522.ReplyDecoder())
    # Without a checksum, an echo or noise may pass for one reply, but not for these three.
    requests = [MARKER, *[rc522.Request(rc522.Command.ANTENNA_ON)] * 2]
    if _can_have_rate("rc522_uart", port) and all(_ask(link, each) for each in requests):
        return Finding("rc522_uart", _baud(port))
    return None


def _find_jmy6(port: Port) -> Finding | None:
    link, request = Link(port, jmy6.Jmy6Decoder()), jmy6.Request(jmy6.Command.INFORMATION)
    reply = _ask(link, request) if _can_have_rate("jmy6", port) else None
    if not isinstance(reply, jmy6.Reply):
        return None
    return Finding(
        "jmy6", _baud(port), firmware="{product} {firmware}".format(**describe(reply.data))
    )


def _find_rfid2(port: Port) -> Finding | None:
    if not _can_have_rate("rfid2", port):
        return None
    reply = _ask(Link(port, rfid2.ReplyDecoder()), rfid2.Request(rfid2.Command.PRODUCT))
    if not isinstance(reply, rfid2.Reply) or reply.status != 0:
        return None
    return Finding("rfid2", _baud(port), firmware=firmware_version(reply.data))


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
