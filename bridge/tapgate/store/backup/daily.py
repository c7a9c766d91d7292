"""The daily backup, and the deletion of old ones.

`DailyBackup` runs in the bridge, and decides when a backup is due. It then starts this module as a
process of low priority, so that the work holds up no tap:

    python -m tapgate.store.backup.daily DATA_FOLDER BACKUPS_FOLDER BRIDGE DAY KEEP

The process prints one line for the bridge's log, and exits with status 1 if it has failed.
"""

import contextlib
import math
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import WallClock
from tapgate.events.catalogue import BACKUP_FAILED
from tapgate.events.event import PendingEvent
from tapgate.runtime.fault_log import FaultLog

_START_DELAY_SECONDS = 600
"""A backup that was missed waits this long after the start, until the clock has been set."""
_RETRY_SECONDS = 3600
_TIMEOUT_SECONDS = 4 * 3600
_LOWEST_PRIORITY = 19


@dataclass(frozen=True, slots=True)
class BackupSettings:
    """The config's settings for daily backups."""

    folder: Path
    keep: int = 7
    """How many backups are kept. With 0, none is made."""
    minute: int = 3 * 60 + 30
    """When the backup is due, in minutes after midnight."""


def daily_backups(folder: Path, bridge: str) -> dict[date, Path]:
    """Return a bridge's daily backups by date.

    Only files with exactly the name of a daily backup count, so no other file is ever deleted.
    """
    backups = {}
    with contextlib.suppress(OSError):
        for path in folder.iterdir():
            match = re.fullmatch(rf"{bridge}-(\d{{4}}-\d\d-\d\d)\.zip", path.name)
            if match:
                with contextlib.suppress(ValueError):
                    backups[date.fromisoformat(match[1])] = path
    return backups


class DailyBackup:
    """Starts the backup process once a day, watches it, and reports its failures.

    One thread calls `run_if_due` every few seconds. That never touches the backups' disk, which may
    be slow or missing: even the check whether today's backup exists is left to the process.
    """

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
        self._fault_log = FaultLog("backup")
        self._process: subprocess.Popen[bytes] | None = None
        self._day: date | None = None
        # These two are on the monotonic clock.
        self._start_at = time.monotonic() + _START_DELAY_SECONDS
        self._kill_at = 0.0

    def run_if_due(self, settings: BackupSettings, zone: tzinfo | None) -> None:
        """Check on the process if it is running, or else start it if a backup is due."""
        # For backups, a new day begins at the configured time.
        day = (self._wall_clock.local(zone) - timedelta(minutes=settings.minute)).date()
        if self._day is not None and day != self._day:
            self._start_at = 0
        self._day = day
        if self._process:
            self._check_process(self._process)
        elif settings.keep and self._start_at <= time.monotonic():
            self._start_process(settings, day)

    def stop(self) -> None:
        if self._process:
            self._process.terminate()

    def _start_process(self, settings: BackupSettings, day: date) -> None:
        self._start_at = math.inf
        self._kill_at = time.monotonic() + _TIMEOUT_SECONDS
        arguments = [self._data_dir, settings.folder, self._bridge, day, settings.keep]
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *map(str, arguments)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
            )
        except OSError as error:
            self._report_failure(f"Cannot start it: {error.strerror}.")

    def _check_process(self, process: subprocess.Popen[bytes]) -> None:
        if process.poll() is None:
            if time.monotonic() > self._kill_at:
                process.kill()
            return
        self._process = None
        output = process.communicate()[0].decode(errors="replace").strip()
        if process.returncode != 0:
            self._report_failure(output or f"It ended with status {process.returncode}.")
            return
        self.succeeded_at = self._wall_clock.seconds()
        if output:
            self._fault_log.working(output)

    def _report_failure(self, problem: str) -> None:
        self._start_at = time.monotonic() + _RETRY_SECONDS
        self._fault_log.failed(f"{problem} It is tried again every hour.")
        self._record([BACKUP_FAILED.new("backup", {"message": problem})])


def _back_up_and_rotate(data_dir: Path, folder: Path, bridge: str, day: date, keep: int) -> None:
    """Make the backup of that day, unless it exists, and then delete the oldest ones."""
    # Imported here, so that the bridge itself does not load `zipfile`.
    from tapgate.store.backup.archive import back_up, try_back_up_roster

    existing = daily_backups(folder, bridge)
    if day in existing:
        return
    target = folder / f"{bridge}-{day}.zip"
    try:
        back_up(data_dir, target)
    except TapgateError:
        # Doors go on working with a damaged journal, so it may be months before anyone looks.
        try_back_up_roster(data_dir, folder / f"{bridge}-roster-only.zip", bridge)
        raise
    print(f"wrote {target}")
    _delete_surplus(existing, day, keep)


def _delete_surplus(others: Mapping[date, Path], today: date, keep: int) -> None:
    """Delete backups until `keep` are left. Today's counts, but is not among `others`."""
    # After a gap the clock may have jumped, and its new days must not push the real ones out.
    if today - timedelta(days=1) not in others:
        keep *= 2
    past = sorted((day for day in others if day < today), reverse=True)
    future = sorted((day for day in others if day > today), reverse=True)
    # Backups from a clock that once ran ahead go first, or they would outlast all others.
    most_wanted_first = past + future
    for day in most_wanted_first[keep - 1 :]:
        others[day].unlink()


def _main(data_dir: str, folder: str, bridge: str, day: str, keep: str) -> None:
    os.nice(_LOWEST_PRIORITY)
    # Exiting through an exception deletes the temporary folder. The signal must be unblocked,
    # because this process inherits the bridge's signal mask.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
    try:
        _back_up_and_rotate(
            Path(data_dir), Path(folder), bridge, date.fromisoformat(day), int(keep)
        )
    except (TapgateError, OSError) as error:
        print(error)
        sys.exit(1)


if __name__ == "__main__":
    _main(*sys.argv[1:])
