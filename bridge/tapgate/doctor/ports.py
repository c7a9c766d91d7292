"""Whether each port is there, and who else may be using it."""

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
from tapgate.readers.ports import check_permission, is_numbered, is_remote
from tapgate.readers.probe import BY_ID, stable_name


def check(config: Config) -> Iterator[Finding]:
    relays = [door.output.port for door in config.doors if isinstance(door.output, PortPin)]
    for port in dict.fromkeys([*(reader.port for reader in config.readers), *relays]):
        if is_remote(port):
            # A device server takes one client, so a look could throw the bridge off.
            yield ok(f"{port} is on the network. Only the running bridge can tell of it.")
        else:
            yield from list(_faults(port)) or [ok(f"{port} is there.")]


def _faults(port: str) -> Iterator[Finding]:
    try:
        is_device = stat.S_ISCHR(Path(port).stat().st_mode)
        check_permission(port)
    except PortError as error:
        yield problem(str(error))
        return
    except OSError as error:
        advice = "Plug it in, or look in /dev/serial/by-id."
        if shutil.which("brltty"):
            advice += " brltty takes CH340 adapters for braille displays: remove it, if you can."
        yield problem(f"{port} is not there ({error.strerror}). {advice}")
        return
    if not is_device:
        yield problem(f"{port} is no serial port. Look in /dev/serial/by-id.")
        return
    device = os.path.realpath(port)
    stable = stable_name(port)
    if stable != port and is_numbered(port):
        yield warning(f"{port} may get another number after a restart. Use {stable}.")
    elif Path(port).parent == BY_ID and Path(stable).parent != BY_ID:
        yield warning(f"{port} may be the name of another adapter here too. Use {stable}.")
    if Path(device).name in _consoles():
        yield problem(f"{port} is the system's console. Switch that off with `sudo raspi-config`.")
    for pid, name in _other_users(device):
        yield problem(f"{port} is in use by {name} (process {pid}). Stop that program.")


def _consoles() -> list[str]:
    with contextlib.suppress(OSError):
        return Path("/sys/class/tty/console/active").read_text().split()
    return []


def _other_users(device: str) -> Iterator[tuple[str, str]]:
    """Those that this user may see, apart from Tapgate and whatever simulates the port."""
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            opened = set(_open_files(process))
            if device in opened and not any(each.endswith("/ptmx") for each in opened):
                words = (process / "cmdline").read_bytes().split(b"\0")
                if not (b"run" in words and any(each.endswith(b"tapgate") for each in words)):
                    yield process.name, (process / "comm").read_text(errors="replace").strip()


def _open_files(process: Path) -> Iterator[str]:
    for link in (process / "fd").iterdir():
        with contextlib.suppress(OSError):
            yield str(link.readlink())
