"""Runs Tapgate as a user does: writes a config file, starts processes and reads the journal."""

import contextlib
import json
import os
import signal
import sqlite3
import subprocess
import sys
from pathlib import Path
from unittest import SkipTest

from tests.support.waiting import TIMEOUT_SECONDS, WaitsForLog

REPOSITORY = Path(__file__).parents[2]
TAPGATE = str(Path(sys.executable).with_name("tapgate"))
# A command prefix that drops the capabilities with which root ignores a file's mode.
UNPRIVILEGED = (
    ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
)
# A command prefix that gives the command a mount namespace, in which it may mount a small disk.
IN_NAMESPACE = ["unshare", "--map-root-user", "--mount"]


def require_namespace():
    """Skip the test if this user cannot run a command with `IN_NAMESPACE`."""
    if subprocess.run([*IN_NAMESPACE, "true"], capture_output=True).returncode:
        raise SkipTest("this user may not make a mount namespace")


def tapgate_process(*words, prefix=(), **options):
    """Run a command to its end. `command_line.tapgate` is quicker, where no process is needed."""
    command = [*prefix, TAPGATE, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=150, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def write_config(path, readers, port, bridge="test", mqtt=None, **more):
    """Write a config file as JSON, which is valid YAML. `readers` are `ReaderSettings`."""
    broker = {"port": port, **(mqtt or {})}
    entries = {reader.id: reader.to_config_entry() for reader in readers}
    path.write_text(json.dumps({"id": bridge, "mqtt": broker, "readers": entries, **more}))
    return path


class Process(WaitsForLog):
    """A command in a process group of its own, with all its output in a file."""

    def __init__(self, command, log, **options):
        self._log = log
        options.setdefault("stdin", subprocess.PIPE)
        with log.open("w") as file:
            # A new session would not do: Linux may give each session an equal share of the
            # processor, so that one busy bridge would get as much as all other tests together.
            self.popen = subprocess.Popen(
                list(map(str, command)), stdout=file, stderr=file, process_group=0, **options
            )

    @property
    def log(self):
        return self._log.read_text()

    def type(self, line):
        """Write a line to the process's standard input."""
        self.popen.stdin.write(f"{line}\n".encode())
        self.popen.stdin.flush()

    def reload(self):
        self.popen.send_signal(signal.SIGHUP)

    def stop(self, ending=signal.SIGTERM):
        """Send a signal, wait for the process to end, and return its exit status."""
        self.popen.send_signal(ending)
        return self.popen.wait(TIMEOUT_SECONDS)

    def close(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()
        if self.popen.stdin:
            self.popen.stdin.close()


def journal_events(data_dir, kind="card_tapped"):
    """Return the events of one type from the journal's file. The bridge may be running."""
    uri = f"{(data_dir / 'tapgate.db').as_uri()}?mode=ro"
    with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
        rows = database.execute("SELECT record FROM events WHERE type = ? ORDER BY seq", [kind])
        return [json.loads(record) for (record,) in rows]
