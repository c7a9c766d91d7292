"""A fuzz check for loading the config file, and its seeds.

A config names files, environment variables and ports, and the fuzzer may make up any name. So
every path is redirected into a temporary folder, and the environment, the time zones and TLS are
replaced by stand-ins.
"""

import contextlib
import os
import re
import tempfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from tapgate.common.text_encoding import decode
from tapgate.config import broker, values
from tapgate.config.errors import ConfigError
from tapgate.config.load import load_config
from tests.support.processes import REPOSITORY

_SECRET = "C0FFEEC0FFEE"
_ZONES = dict.fromkeys(["Europe/Madrid", "Asia/Shanghai"])
_PAGES = ("configuration", "guides/front-door", "door-wiring", "guides/till", "secure-cards")
_HEAD = "id: a\nreaders: {front: {model: rfid2, port: p}}\n"
_EVERYTHING = """\
id: school
name: "Über \\u6b63"
timezone: Europe/Madrid
journal: {retention_days: 30}
mqtt: {host: '[::1]', username: {env: SECRET}, password: {file: secret}, tls: {ca: secret}}
readers:
  a: &bus {model: m102gpc, port: bus, address: 0x10, door: main, direction: in}
  b: {<<: *bus, address: 2, direction: out, room: lab}
  c: {model: jmy6, port: "rfc2217://reader.invalid:1", cards: [iso14443a, felica], baud: 9600}
rooms:
  lab: {mode: lessons, early_minutes: 5}
"""
_DOORS = """\
doors:
  main:
    open_hours: ["mon-fri 08:00-17:00", {days: [sat], from: "9:00", to: "12:00"}]
    output: {reader: front, line: rts}
    contact: {topic: a/b, field: contact}
    interlock: back
  back: {output: {topic: c, unlock: x, lock: y}, bell: {gpio: 4}, unlock_seconds: 1.5}
"""
_WALLETS = """\
secret: {env: SECRET}
secrets: {till: {secret: another, verbs: [wallet/d*]}}
keys:
  staff: {aes: 5E0C7B1A94D36F28C1B7E4A09D52F863}
  canteen: {a: {file: secret}, b: {slot: 1}, password: C0C1C2C3, pack: D0D1}
wallets:
  lunch: {block: 4, key: canteen, decimals: 2, unit: EUR, max_debit: 10.50}
site: {members: {annex: {secret: one}, gym: {secret: two}}}
"""

WORDS = (
    *("<<: ", "&a ", "*a", "!!str ", "? ", "- ", "|\n", ">-\n", "---\n", "%YAML 1.1\n", "%TAG "),
    *('"\\U', "\\x", "\\ud800", "FFFFFFFF", "{env: ", "{file: ", "[]", "{}", "~", "\t", "\u2028"),
    *("\x85", "\u0663", "²", "1e999", "socket://", "port: ", "[", "9" * 30),
)


def check(data):
    with tempfile.TemporaryDirectory() as name, confined_to(folder := Path(name)):
        (folder / "secret").write_text(_SECRET)
        path = folder / "tapgate.yaml"
        path.write_bytes(data)
        try:
            config = load_config(path)
        except ConfigError as error:
            return _check_refusal(str(error), path, data)
    assert re.fullmatch("[a-z0-9_-]{1,64}", config.id)
    assert {reader.door for reader in config.readers} <= {None, *(d.id for d in config.doors)}
    return config


def _check_refusal(message, path, data):
    """Check that an error names a line of the file, can be printed, and reveals no secret."""
    line = re.match(rf"{re.escape(str(path))}, line (\d+): \S", message)
    assert 1 <= int(line[1]) <= len(f"{decode(data)}.".splitlines()) + 1
    assert _SECRET.encode() not in message.encode() or _SECRET in decode(data)


@contextlib.contextmanager
def confined_to(folder):
    """Patch the config loader, so that it reaches nothing outside `folder`."""

    def path_from(_):
        return lambda value: folder / re.sub(r"\W", "_", values.word(value))

    zones = SimpleNamespace(ZoneInfo=_ZONES.__getitem__, available_timezones=_ZONES.keys)
    with (
        patch.object(values, "path_from", path_from),
        patch.object(values, "os", SimpleNamespace(environb={b"SECRET": _SECRET.encode()})),
        patch.object(values, "zoneinfo", zones),
        patch.object(broker, "make_context", lambda tls: None),
        patch.object(os.path, "realpath", os.path.normpath),
    ):
        yield


def seeds():
    examples = []
    for page in _PAGES:
        text = (REPOSITORY / f"docs/{page}.md").read_text()
        examples += re.findall("(?s)```yaml\n(.*?)```", text)
    texts = [*examples, _HEAD + _DOORS, _HEAD + _WALLETS, _EVERYTHING + "doors: {main: }\n"]
    return [*(text.encode() for text in texts), _HEAD.encode("utf-16")]
