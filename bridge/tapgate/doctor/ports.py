"""The doctor's checks of each serial port that the config uses, for a reader or for a relay.

A port must exist, be usable by this user, have a name that survives a restart, and not be in use by
another program. The checks look at /dev, /sys and /proc, and never open the port.
"""

import contextlib
import os
import shutil
import stat
from collections.abc import Iterator
from pathlib import Path

from tapgate.access.settings import PortPin
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning
from tapgate.readers.errors import PortError
from tapgate.readers.port_names import BY_ID, stable_name
from tapgate.readers.ports import check_permission, is_remote, is_unstable_usb_name


def check(config: Config) -> Iterator[Finding]:
    ports = [reader.port for reader in config.readers]
    ports += [door.output.port for door in config.doors if isinstance(door.output, PortPin)]
    for port in dict.fromkeys(ports):
        if is_remote(port):
            # A serial device server takes one client, so connecting could disconnect the bridge.
            yield ok(f"{port} is on the network. Only the running bridge can tell of it.")
        elif fault := _why_unusable(port):
            yield problem(fault)
        else:
            faults = [*_check_name_is_stable(port), *_check_not_in_use(port)]
            yield from faults or [ok(f"{port} is there.")]


def _why_unusable(port: str) -> str | None:
    """Return why this user cannot open the port as a serial port, or None if they can."""
    try:
        is_character_device = stat.S_ISCHR(Path(port).stat().st_mode)
        check_permission(port)
    except PortError as error:
        return str(error)
    except OSError as error:
        advice = "Plug it in, or look in /dev/serial/by-id."
        if shutil.which("brltty"):
            advice += " brltty takes CH340 adapters for braille displays: remove it, if you can."
        return f"{port} is not there ({error.strerror}). {advice}"
    if not is_character_device:
        return f"{port} is no serial port. Look in /dev/serial/by-id."
    return None


def _check_name_is_stable(port: str) -> Iterator[Finding]:
    stable = stable_name(port)
    if stable != port and is_unstable_usb_name(port):
        yield warning(f"{port} may get another number after a restart. Use {stable}.")
    # `stable_name` leaves /dev/serial/by-id when two adapters may share a name there.
    elif Path(port).parent == BY_ID and Path(stable).parent != BY_ID:
        yield warning(f"{port} may be the name of another adapter here too. Use {stable}.")


def _check_not_in_use(port: str) -> Iterator[Finding]:
    device = os.path.realpath(port)
    if Path(device).name in _console_devices():
        yield problem(f"{port} is the system's console. Switch that off with `sudo raspi-config`.")
    for pid, name in _other_processes_using(device):
        yield problem(f"{port} is in use by {name} (process {pid}). Stop that program.")


def _console_devices() -> list[str]:
    with contextlib.suppress(OSError):
        return Path("/sys/class/tty/console/active").read_text().split()
    return []


def _other_processes_using(device: str) -> Iterator[tuple[str, str]]:
    """Yield the id and name of each process that has the device open, and should not have.

    The bridge and a simulator of the port are left out. So are the processes that this user may not
    inspect.
    """
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            open_files = set(_open_files(process))
            # A simulated port is a pseudo-terminal, and its simulator holds the master side.
            is_simulator = any(file.endswith("/ptmx") for file in open_files)
            if device in open_files and not is_simulator and not _is_bridge(process):
                yield process.name, (process / "comm").read_text(errors="replace").strip()


def _open_files(process: Path) -> Iterator[str]:
    for link in (process / "fd").iterdir():
        with contextlib.suppress(OSError):
            yield str(link.readlink())


def _is_bridge(process: Path) -> bool:
    """Return whether a process's command line is some form of `tapgate run`."""
    words = (process / "cmdline").read_bytes().split(b"\0")
    return b"run" in words and any(word.endswith(b"tapgate") for word in words)
