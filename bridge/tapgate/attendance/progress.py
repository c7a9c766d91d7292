"""Tells other threads whether the attendance processor has dealt with every tap."""

import contextlib
import threading
from collections.abc import Iterator


class UpdateProgress:
    """Counts the work that has come in, and the work that successful updates have covered."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._added = 0
        self._covered = 0
        self._has_failed = False

    @property
    def is_caught_up(self) -> bool:
        return self._covered == self._added and not self._has_failed

    def add_work(self) -> None:
        with self._changed:
            self._added += 1

    @contextlib.contextmanager
    def updating(self) -> Iterator[None]:
        """Cover all work that was added before the block, unless that raises."""
        added = self._added
        has_succeeded = False
        try:
            yield
            has_succeeded = True
        finally:
            with self._changed:
                self._has_failed = not has_succeeded
                if has_succeeded:
                    self._covered = added
                self._changed.notify_all()

    def wait(self, seconds: float) -> bool:
        """Return whether the work so far is covered in time. After a failure, do not wait."""
        with self._changed:
            added = self._added
            self._changed.wait_for(lambda: self._covered >= added or self._has_failed, seconds)
            return self._covered >= added and not self._has_failed
