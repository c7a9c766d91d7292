"""The security settings of the config, with their mistakes and warnings.

These are the secrets that sign requests, AES keys, and the proof that doors and rooms require of a
card.
"""

import pytest

from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.security_warnings import security_warnings

AES = "5E0C7B1A94D36F28C1B7E4A09D52F863"
CONFIG = f"""\
id: school
secret: 000000000000000000123
secrets:
  till: {{secret: a long enough secret, verbs: [wallet/debit, card/c*]}}
readers:
  front: {{model: rfid2, port: /dev/ttyUSB0, door: main, room: lab}}
keys:
  staff: {{aes: {AES}}}
  old: {{a: A0A1A2A3A4A5}}
doors:
  main: {{require: {{desfire: staff}}}}
rooms:
  lab: {{name: Lab}}
"""
SECRET_SECTIONS = CONFIG[CONFIG.index("secret") : CONFIG.index("readers")]


@pytest.fixture
def load(tmp_path):
    """A function that loads `CONFIG` after replacing text in it. Each change is `(old, new)`."""

    def write_and_load(*changes):
        text = CONFIG
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        path = tmp_path / "tapgate.yaml"
        path.write_text(text)
        return load_config(path)

    return write_and_load


def test_secrets_and_requirements_are_read_as_typed(load):
    config = load()
    main, till = config.signers
    assert main.secret == b"000000000000000000123"
    assert main.verbs is None
    assert till.verbs == {"bridge/ping", "wallet/debit", "card/cancel"}
    assert config.readers[0].requires == ("desfire",)
    assert list(security_warnings(config)) == []


@pytest.mark.parametrize(
    ("verbs", "is_allowed"),
    [("bridge/*", False), ("bridge/lockdown", True), ("bridge/*, door/mode", True), ("'*'", True)],
)
def test_pattern_gives_the_lockdown_only_to_a_secret_that_may_set_modes(load, verbs, is_allowed):
    _, till = load(("card/c*", verbs)).signers
    assert ("bridge/lockdown" in till.verbs) is is_allowed


@pytest.mark.parametrize(("verbs", "is_allowed"), [("site/*", False), ("site/lockdown", True)])
def test_sites_lockdown_must_be_named_in_full_too(load, verbs, is_allowed):
    _, till = load(("card/c*", verbs)).signers
    assert ("site/lockdown" in till.verbs) is is_allowed


def test_spaces_around_a_secret_in_a_file_are_no_part_of_it(load, tmp_path):
    file = tmp_path / "secret"
    file.write_text(" from an editor \n  \n")
    in_file = ("000000000000000000123", "{file: secret}")
    assert load(in_file).signers[0].secret == b"from an editor"
    file.write_text("  \n")
    with pytest.raises(TapgateError, match="nothing but spaces"):
        load(in_file)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("secret: 000000000000000000123", "secret:", "line 2: secret: has no value"),
        ("000000000000000000123", '"spaced "', "no space at either end"),
        ("secret: 000000000000000000123", "", "secrets: needs a `secret` beside it"),
        ("till:", "main:", "is the name of `secret` itself"),
        ("a long enough secret", "000000000000000000123", "the same as that of 'main'"),
        ("wallet/debit,", "wallet/debt,", "Did you mean 'wallet/debit'"),
        ("[wallet/debit, card/c*]", "[]", "at least one verb"),
        (", verbs: [wallet/debit, card/c*]", "", "verbs: is missing"),
        (AES, AES[2:], "expected 32 hex digits, not 30"),
        (AES, "0" * 32, "anyone would guess"),
        (
            "rfid2",
            "rc522_uart",
            r"line 11: doors.main.require.desfire: the reader 'front' .* APDUs",
        ),
        ("rfid2", "7941m3, listen_only: true", "listen only. cannot"),
        ("rfid2", "rfid2, cards: iso14443b", "needs iso14443a"),
        ("desfire: staff", "originality: true", "cannot use an NTAG's"),
        ("desfire: staff", "originality: false", "needs `desfire`, `classic` or"),
        ("{desfire: staff}", "desfire", "expected `name: value` pairs here, such as desfire"),
        ("{desfire: staff}", "", "expected `name: value` pairs"),
        ("desfire: staff", "desfire: []", "needs the name of a key"),
        ("desfire: staff", "desfire: [staff, old]", "a key with `aes`"),
        ("desfire: staff", f"desfire: {AES}", "a key with `aes`"),
        ("desfire: staff", "classic: old", "both `classic` and `sector`"),
        ("desfire: staff", "classic: factory, sector: 1", "not a new card's"),
        ("desfire: staff", "classic: old, sector: 1, renew: true", "needs `desfire`"),
        ("secret: 000000000000000000123", "secret: null", "remove the line"),
        ("name: Lab", "require: {classic: old, sector: 0}", "'front' serves both"),
    ],
)
def test_mistake_is_named_without_a_secret(load, old, new, message):
    with pytest.raises(TapgateError, match=message) as raised:
        load((old, new))
    for part_of_a_secret in (AES[2:], "0000123", "long enough"):
        assert part_of_a_secret not in str(raised.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a long enough secret", "short", "'till' is so short"),
        ("{require", "{output: {topic: relay/1}, require", "publish to relay/1"),
        ("{require", "{exit_button: {topic: button/1}, require", "publish to button/1"),
        (SECRET_SECTIONS, "", "needs no card at all"),
    ],
)
def test_insecure_setting_gives_a_warning(load, old, new, message):
    (warning,) = security_warnings(load((old, new)))
    assert message in warning


def test_renewal_that_would_lock_cards_out_of_another_door_is_warned_of(load):
    config = load(
        ("readers:", "readers:\n  back: {model: rfid2, port: /dev/b, door: back}"),
        ("keys:", f"keys:\n  new: {{aes: {AES[::-1]}}}"),
        ("doors:", "doors:\n  back: {require: {desfire: [new, staff], renew: true}}"),
    )
    (warning,) = security_warnings(config)
    assert "'new' is then refused by the reader 'front'" in warning
