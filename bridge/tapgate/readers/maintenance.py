"""Changes to a module that a running bridge could not follow. They need the port to themselves."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from tapgate.common.errors import TapgateError
from tapgate.readers.drivers.m102gpc import M102gpc
from tapgate.readers.drivers.module_abilities import HasBaudRate
from tapgate.readers.drivers.rfid2_commands import MOST_FIRMWARE_BYTES, Rfid2Commands
from tapgate.readers.errors import NoReplyError, RefusedError
from tapgate.readers.link import Link
from tapgate.readers.models import MODELS, driver_class, line_bauds, require
from tapgate.readers.modem_lines import ModemLines
from tapgate.readers.ports import Port, has_baud_rate
from tapgate.readers.presence import Change
from tapgate.readers.reader import Reader, ReaderState
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.waker import Waker

_ATTEMPTS = 3


class _Nobody:
    def resting_card(self, reader: str) -> None: ...
    def card_moved(self, reader: str, change: Change) -> None: ...
    def state_changed(self, reader: str, state: ReaderState) -> None: ...


def set_baud(settings: ReaderSettings, baud: int, locked: Mapping[str, bool]) -> None:
    require(settings, "baud")
    if not has_baud_rate(settings.port):
        raise TapgateError(
            "On a socket:// port the device server sets the rate, and Tapgate could not follow."
        )
    with _opened(settings, locked) as (port, driver):
        assert isinstance(driver, HasBaudRate)
        if baud not in driver.BAUD_CODES:
            rates = ", ".join(map(str, sorted(driver.BAUD_CODES)))
            raise TapgateError(f"A {settings.model} has these rates: {rates}.")
        # The reply may come at either rate. Asking again at the new one tells what happened.
        with contextlib.suppress(NoReplyError, RefusedError):
            driver.set_baud(baud)
        port.change_baud(baud)
        if not _answering(port, settings):
            raise TapgateError(
                f"{settings.id} does not answer at {baud} baud. Run `tapgate probe`."
            )


def set_address(settings: ReaderSettings, address: int, locked: Mapping[str, bool]) -> None:
    if settings.model != "m102gpc":
        raise TapgateError(f"{settings.id} is a {settings.model}. Only an m102gpc has an address.")
    with _opened(settings, locked) as (port, driver):
        assert isinstance(driver, M102gpc)
        moved = replace(settings, address=address)
        if address and settings.address not in (0, address) and _answering(port, moved):
            raise TapgateError(f"Another module on {settings.port} has the address {address}.")
        with contextlib.suppress(NoReplyError):
            driver.set_address(address)
        if not (driver := _answering(port, moved)) or driver.identity()["address"] != address:
            raise TapgateError(f"{settings.id} has not taken the address. Run `tapgate probe`.")


def check_firmware(settings: ReaderSettings, image: bytes) -> None:
    if settings.model != "rfid2":
        raise TapgateError(f"{settings.id} is a {settings.model}. Only an rfid2 takes firmware.")
    if not 0 < len(image) <= MOST_FIRMWARE_BYTES:
        raise TapgateError(
            f"A firmware file has 1 to {MOST_FIRMWARE_BYTES} bytes, not {len(image)}."
        )


def download_firmware(
    settings: ReaderSettings, image: bytes, on_block: Callable[[], None], locked: Mapping[str, bool]
) -> None:
    check_firmware(settings, image)
    with _opened(settings, locked) as (_, driver):
        assert isinstance(driver, Rfid2Commands)
        try:
            driver.download_firmware(image, on_block)
        except TapgateError as error:
            advice = "Leave its power on, and run the download again."
            raise TapgateError(f"The download has stopped: {error} {advice}") from error


@contextlib.contextmanager
def _opened(
    settings: ReaderSettings, locked: Mapping[str, bool] = {}
) -> Iterator[tuple[Port, Any]]:
    """`locked` has the levels at which RTS and DTR keep the port's doors locked."""
    bauds = line_bauds([settings])
    with contextlib.closing(
        ModemLines(settings.port, dict(locked)).open(bauds[0], Waker())
    ) as port:
        for baud in bauds:
            port.change_baud(baud)
            if driver := _answering(port, settings):
                yield port, driver
                return
    raise TapgateError(f"{settings.id}: no reply on {settings.port}. Run `tapgate probe`.")


def _answering(port: Port, settings: ReaderSettings) -> Any:
    """A driver for the module, if it answers."""
    link = Link(port, MODELS[settings.model].decoder())
    driver = driver_class(settings)(link, [Reader(settings, _Nobody())])
    for _ in range(_ATTEMPTS):
        with contextlib.suppress(NoReplyError):
            with contextlib.suppress(RefusedError):
                driver.set_up()
            return driver
    return None
