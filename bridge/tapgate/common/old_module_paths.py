"""Keeps a few module paths of earlier releases working.

Each of them is named outside this package, where an upgrade does not change it. Importing an old
path gives the same module object as its new path, and `python -m` runs either.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType

NEW_PATHS = {
    # The `tapgate` script of an older installation imports this.
    "tapgate.cli._main": "tapgate.cli.main",
    # An older bridge that is still running during an upgrade starts this for its daily backup.
    "tapgate.store._daily": "tapgate.store.backup.daily",
    # A reader that was written by an older CONTRIBUTING.md imports these.
    "tapgate.cards._card": "tapgate.cards.card",
    "tapgate.cards._uid": "tapgate.cards.uid",
    "tapgate.readers._drivers": "tapgate.readers.drivers",
    "tapgate.readers._drivers.base": "tapgate.readers.drivers.base",
    "tapgate.readers._framing": "tapgate.readers.framing",
    "tapgate.readers._framing.decoder": "tapgate.readers.framing.decoder",
    "tapgate.readers._link": "tapgate.readers.link",
    "tapgate.readers._reader": "tapgate.readers.reader",
    "tapgate.sim._cards": "tapgate.sim.cards",
    "tapgate.sim._cards.base": "tapgate.sim.cards.base",
    "tapgate.sim._device": "tapgate.sim.device",
}


class _OldPathImporter:
    """The finder and loader, in the sense of `importlib`, for the old paths."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in NEW_PATHS:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]  # importlib.abc is slow to import.

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(NEW_PATHS[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """Return the code that `python -m` runs for an old path."""
        source = f"import runpy; runpy.run_module({NEW_PATHS[name]!r}, run_name='__main__')"
        return compile(source, name, "exec")


def install() -> None:
    """Make the old paths importable."""
    sys.meta_path.insert(0, _OldPathImporter())
