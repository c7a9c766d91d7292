"""Keeps track of the modules on one port and of their readers, also across reloads of the config.

A reload has two steps. Any thread requests the new config, and the port's thread applies it between
two turns. A module whose own settings have not changed is kept, and goes on working. The others
are stopped and replaced.
"""

import threading
from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from tapgate.common.errors import Code, RequestError
from tapgate.readers.module import ReaderModule
from tapgate.readers.reader import Reader
from tapgate.readers.settings import ReaderSettings, group_by

_ModuleKey = frozenset[ReaderSettings]
"""The settings of a module's readers that cannot change without replacing the module."""


class ModuleAndReader(NamedTuple):
    module: ReaderModule
    reader: Reader


class _PendingConfig(NamedTuple):
    readers: Sequence[ReaderSettings]
    applied: threading.Event


class LineModules:
    """The modules on one port, and a look-up of them by reader id.

    Once the port's thread runs, only that thread may call `apply_pending_config`. Any thread may
    use the rest.
    """

    def __init__(self, make_module: Callable[[Sequence[ReaderSettings]], ReaderModule]) -> None:
        # These two are replaced and never mutated, so that they can be read without the lock.
        self.modules: list[ReaderModule] = []
        self._by_reader_id: dict[str, ModuleAndReader] = {}
        self._make_module = make_module
        # By reader id and pin. They are kept here so that a module's replacement gets them too.
        self._relay_levels: dict[tuple[str, str], bool] = {}
        self._pending: _PendingConfig | None = None
        self._lock = threading.Lock()

    @property
    def has_pending_config(self) -> bool:
        return self._pending is not None

    def request_config(self, readers: Sequence[ReaderSettings]) -> threading.Event:
        """Make `readers` the pending config. Returns an event that is set once it is applied."""
        applied = threading.Event()
        with self._lock:
            self._pending = _PendingConfig(readers, applied)
        return applied

    def apply_pending_config(self) -> list[ReaderModule]:
        """Bring the modules in line with the pending config, if any. Returns the new modules."""
        with self._lock:
            pending = self._pending
            self._pending = None
        if pending is None:
            return []

        wanted = {_module_key(group): group for group in group_by(pending.readers, "address")}
        kept = self._stop_unwanted_modules(wanted)
        modules = [kept.get(key) or self._make_module(group) for key, group in wanted.items()]
        by_reader_id = {}
        for module in modules:
            for reader in module.readers:
                by_reader_id[reader.settings.id] = ModuleAndReader(module, reader)
        # A kept module's readers may have changed in other settings, such as their door.
        for settings in pending.readers:
            by_reader_id[settings.id].reader.settings = settings

        with self._lock:
            self.modules = modules
            self._by_reader_id = by_reader_id
            for reader_id, pin in self._relay_levels:
                self._pass_relay_level_to_module(reader_id, pin)
        pending.applied.set()
        return [module for module in modules if module not in kept.values()]

    def set_relay_level(self, reader_id: str, pin: str, level: bool) -> None:
        """Set the wanted level of an LED pin that drives a relay. The port's thread sends it."""
        with self._lock:
            self._relay_levels[reader_id, pin] = level
            self._pass_relay_level_to_module(reader_id, pin)

    def is_available(self, reader: Reader) -> bool:
        """Return whether the reader's module is available, and no reload has replaced it."""
        current = self._by_reader_id.get(reader.settings.id)
        return current is not None and current.reader is reader and current.module.available

    def require_available(self, reader_id: str, expected: Reader | None = None) -> ModuleAndReader:
        """Return a reader with its module, or raise `reader_unavailable`.

        That is also raised if `expected` is given, and a reload has replaced that reader.
        """
        current = self._by_reader_id.get(reader_id)
        if current and self.is_available(expected or current.reader):
            return current
        problem = current.module.problem if current else None
        raise RequestError(Code.READER_UNAVAILABLE, f"{reader_id}: {problem or 'not running.'}")

    def _stop_unwanted_modules(
        self, wanted: Container[_ModuleKey]
    ) -> dict[_ModuleKey, ReaderModule]:
        """Stop each module whose key is not in `wanted`, and return the others."""
        kept = {}
        for module in self.modules:
            key = _module_key([reader.settings for reader in module.readers])
            if key in wanted:
                kept[key] = module
            else:
                module.stop()
        return kept

    def _pass_relay_level_to_module(self, reader_id: str, pin: str) -> None:
        """Call this with the lock held."""
        current = self._by_reader_id.get(reader_id)
        if current and pin in current.reader.settings.relay_leds:
            current.module.leds.relay_levels[pin] = self._relay_levels[reader_id, pin]


def _module_key(readers: Sequence[ReaderSettings]) -> _ModuleKey:
    return frozenset(settings.without_reloadable() for settings in readers)
