"""Whether this user can run the bridge, and whether others can read its secrets."""

import os
import shlex
import stat
from collections.abc import Iterator
from pathlib import Path

from tapgate.config.document import Document
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning

_SECRET_KEYS = ("secret", "password", "aes", "a", "b")


def check(path: Path, config: Config) -> Iterator[Finding]:
    faults = [*_unwritable(config), *_exposed(path, config)]
    yield from faults or [ok("The data folder can be written, and secrets are private.")]


def nearest_existing(path: Path) -> Path:
    return next(each for each in (path, *path.parents) if os.path.lexists(each))


def _unwritable(config: Config) -> Iterator[Finding]:
    folders = dict.fromkeys(map(nearest_existing, (config.data_dir, config.backups.folder)))
    files = [
        each for pattern in ("*.db*", "*.seq", "*.seen") for each in config.data_dir.glob(pattern)
    ]
    for path in (each for each in (*folders, *files) if not os.access(each, os.R_OK | os.W_OK)):
        yield problem(
            f"This user cannot write to {path}. Run this as the bridge's user, or give it to that "
            "user with `chown`."
        )
    chips = list(Path("/dev").glob("gpiochip*"))
    if config.has_gpio and not any(os.access(chip, os.R_OK | os.W_OK) for chip in chips):
        advice = "Run `sudo usermod -aG gpio $USER`, then log in again."
        yield problem(f"GPIO cannot be used. {advice if chips else 'This machine has none.'}")


def _exposed(path: Path, config: Config) -> Iterator[Finding]:
    holders = list(_holders(Document(path).value, path))
    holders += [config.mqtt.tls.key] if config.mqtt.tls and config.mqtt.tls.key else []
    for file in dict.fromkeys(holders):
        if _is_open_to_all(file, stat.S_IROTH):
            command = f"chmod o-rwx {shlex.quote(str(file))}"
            yield warning(f"Every user can read the secret in {file}. Run `{command}`.")
    if _is_open_to_all(path, stat.S_IWOTH):
        yield warning(f"Every user can change {path}. Run `chmod o-w {shlex.quote(str(path))}`.")


def _holders(section: object, config: Path) -> Iterator[Path]:
    """The files that hold the secrets of a section."""
    for key, value in section.items() if isinstance(section, dict) else ():
        if isinstance(value, dict) and isinstance(name := value.get("file"), str):
            yield config.parent / Path(name.strip()).expanduser()
        elif key in _SECRET_KEYS and isinstance(value, str):
            yield config
        else:
            yield from _holders(value, config)


def _is_open_to_all(file: Path, right: int) -> bool:
    file = file.resolve()
    is_reachable = all(folder.stat().st_mode & stat.S_IXOTH for folder in file.parents)
    return is_reachable and bool(file.stat().st_mode & right)
