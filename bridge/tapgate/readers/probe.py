"""Detects which reader modules are on a port, for `tapgate probe` and `tapgate init`.

The search has three stages, and ends as soon as one of them finds something:

1. At each baud rate, every model in `MODELS` whose driver inherits `HasProbe` runs its own probe.
   Then the M102GPC and the 7941M3 are tried. They are handled here and not in their drivers,
   because they share a wire format and have to be told from each other.
2. At each rate where the answer was garbled, the addresses of an RS-485 bus are scanned one by one.
   If the caller names addresses, that is done at every rate.
3. If the caller asks for it, the port is listened to. That finds a 7941M3 whose RX pin is unwired,
   so that it reports cards but cannot answer.

No request that is sent changes a card, or anything that a module stores.
"""

import contextlib
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from tapgate.readers.drivers.addressed import WAKE_ALL, AddressedDriver
from tapgate.readers.drivers.module_abilities import HasBaudRate, HasProbe
from tapgate.readers.errors import NoReplyError
from tapgate.readers.framing.addressed import ANY_ADDRESS, BROADCAST, Command, Reply, Request
from tapgate.readers.framing.report import Report, ReportDecoder
from tapgate.readers.link import Link
from tapgate.readers.models import MODELS, Model
from tapgate.readers.modem_lines import ModemLines
from tapgate.readers.ports import Port, can_set_baud_rate, is_remote
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.waker import Waker

_USUAL_BAUDS = (115200, 19200, 9600, 38400, 57600, 14400, 28800, 4800, 2400, 1200)
_USUAL_ADDRESSES = range(1, 17)
_LOCAL_TIMEOUT_SECONDS = 0.1
_REMOTE_TIMEOUT_SECONDS = 0.3


@dataclass(frozen=True, slots=True)
class Finding:
    """A module that was detected, and the settings that a reader needs to use it."""

    model: str
    baud: int | None
    """None on a port whose rate the bridge cannot set."""
    address: int = ANY_ADDRESS
    length_bytes: int = 1
    listen_only: bool = False
    firmware: str = ""

    def __str__(self) -> str:
        details = [f"{self.model} at {self.baud} baud" if self.baud else self.model]
        if self.address:
            details.append(f"address {self.address}")
        if self.length_bytes == 2:
            details.append("two-byte lengths")
        if self.listen_only:
            details.append("listen only")
        if self.firmware:
            details.append(f"firmware {self.firmware}")
        return ", ".join(details)

    def settings(self, reader: str, port: str) -> ReaderSettings:
        """Return the settings for a reader with the id `reader` that uses this module."""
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
    locked_levels: Mapping[str, bool] = {},
) -> list[Finding]:
    """Return the modules on the port `name`. Raises PortError if it cannot be opened.

    `addresses` are RS-485 addresses to try besides 1 to 16. `listen_seconds` is how long to listen
    in the last stage. A port's RTS and DTR lines may switch door relays, so `locked_levels`
    gives the level of each such line at which its door stays locked.
    """
    bauds = _bauds_to_try(name)
    bus_addresses = {*_USUAL_ADDRESSES, *addresses}
    modem_lines = ModemLines(name, dict(locked_levels))
    with contextlib.closing(modem_lines.open(bauds[0], Waker())) as port:
        bauds_to_scan = []
        for baud in bauds:
            port.change_baud(baud)
            if finding := _run_driver_probes(port):
                return [finding]
            if can_set_baud_rate(name) and baud not in AddressedDriver.BAUD_CODES:
                continue
            link = Link(port, ReportDecoder())
            if findings := _find_addressed_modules(link, bus_addresses):
                return findings
            # All modules on a bus answer `ANY_ADDRESS` at once, and garble each other.
            if link.damaged_frames or addresses:
                bauds_to_scan.append(baud)

        for baud in bauds_to_scan:
            port.change_baud(baud)
            if findings := _scan_bus(Link(port, ReportDecoder()), bus_addresses):
                return findings

        return _listen_for_7941m3(port, listen_seconds)


def _bauds_to_try(port_name: str) -> list[int]:
    """Return every rate that some model can have, the likeliest first."""
    if not can_set_baud_rate(port_name):
        return [_USUAL_BAUDS[0]]
    bauds = list(_USUAL_BAUDS)
    for model in MODELS.values():
        bauds += [baud for baud in _possible_bauds(model) if baud not in bauds]
    return bauds


def _possible_bauds(model: Model) -> Iterable[int]:
    if issubclass(model.driver, HasBaudRate):
        return model.driver.BAUD_CODES
    # No command changes the rate of such a module. It is also tried at 9600, a common default.
    return (*model.factory_bauds, 9600)


def _run_driver_probes(port: Port) -> Finding | None:
    """Run the probe of each model that can have the port's current rate, until one succeeds."""
    for name, driver in _drivers_with_probes():
        model = MODELS[name]
        if can_set_baud_rate(port.name) and port.baud not in _possible_bauds(model):
            continue
        with contextlib.suppress(NoReplyError):
            firmware = driver.probe(Link(port, model.decoder()), _timeout(port))
            if firmware is not None:
                return Finding(name, _baud(port), firmware=firmware)
    return None


def _drivers_with_probes() -> list[tuple[str, type[HasProbe]]]:
    """Return the names and drivers in the table's order, but those with `PROBE_FIRST` first."""
    drivers: list[tuple[str, type[HasProbe]]] = []
    for name, model in MODELS.items():
        if issubclass(model.driver, HasProbe):
            position = 0 if model.driver.PROBE_FIRST else len(drivers)
            drivers.insert(position, (name, model.driver))
    return drivers


def _find_addressed_modules(link: Link, bus_addresses: set[int]) -> list[Finding]:
    """Look for a 7941M3 or an M102GPC. If that has an address, look for its neighbours too."""
    finding = _find_m102gpc(link, ANY_ADDRESS) or _find_by_card_search(link)
    if finding is None:
        return []
    if finding.address == ANY_ADDRESS:
        return [finding]
    return _scan_bus(link, bus_addresses | {finding.address}) or [finding]


def _find_m102gpc(link: Link, address: int) -> Finding | None:
    """Ask for the firmware version, in both variants of the wire format."""
    for length_bytes in (1, 2):
        reply = _ask(link, Request(address, Command.VERSION, b"", length_bytes))
        if reply and reply.status == 0:
            return Finding(
                "m102gpc",
                _baud(link.port),
                address=ANY_ADDRESS if reply.address == BROADCAST else reply.address,
                length_bytes=length_bytes,
                firmware=".".join(map(str, reply.data)),
            )
    return None


def _find_by_card_search(link: Link) -> Finding | None:
    """Recognise a 7941M3, which cannot say what it is, by its answering a search for a card."""
    if _ask(link, Request(ANY_ADDRESS, Command.REQUEST, bytes([WAKE_ALL]))) is None:
        return None
    # An M102GPC answers a search too, so make sure that its version was not just lost.
    return _find_m102gpc(link, ANY_ADDRESS) or Finding("7941m3", _baud(link.port))


def _scan_bus(link: Link, addresses: Iterable[int]) -> list[Finding]:
    findings = [_find_m102gpc(link, address) for address in sorted(addresses)]
    return [finding for finding in findings if finding]


def _listen_for_7941m3(port: Port, seconds: float) -> list[Finding]:
    port.change_baud(MODELS["7941m3"].factory_bauds[0])
    link = Link(port, ReportDecoder())
    frames: list[object] = []
    link.set_listener(frames.append)
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        link.listen(deadline)
        if any(isinstance(frame, Report) for frame in frames):
            return [Finding("7941m3", _baud(port), listen_only=True)]
        frames.clear()
    return []


def _ask(link: Link, request: Request) -> Reply | None:
    try:
        reply = link.ask(request, _timeout(link.port))
    except NoReplyError:
        return None
    return reply if isinstance(reply, Reply) else None


def _timeout(port: Port) -> float:
    return _REMOTE_TIMEOUT_SECONDS if is_remote(port.name) else _LOCAL_TIMEOUT_SECONDS


def _baud(port: Port) -> int | None:
    return port.baud if can_set_baud_rate(port.name) else None
