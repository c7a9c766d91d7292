"""Writes a new config file with explanatory comments, and the secret's file that goes with it.

`tapgate init` uses this, and so do the simulator, the demo and the benchmarks.
"""

import json
import re
import secrets
from collections.abc import Sequence
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.settings import ReaderSettings

_TEMPLATE = """\
# Tapgate. After a change, run `tapgate check`, and restart the bridge or send it SIGHUP.

# The bridge's topics are under tapgate/<id>/. Each bridge on a broker needs its own id.
id: {id}

{secret}
# The journal's folder, relative to this file.
data_dir: {data_dir}
# journal:
#   retention_days: 365
# backups: {{keep: 7, at: 03:30, folder: /mnt/stick/tapgate}}

mqtt:
{address}
  # username: tapgate
  # password: {{file: mqtt-password.txt}}   # or {{env: NAME}}, or the password in quotes
  # tls: {{ca: ca.pem, cert: client.pem, key: client.key}}

# A reader's id is part of its topics, so choose it before you write automations.
readers:
{readers}"""

_DEFAULT_BROKER = """\
  # host: 127.0.0.1   # by default $TAPGATE_MQTT_HOST if that is set, or else this machine
  # port: 1883"""

_WITH_SECRET = """\
# Requests must be signed with this, and Home Assistant asks for it. Without it, whoever may publish
# to the broker can unlock a door.
secret: {{file: {path}}}
"""
_WITHOUT_SECRET = """\
# Without a secret, whoever may publish to the broker can unlock a door.
# secret: {file: tapgate.secret}
"""

_EXAMPLE_SECTIONS = """
# With `door: main` on a reader, the bridge decides who comes in. See `tapgate people --help`.
# doors:
#   main: {unlock_seconds: 5, output: {gpio: 17}, contact: {gpio: 27}, exit_button: {gpio: 22}}
# keys:
#   canteen: {a: {file: canteen-a.txt}}   # or {env: NAME}, or twelve hex digits
# wallets:
#   lunch: {block: 4, backup_block: 5, key: canteen, decimals: 2, unit: EUR}
"""

# Settings that are shown as comments under each reader that does not have them.
_READER_HINTS = {
    "name": "Front door",
    "away_seconds": "1   # how long a card must be away to count again",
}
# The config's loader reads every value as text, so `no` and `123` need no quotes.
_NEEDS_NO_QUOTES = re.compile(r"[\w./][\w./:-]*\w")


def write_config(
    path: Path,
    bridge: str,
    broker: BrokerSettings | None,
    readers: Sequence[ReaderSettings],
    *,
    replace: bool = False,
    data_dir: str = "./data",
    more: str = "",
    secret: Path | None = None,
) -> None:
    """Write the config of the bridge whose id is `bridge`. Raises TapgateError.

    An existing file is overwritten only with `replace`. `more` is further sections as YAML, which
    take the place of the commented examples. `secret` is the secret's file, beside the config.
    """
    address = _DEFAULT_BROKER
    if broker:
        address = f"  host: {_yaml_scalar(broker.host)}\n  port: {broker.port}"
    secret_lines = _WITHOUT_SECRET
    if secret:
        secret_lines = _WITH_SECRET.format(path=_yaml_scalar(secret.name))
    text = _TEMPLATE.format(
        id=bridge,
        address=address,
        readers="".join(_reader_entry(reader) for reader in readers),
        data_dir=_yaml_scalar(data_dir),
        secret=secret_lines,
    )
    text += more or _EXAMPLE_SECTIONS
    try:
        with path.open("w" if replace else "x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise TapgateError(f"Cannot write {path}: {error.strerror}.") from error


def write_secret(path: Path) -> bool:
    """Write a random secret to a file that only its owner can read. Raises TapgateError.

    If the file holds a secret already, keep that one, because clients know it, and return False.
    """
    try:
        path.touch(0o600)
        path.chmod(0o600)
        if path.stat().st_size:
            return False
        path.write_text(f"{secrets.token_hex(32)}\n", encoding="ascii")
    except OSError as error:
        raise TapgateError(f"Cannot write {path}: {error.strerror}.") from error
    return True


def _reader_entry(reader: ReaderSettings) -> str:
    """Return a reader's YAML, which leaves out the settings that are at their defaults."""
    chosen = reader.to_config_entry()
    lines = [f"    {key}: {_yaml_scalar(value)}\n" for key, value in chosen.items()]
    lines += [f"    # {key}: {hint}\n" for key, hint in _READER_HINTS.items() if key not in chosen]
    return f"  {reader.id}:\n{''.join(lines)}"


def _yaml_scalar(value: object) -> str:
    """Write simple text as it is, and anything else as JSON, which is valid YAML."""
    if isinstance(value, str) and _NEEDS_NO_QUOTES.fullmatch(value):
        return str(value)
    return json.dumps(value, ensure_ascii=False)
