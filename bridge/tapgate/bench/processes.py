"""The processes that a benchmark starts, and what they use."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.mqtt.settings import BrokerSettings
from tapgate.sim.broker import LOOPBACK, reserved_port

_START_SECONDS = 10


@contextlib.contextmanager
def started(
    command: Sequence[object], folder: Path | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        list(map(str, command)), stdin=quiet, stdout=quiet, stderr=quiet, cwd=folder
    ) as child:
        try:
            yield child
        finally:
            child.terminate()


def find_mosquitto() -> str:
    if not (program := shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")):
        raise TapgateError("This needs Mosquitto: sudo apt install mosquitto")
    return program


@contextlib.contextmanager
def mosquitto(folder: Path) -> Iterator[BrokerSettings]:
    config = folder / "mosquitto.conf"
    with contextlib.ExitStack() as stack:
        port = stack.enter_context(reserved_port())
        settings = f"listener {port} {LOOPBACK}\nallow_anonymous true\nset_tcp_nodelay true\n"
        config.write_text(settings)
        stack.enter_context(started([find_mosquitto(), "-c", config]))
        deadline = time.monotonic() + _START_SECONDS
        while not is_listening(port):
            if time.monotonic() > deadline:
                raise TapgateError("Mosquitto did not start.")
            time.sleep(0.02)
        yield BrokerSettings(LOOPBACK, port)


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def resident_bytes(pid: int) -> int:
    """The most that the process has had resident."""
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kibibytes) * 1024


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
