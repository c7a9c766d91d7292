"""Changes a module's baud rate, address or firmware, for the `tapgate reader` commands.

A running bridge could not follow these changes, so each function opens the port itself and needs
the bridge to be stopped.

Opening a port asserts its RTS and DTR lines, which may drive a door's relay. The functions
therefore take `locked_levels`: for each such line, the level that keeps its door locked.
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from tapgate.common.errors import TapgateError
from tapgate.readers.drivers.m102gpc import M102gpc
from tapgate.readers.drivers.module_abilities import HasBaudRate
from tapgate.readers.drivers.rfid2_commands import MAX_FIRMWARE_BYTES, Rfid2Commands
from tapgate.readers.errors import NoReplyError, RefusedError
from tapgate.readers.framing.addressed import ANY_ADDRESS
from tapgate.readers.link import Link
from tapgate.readers.models import MODELS, driver_class, line_bauds, require
from tapgate.readers.modem_lines import ModemLines
from tapgate.readers.ports import Port, can_set_baud_rate
from tapgate.readers.presence import PresenceChange
from tapgate.readers.reader import Reader, ReaderState
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.waker import Waker

_SET_UP_ATTEMPTS = 3


class _NullObserver:
    """Ignores what a reader reports. A driver needs a reader, but no card matters here."""

    def resting_card(self, reader: str) -> None: ...
    def card_moved(self, reader: str, change: PresenceChange) -> None: ...
    def state_changed(self, reader: str, state: ReaderState) -> None: ...


def set_baud(settings: ReaderSettings, baud: int, locked_levels: Mapping[str, bool]) -> None:
    """Change the module's baud rate, and check that it answers at the new one."""
    require(settings, "baud")
    if not can_set_baud_rate(settings.port):
        raise TapgateError(
            "On a socket:// port the device server sets the rate, and Tapgate could not follow."
        )
    with _open_module(settings, locked_levels) as (port, driver):
        assert isinstance(driver, HasBaudRate)
        if baud not in driver.BAUD_CODES:
            rates = ", ".join(map(str, sorted(driver.BAUD_CODES)))
            raise TapgateError(f"A {settings.model} has these rates: {rates}.")
        # The reply may come at either rate. Only asking again at the new one shows the outcome.
        with contextlib.suppress(NoReplyError, RefusedError):
            driver.set_baud(baud)
        port.change_baud(baud)
        if not _driver_if_answering(port, settings):
            raise TapgateError(
                f"{settings.id} does not answer at {baud} baud. Run `tapgate probe`."
            )


def set_address(settings: ReaderSettings, address: int, locked_levels: Mapping[str, bool]) -> None:
    """Change an M102GPC's RS-485 address, unless another module on the line has that address."""
    if settings.model != "m102gpc":
        raise TapgateError(f"{settings.id} is a {settings.model}. Only an m102gpc has an address.")
    with _open_module(settings, locked_levels) as (port, driver):
        assert isinstance(driver, M102gpc)
        new_settings = replace(settings, address=address)
        # In these cases an answer at the new address could come from this very module.
        may_answer_itself = address == ANY_ADDRESS or settings.address in (ANY_ADDRESS, address)
        if not may_answer_itself and _driver_if_answering(port, new_settings):
            raise TapgateError(f"Another module on {settings.port} has the address {address}.")
        with contextlib.suppress(NoReplyError):
            driver.set_address(address)
        new_driver = _driver_if_answering(port, new_settings)
        if not new_driver or new_driver.identity()["address"] != address:
            raise TapgateError(f"{settings.id} has not taken the address. Run `tapgate probe`.")


def check_firmware(settings: ReaderSettings, image: bytes) -> None:
    """Raise TapgateError unless the model takes firmware and the image has a possible size."""
    if settings.model != "rfid2":
        raise TapgateError(f"{settings.id} is a {settings.model}. Only an rfid2 takes firmware.")
    if not 0 < len(image) <= MAX_FIRMWARE_BYTES:
        raise TapgateError(
            f"A firmware file has 1 to {MAX_FIRMWARE_BYTES} bytes, not {len(image)}."
        )


def download_firmware(
    settings: ReaderSettings,
    image: bytes,
    on_block: Callable[[], None],
    locked_levels: Mapping[str, bool],
) -> None:
    """Send a firmware image to an RFID2. `on_block` is called for each block, to show progress."""
    check_firmware(settings, image)
    with _open_module(settings, locked_levels) as (_, driver):
        assert isinstance(driver, Rfid2Commands)
        try:
            driver.download_firmware(image, on_block)
        except TapgateError as error:
            advice = "Leave its power on, and run the download again."
            raise TapgateError(f"The download has stopped: {error} {advice}") from error


@contextlib.contextmanager
def _open_module(
    settings: ReaderSettings, locked_levels: Mapping[str, bool] = {}
) -> Iterator[tuple[Port, Any]]:
    """Open the port, find the baud rate at which the module answers, and yield port and driver."""
    bauds = line_bauds([settings])
    modem_lines = ModemLines(settings.port, dict(locked_levels))
    with contextlib.closing(modem_lines.open(bauds[0], Waker())) as port:
        for baud in bauds:
            port.change_baud(baud)
            driver = _driver_if_answering(port, settings)
            if driver:
                yield port, driver
                return
    raise TapgateError(f"{settings.id}: no reply on {settings.port}. Run `tapgate probe`.")


def _driver_if_answering(port: Port, settings: ReaderSettings) -> Any:
    """Return a driver for the module, or None if the module does not answer."""
    link = Link(port, MODELS[settings.model].decoder())
    driver = driver_class(settings)(link, [Reader(settings, _NullObserver())])
    for _ in range(_SET_UP_ATTEMPTS):
        try:
            driver.set_up()
        except NoReplyError:
            continue
        except RefusedError:
            pass  # A refusal is an answer too.
        return driver
    return None
