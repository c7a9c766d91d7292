"""Which modules are on a line, and which readers on each. That can change while the line runs."""

import threading
from collections.abc import Callable, Sequence

from tapgate.common.errors import Code, RequestError
from tapgate.readers.module import Module
from tapgate.readers.reader import Reader
from tapgate.readers.settings import ReaderSettings, group_by


class LineModules:
    """`take_up` is for the port's thread. Any thread may use the rest."""

    def __init__(self, make: Callable[[Sequence[ReaderSettings]], Module]) -> None:
        # These two are replaced and never changed, so that they can be read without a lock.
        self.modules: list[Module] = []
        self._places: dict[str, tuple[Module, Reader]] = {}
        self._make = make
        self._relays: dict[tuple[str, str], bool] = {}
        self._wanted: tuple[Sequence[ReaderSettings], threading.Event] | None = None
        self._lock = threading.Lock()

    @property
    def is_due(self) -> bool:
        return self._wanted is not None

    def want(self, readers: Sequence[ReaderSettings]) -> threading.Event:
        """The event is set once they have been taken up."""
        with self._lock:
            self._wanted = (readers, is_taken := threading.Event())
        return is_taken

    def take_up(self) -> list[Module]:
        """Stop the modules that are no longer wanted as they are. Returns the new ones."""
        with self._lock:
            wanted, self._wanted = self._wanted, None
        if not wanted:
            return []
        groups = {_essence(group): group for group in group_by(wanted[0], "address")}
        old = {_essence([each.settings for each in m.readers]): m for m in self.modules}
        for essence in old.keys() - groups.keys():
            old.pop(essence).stop()
        modules = [old.get(essence) or self._make(group) for essence, group in groups.items()]
        places = {each.settings.id: (m, each) for m in modules for each in m.readers}
        for settings in wanted[0]:
            places[settings.id][1].settings = settings
        with self._lock:
            self.modules, self._places = modules, places
            for name, pin in self._relays:
                self._pass_on_level(name, pin)
        wanted[1].set()
        return [module for module in modules if module not in old.values()]

    def hold(self, name: str, pin: str, level: bool) -> None:
        with self._lock:
            self._relays[name, pin] = level
            self._pass_on_level(name, pin)

    def is_available(self, reader: Reader) -> bool:
        module, seated = self._places.get(reader.settings.id, (None, None))
        return bool(module and seated is reader and module.available)

    def available(self, name: str, reader: Reader | None = None) -> tuple[Module, Reader]:
        """Raises `reader_unavailable`, also if `reader` has been replaced."""
        place = self._places.get(name)
        if place and self.is_available(reader or place[1]):
            return place
        problem = (place and place[0].problem) or "not running."
        raise RequestError(Code.READER_UNAVAILABLE, f"{name}: {problem}")

    def _pass_on_level(self, name: str, pin: str) -> None:
        if (place := self._places.get(name)) and pin in place[1].settings.relay_leds:
            place[0].leds.relays[pin] = self._relays[name, pin]


def _essence(antennas: Sequence[ReaderSettings]) -> frozenset[ReaderSettings]:
    return frozenset(each.for_module for each in antennas)
