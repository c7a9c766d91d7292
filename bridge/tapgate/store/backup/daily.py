"""The daily backup. A process of its own makes it, so that it holds up no tap.

Run as `python -m tapgate.store.backup.daily DATA_FOLDER BACKUPS_FOLDER BRIDGE DAY KEEP`.
"""

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import WallClock
from tapgate.events.event import PendingEvent
from tapgate.runtime.fault_log import FaultLog

_SETTLE_SECONDS = 600
"""A backup that was missed waits this long after the start, until the clock has been set."""
_RETRY_SECONDS = 3600
_LONGEST_SECONDS = 4 * 3600


@dataclass(frozen=True, slots=True)
class BackupSettings:
    folder: Path
    keep: int = 7
    minute: int = 3 * 60 + 30
    """Of the day."""


def daily_backups(folder: Path, bridge: str) -> dict[date, Path]:
    """Only those that the bridge has named, so no other file is ever deleted."""
    found = {}
    with contextlib.suppress(OSError):
        for path in folder.iterdir():
            if day := re.fullmatch(rf"{bridge}-(\d{{4}}-\d\d-\d\d)\.zip", path.name):
                with contextlib.suppress(ValueError):
                    found[date.fromisoformat(day[1])] = path
    return found


class DailyBackup:
    """One thread calls it, every few seconds. It leaves the backups' disk to that process."""

    def __init__(
        self,
        data_dir: Path,
        bridge: str,
        record: Callable[[Sequence[PendingEvent]], None],
        wall_clock: WallClock,
    ) -> None:
        self.succeeded_at: float | None = None
        """When the latest day's backup was last known to be there, in seconds since 1970."""
        self._data_dir = data_dir
        self._bridge = bridge
        self._record = record
        self._wall_clock = wall_clock
        self._log = FaultLog("backup")
        self._process: subprocess.Popen[bytes] | None = None
        self._day: date | None = None
        self._due = time.monotonic() + _SETTLE_SECONDS
        self._give_up_at = 0.0

    def keep_up(self, settings: BackupSettings, zone: tzinfo | None) -> None:
        day = (self._wall_clock.local(zone) - timedelta(minutes=settings.minute)).date()
        if self._day not in (None, day):
            self._due = 0
        self._day = day
        if self._process:
            self._follow(self._process)
        elif settings.keep and self._due <= time.monotonic():
            self._due, self._give_up_at = float("inf"), time.monotonic() + _LONGEST_SECONDS
            words = [self._data_dir, settings.folder, self._bridge, day, settings.keep]
            try:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, *map(str, words)],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                )
            except OSError as error:
                self._failed(f"Cannot start it: {error.strerror}.")

    def stop(self) -> None:
        if self._process:
            self._process.terminate()

    def _follow(self, process: subprocess.Popen[bytes]) -> None:
        if process.poll() is None:
            if time.monotonic() > self._give_up_at:
                process.kill()
            return
        self._process = None
        said = process.communicate()[0].decode(errors="replace").strip()
        if process.returncode:
            self._failed(said or f"It ended with status {process.returncode}.")
            return
        self.succeeded_at = self._wall_clock.seconds()
        if said:
            self._log.working(said)

    def _failed(self, problem: str) -> None:
        self._due = time.monotonic() + _RETRY_SECONDS
        self._log.failed(f"{problem} It is tried again every hour.")
        self._record([PendingEvent("backup_failed", "backup", {"message": problem})])


def _make(data_dir: Path, folder: Path, bridge: str, day: date, keep: int) -> None:
    from tapgate.store.backup.archive import back_up, rescue_roster

    if day in (others := daily_backups(folder, bridge)):
        return
    try:
        back_up(data_dir, target := folder / f"{bridge}-{day}.zip")
    except TapgateError:
        # Doors go on with a damaged journal, so it may be months before anyone looks.
        rescue_roster(data_dir, folder / f"{bridge}-roster-only.zip", bridge)
        raise
    print(f"wrote {target}")
    # After a gap the clock may have jumped, and its new days must not push the real ones out.
    if day - timedelta(days=1) not in others:
        keep *= 2
    # Those from a clock that once ran ahead go first, or they would outstay all others.
    for old in sorted(others, key=lambda each: (each < day, each), reverse=True)[keep - 1 :]:
        others[old].unlink()


def _main(data_dir: str, folder: str, bridge: str, day: str, keep: str) -> None:
    os.nice(19)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
    try:
        _make(Path(data_dir), Path(folder), bridge, date.fromisoformat(day), int(keep))
    except (TapgateError, OSError) as error:
        print(error)
        sys.exit(1)


if __name__ == "__main__":
    _main(*sys.argv[1:])
