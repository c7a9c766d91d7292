"""No typing mistake puts a key, secret, password or PIN into an error or the output of `check`."""

import re

import pytest
from typer.testing import CliRunner

from tapgate.cli.app import app
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config

# The secrets are nonsense, so that no piece of one turns up in a message by chance.
AES = "5E0C7B1A94D36F28C1B7E4A09D52F863"
CLASSIC = "d3f7a9b8c6e5"
PIN = "739182"
WORD = "zyxqwvjkzq"
OTHER_WORD = "qjxzvkwyxj"
THIRD_WORD = "wqzkxjvyqz"

HEAD = "id: a\nreaders: {r: {model: rfid2, port: p}}\n"
FLOW_STYLE = f"""\
secret: {WORD}
mqtt: {{port: 1883, username: u, password: {OTHER_WORD}, base_topic: t}}
secrets: {{till: {{verbs: wallet/debit, secret: {THIRD_WORD}}}}}
keys: {{k: {{b: {{slot: 1}}, aes: {AES}, a: {CLASSIC}}}}}
"""
BLOCK_STYLE = f"""\
timezone: UTC
secret: {WORD}
mqtt:
  username: u
  port: 1883
  password: "{OTHER_WORD}"
secrets:
  till:
    verbs: wallet/debit
    secret: {THIRD_WORD}
keys:
  k:
    aes: {AES}
  l:
    a: {CLASSIC}
"""


def leaked(text):
    """The runs of four characters from any of the secrets that are in the text."""
    runs = set()
    for secret in (AES, CLASSIC, PIN, WORD, OTHER_WORD, THIRD_WORD):
        runs |= {secret[start : start + 4].lower() for start in range(len(secret) - 3)}
    return sorted(run for run in runs if run in text.lower())


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "tapgate.yaml"


def error_of(path, text):
    """The message with which this config is refused, or "" if it loads."""
    path.write_text(HEAD + text)
    try:
        load_config(path)
    except TapgateError as error:
        return str(error).replace(str(path.parent), "")
    return ""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"keys: {{k: {{aes:{AES}}}}}", "line 3: keys.k: needs a colon and a space"),
        (f"keys: {{k: {{aes={AES}}}}}", "line 3: keys.k: needs a colon and a space"),
        (f"keys: {{k: {{aes {AES}}}}}", "line 3: keys.k: unknown key"),
        (f"keys: {{k: {{{AES}}}}}", "line 3: keys.k: unknown key"),
        (f"keys: {{{AES}: k}}", "line 3: keys: an id has"),
        (f"keys: {{{CLASSIC}: k}}", "line 3: keys: expected `name: value` pairs"),
        (f"keys: {{k: {{aes:{AES}, aes:{AES}}}}}", "line 3: keys.k: needs a colon and a space"),
        (f"keys: {{k: {{a: {{slot: {CLASSIC}}}}}}}", "keys.k.a: expected a whole number"),
        (f"keys: {{k: {{aes: {{file: {AES}}}}}}}", "keys.k.aes: cannot read"),
        (f"keys: {{k: {{aes: {{env: {AES}}}}}}}", "keys.k.aes: the environment variable"),
        (f"mqtt: {{username: u, password:{WORD}}}", "line 3: mqtt: needs a colon and a space"),
        (f"mqtt: {{username: u, password: x,{WORD}}}", "line 3: mqtt: unknown key"),
        (f"mqtt: {{username: u, password: {{{WORD}: x}}}}", "mqtt.password: unknown key"),
        (f"mqtt: {{port: 1883 password:{WORD}}}", "mqtt.port: expected a whole number"),
        (f"mqtt: {{tls: {{key: -----BEGIN PRIVATE KEY----- {WORD}}}}}", "tls.key: cannot read"),
        (f"secret: x\nsecrets: {{{WORD}}}", "line 4: secrets: expected `name: value` pairs"),
        (f"secret: x\nsecrets: {{t: {{secret: y, verbs: {WORD}}}}}", "secrets.t.verbs: "),
        (f"name: School\n  secret:{WORD}", "line 3: name: runs on into a line"),
        (f"data_dir: d\n  secret={WORD}", "line 3: data_dir: runs on into a line"),
        (f"doors: {{d: {{output: {{topic: t, lock: x, unlock: {{pin: {PIN}}}}}}}}}", "quotes"),
    ],
)
def test_mistake_is_named_without_its_secret(path, text, expected):
    error = error_of(path, text)
    assert leaked(error) == []
    assert expected in error


def with_each_typo(text):
    """Yield copies of the text with one typo each: an insertion, a replacement or a deletion.

    The typos are at each edge of a word, at each punctuation mark, and inside each long word.
    """
    places = {edge.start() for edge in re.finditer(r"\b|\W", text)}
    places |= {word.start() + 5 for word in re.finditer(r"\w{10,}", text)}
    for place in sorted(places):
        for typed in ("", " ", ",", ":", "=", "\n", "{", "}", '"'):
            yield text[:place] + typed + text[place:]
            yield text[:place] + typed + text[place + 1 :]
        yield text[:place] + text[place + 2 :]


@pytest.mark.full
@pytest.mark.parametrize("text", [FLOW_STYLE, BLOCK_STYLE], ids=["flow", "block"])
def test_no_single_typo_puts_a_secret_into_an_error(path, text):
    assert error_of(path, text) == ""
    errors = {error_of(path, each) for each in set(with_each_typo(text))}
    assert [error for error in errors if leaked(error)] == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            f"id: a\nreaders: {{r: {{model: rfid2, port: 'socket://u:{WORD}@127.0.0.1:4001'}}}}",
            "on socket://127.0.0.1:4001",
        ),
        (
            f"{HEAD}doors: {{d: {{output: {{topic: t, lock: LOCK, unlock: OPEN {PIN}}}}}}}",
            "unlock (not shown), lock LOCK",
        ),
    ],
)
def test_check_shows_no_login_or_pin_of_a_valid_config(path, text, expected):
    path.write_text(text)
    output = CliRunner().invoke(app, ["check"]).output.replace(str(path.parent), "")
    assert leaked(output) == []
    assert expected in output
