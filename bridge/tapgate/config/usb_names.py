"""Warnings about USB adapters that can swap their names.

Linux numbers `ttyUSB` and `ttyACM` devices in the order in which it finds them, and that order can
change at any start.
"""

from collections.abc import Iterator
from itertools import combinations

from tapgate.config.settings import Config
from tapgate.readers.drivers.addressed import AddressedDriver
from tapgate.readers.models import MODELS
from tapgate.readers.ports import is_numbered
from tapgate.readers.settings import ReaderSettings

_ADVICE = "Name their ports as in /dev/serial/by-path, which goes by the USB socket."


def swap_warnings(config: Config) -> Iterator[str]:
    at_risk = {
        reader.id: None
        for one, other in combinations(config.readers, 2)
        if _can_swap(one.port, other.port) and _are_alike(one, other)
        for reader in (one, other)
    }
    if at_risk:
        *others, last = (f"'{reader}'" for reader in at_risk)
        yield (
            f"the readers {', '.join(others)} and {last} can swap USB names at a restart, and a "
            f"tap on one would then count at the other's door or room. {_ADVICE}"
        )
    relay_ports = config.locked_levels
    ports = dict.fromkeys([*(reader.port for reader in config.readers), *relay_ports])
    for port in relay_ports:
        if other_port := next((each for each in ports if _can_swap(port, each)), None):
            yield (
                f"the adapter at {port} works a lock, and can swap USB names with the one at "
                f"{other_port} at a restart. That can unlock its door. {_ADVICE}"
            )


def _can_swap(one: str, other: str) -> bool:
    """Whether one of the names can come to mean the other's adapter."""
    ports = (one, other)
    are_usb = all(is_numbered(port) or port.startswith("/dev/serial/by-") for port in ports)
    return one != other and are_usb and any(map(is_numbered, ports))


def _are_alike(one: ReaderSettings, other: ReaderSettings) -> bool:
    """Whether the module of one could answer what is asked of the other."""
    if one.address and other.address and one.address != other.address:
        return False
    share_protocol = all(issubclass(MODELS[r.model].driver, AddressedDriver) for r in (one, other))
    return one.model == other.model or share_protocol
