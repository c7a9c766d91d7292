"""Writing a new, commented config."""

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

_NO_BROKER = """\
  # host: 127.0.0.1   # without one, that of TAPGATE_MQTT_HOST, or else this machine
  # port: 1883"""

_SIGNED = """\
# Requests must be signed with this, and Home Assistant asks for it. Without it, whoever may publish
# to the broker can unlock a door.
secret: {{file: {path}}}
"""
_UNSIGNED = """\
# Without a secret, whoever may publish to the broker can unlock a door.
# secret: {file: tapgate.secret}
"""

_EXAMPLES = """
# With `door: main` on a reader, the bridge decides who comes in. See `tapgate people --help`.
# doors:
#   main: {unlock_seconds: 5, output: {gpio: 17}, contact: {gpio: 27}, exit_button: {gpio: 22}}
# keys:
#   canteen: {a: {file: canteen-a.txt}}   # or {env: NAME}, or twelve hex digits
# wallets:
#   lunch: {block: 4, backup_block: 5, key: canteen, decimals: 2, unit: EUR}
"""

_HINTS = {
    "name": "Front door",
    "away_seconds": "1   # how long a card must be away to count again",
}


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
    """`more` is further sections, as YAML. `secret` is a file beside the config."""
    entries = "".join(_entry(reader) for reader in readers)
    text = _TEMPLATE.format(
        id=bridge,
        address=f"  host: {_scalar(broker.host)}\n  port: {broker.port}" if broker else _NO_BROKER,
        readers=entries,
        data_dir=_scalar(data_dir),
        secret=_SIGNED.format(path=_scalar(secret.name)) if secret else _UNSIGNED,
    )
    text += more or _EXAMPLES
    try:
        with path.open("w" if replace else "x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise TapgateError(f"Cannot write {path}: {error.strerror}.") from error


def write_secret(path: Path) -> bool:
    """Only its owner can read it. Returns False for one that was there: clients know that one."""
    try:
        path.touch(0o600)
        path.chmod(0o600)
        if path.stat().st_size:
            return False
        path.write_text(f"{secrets.token_hex(32)}\n", encoding="ascii")
    except OSError as error:
        raise TapgateError(f"Cannot write {path}: {error.strerror}.") from error
    return True


def _entry(reader: ReaderSettings) -> str:
    chosen = reader.differences()
    lines = [f"    {key}: {_scalar(value)}\n" for key, value in chosen.items()]
    lines += [f"    # {key}: {hint}\n" for key, hint in _HINTS.items() if key not in chosen]
    return f"  {reader.id}:\n{''.join(lines)}"


def _scalar(value: object) -> str:
    is_plain = isinstance(value, str) and re.fullmatch(r"[\w./][\w./:-]*\w", value)
    return str(value) if is_plain else json.dumps(value, ensure_ascii=False)
