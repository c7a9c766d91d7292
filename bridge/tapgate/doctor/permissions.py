"""The doctor's checks of file permissions.

The user who runs the doctor must be able to write the bridge's data, and to use GPIO if the config
does. Other users must not be able to read the secrets, or to change the config.
"""

import os
import shlex
import stat
from collections.abc import Iterator
from pathlib import Path

from tapgate.config.document import Document
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning

# The config keys whose values are secret. `a` and `b` are the two keys of a MIFARE Classic.
_SECRET_KEYS = ("secret", "hub_secret", "password", "aes", "a", "b")
_DATA_FILE_PATTERNS = ("*.db*", "*.seq", "*.seen")


def check(config_file: Path, config: Config) -> Iterator[Finding]:
    faults = [
        *_check_data_is_writable(config),
        *_check_gpio(config),
        *_check_files_are_private(config_file, config),
    ]
    yield from faults or [ok("The data folder can be written, and secrets are private.")]


def nearest_existing(path: Path) -> Path:
    """Return the path itself if it exists, or else its closest parent that does."""
    return next(candidate for candidate in (path, *path.parents) if os.path.lexists(candidate))


def _check_data_is_writable(config: Config) -> Iterator[Finding]:
    paths = [nearest_existing(config.data_dir), nearest_existing(config.backups.folder)]
    for pattern in _DATA_FILE_PATTERNS:
        paths += config.data_dir.glob(pattern)
    for path in dict.fromkeys(paths):
        if not _can_read_and_write(path):
            yield problem(
                f"This user cannot write to {path}. Run this as the bridge's user, or give it to "
                "that user with `chown`."
            )


def _check_gpio(config: Config) -> Iterator[Finding]:
    if not config.has_gpio:
        return
    chips = list(Path("/dev").glob("gpiochip*"))
    if not chips:
        yield problem("GPIO cannot be used. This machine has none.")
    elif not any(_can_read_and_write(chip) for chip in chips):
        yield problem("GPIO cannot be used. Run `sudo usermod -aG gpio $USER`, then log in again.")


def _check_files_are_private(config_file: Path, config: Config) -> Iterator[Finding]:
    secret_files = list(_files_with_secrets(Document(config_file).value, config_file))
    if config.mqtt.tls and config.mqtt.tls.key:
        secret_files.append(config.mqtt.tls.key)
    for file in dict.fromkeys(secret_files):
        if _everyone_has_permission(file, stat.S_IROTH):
            command = f"chmod o-rwx {shlex.quote(str(file))}"
            yield warning(f"Every user can read the secret in {file}. Run `{command}`.")
    if _everyone_has_permission(config_file, stat.S_IWOTH):
        command = f"chmod o-w {shlex.quote(str(config_file))}"
        yield warning(f"Every user can change {config_file}. Run `{command}`.")


def _files_with_secrets(section: object, config_file: Path) -> Iterator[Path]:
    """Yield the file that holds each secret in a section of the config's YAML.

    That is the file which a `{file: PATH}` names, or the config file for a secret written in it.
    """
    if not isinstance(section, dict):
        return
    for key, value in section.items():
        if isinstance(value, dict) and isinstance(value.get("file"), str):
            yield config_file.parent / Path(value["file"].strip()).expanduser()
        elif key in _SECRET_KEYS and isinstance(value, str):
            yield config_file
        else:
            yield from _files_with_secrets(value, config_file)


def _can_read_and_write(path: Path) -> bool:
    return os.access(path, os.R_OK | os.W_OK)


def _everyone_has_permission(file: Path, permission_bit: int) -> bool:
    """Return whether a file's mode has this bit, and every user can enter the folders above it."""
    file = file.resolve()
    is_reachable = all(folder.stat().st_mode & stat.S_IXOTH for folder in file.parents)
    return is_reachable and bool(file.stat().st_mode & permission_bit)
