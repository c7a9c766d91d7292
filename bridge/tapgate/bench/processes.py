"""Starts a benchmark's child processes, such as Mosquitto, and reads their usage from /proc."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.mqtt.settings import BrokerSettings
from tapgate.sim.broker import LOOPBACK, reserved_port

_START_TIMEOUT_SECONDS = 10
_START_POLL_SECONDS = 0.02
# The places of utime and stime in /proc/PID/stat, counted from the field after the program's name.
_USER_TICKS = 11
_SYSTEM_TICKS = 12


@contextlib.contextmanager
def child_process(
    command: Sequence[object], folder: Path | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    """Run a command with its output discarded. At the block's end, stop it and wait for it."""
    with subprocess.Popen(
        [str(word) for word in command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=folder,
    ) as child:
        try:
            yield child
        finally:
            child.terminate()


def find_mosquitto() -> str:
    program = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
    if not program:
        raise TapgateError("This needs Mosquitto: sudo apt install mosquitto")
    return program


@contextlib.contextmanager
def mosquitto(folder: Path) -> Iterator[BrokerSettings]:
    """Run a Mosquitto with no logins on a free loopback port. Its config goes in `folder`."""
    config = folder / "mosquitto.conf"
    with reserved_port() as port:
        settings = f"listener {port} {LOOPBACK}\nallow_anonymous true\nset_tcp_nodelay true\n"
        config.write_text(settings)
        with child_process([find_mosquitto(), "-c", config]):
            deadline = time.monotonic() + _START_TIMEOUT_SECONDS
            while not is_listening(port):
                if time.monotonic() > deadline:
                    raise TapgateError("Mosquitto did not start.")
                time.sleep(_START_POLL_SECONDS)
            yield BrokerSettings(LOOPBACK, port)


def folder_and_broker(stack: contextlib.ExitStack) -> tuple[Path, BrokerSettings]:
    """Make a temporary folder and start a Mosquitto. Both last until `stack` is closed."""
    # A bridge's store must be on a real disk, as it is in service, and /tmp may be in memory.
    temporary = tempfile.TemporaryDirectory(prefix="tapgate-bench-", dir="/var/tmp")
    folder = Path(stack.enter_context(temporary))
    return folder, stack.enter_context(mosquitto(folder))


def is_listening(port: int) -> bool:
    """Return whether a server accepts connections on that loopback port."""
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def peak_resident_mb(pid: int) -> float:
    """Return the most memory that the process has had resident, in millions of bytes."""
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kibibytes) * 1024 / 1e6


def cpu_seconds(pid: int) -> float:
    """Return the processor time that the process has used so far."""
    # The program's name is in brackets, and may itself hold spaces and brackets.
    _, _, after_name = Path(f"/proc/{pid}/stat").read_text().rpartition(")")
    fields = after_name.split()
    ticks = int(fields[_USER_TICKS]) + int(fields[_SYSTEM_TICKS])
    return ticks / os.sysconf("SC_CLK_TCK")
