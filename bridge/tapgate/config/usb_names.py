"""Warns of USB serial adapters that can swap their names, where that could open the wrong door.

Linux numbers `ttyUSB` and `ttyACM` devices in the order in which it finds them, and that order can
change at any start.
"""

from collections.abc import Iterator
from itertools import combinations

from tapgate.config.settings import Config
from tapgate.readers.drivers.addressed import AddressedDriver
from tapgate.readers.models import MODELS
from tapgate.readers.ports import is_unstable_usb_name
from tapgate.readers.settings import ReaderSettings

_ADVICE = "Name their ports as in /dev/serial/by-path, which goes by the USB socket."


def usb_swap_warnings(config: Config) -> Iterator[str]:
    yield from _reader_swap_warnings(config)
    yield from _relay_swap_warnings(config)


def _reader_swap_warnings(config: Config) -> Iterator[str]:
    at_risk: dict[str, None] = {}  # An ordered set of ids.
    for one, other in combinations(config.readers, 2):
        if _can_swap(one.port, other.port) and _are_interchangeable(one, other):
            at_risk[one.id] = None
            at_risk[other.id] = None
    if at_risk:
        *others, last = [f"'{reader_id}'" for reader_id in at_risk]
        yield (
            f"the readers {', '.join(others)} and {last} can swap USB names at a restart, and a "
            f"tap on one would then count at the other's door or room. {_ADVICE}"
        )


def _relay_swap_warnings(config: Config) -> Iterator[str]:
    """Warn of each port whose RTS or DTR drives a lock, and which can swap with any other port."""
    relay_ports = list(config.locked_levels)
    all_ports = [reader.port for reader in config.readers] + relay_ports
    for port in relay_ports:
        swappable = [other for other in all_ports if _can_swap(port, other)]
        if swappable:
            yield (
                f"the adapter at {port} works a lock, and can swap USB names with the one at "
                f"{swappable[0]} at a restart. That can unlock its door. {_ADVICE}"
            )


def _can_swap(one: str, other: str) -> bool:
    """Return whether one of two port names can come to mean the other's adapter."""
    if one == other or not (_is_usb(one) and _is_usb(other)):
        return False
    return is_unstable_usb_name(one) or is_unstable_usb_name(other)


def _is_usb(port: str) -> bool:
    return is_unstable_usb_name(port) or port.startswith("/dev/serial/by-")


def _are_interchangeable(one: ReaderSettings, other: ReaderSettings) -> bool:
    """Return whether one reader's module could answer the other's commands, and so hide a swap."""
    # Every module answers to address 0.
    if one.address and other.address and one.address != other.address:
        return False
    if one.model == other.model:
        return True
    # The models with an `AddressedDriver` all speak the same protocol.
    return all(issubclass(MODELS[each.model].driver, AddressedDriver) for each in (one, other))
