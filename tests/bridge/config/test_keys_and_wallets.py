"""The sections `keys` and `wallets` of the config, and the settings of a reader about cards."""

import pytest

from tapgate.cards.classic import ClassicKey, KeyType
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config

HEAD = "id: a\nreaders:\n  r: {model: jmy6, port: p}\n"
SECRET = "A0A1A2A3A4A5"


@pytest.fixture
def load(tmp_path):
    """A function that loads a whole config, or sections that it appends to `HEAD`."""

    def write_and_load(text):
        is_whole = text.startswith("id:")
        (tmp_path / "c.yaml").write_text(text if is_whole else HEAD + text)
        return load_config(tmp_path / "c.yaml")

    return write_and_load


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("000000000000", "000000000000"),
        ("123456789E12", "123456789E12"),
        ("000000000010", "000000000010"),
        ("10:20:30:40:50:00", "102030405000"),
        ("0xa0a1a2a3a4a5", SECRET),
        ("a0 a1 a2 a3 a4 a5", SECRET),
        ("{file: key.txt}", SECRET),
        ("{env: CARD_KEY}", SECRET),
    ],
)
def test_key_is_read_as_hex_in_each_spelling_and_from_each_source(
    load, tmp_path, monkeypatch, typed, meant
):
    (tmp_path / "key.txt").write_text(f"{SECRET}\r\n", encoding="utf-16")
    monkeypatch.setenv("CARD_KEY", SECRET)
    config = load(f"keys:\n  k:\n    b: {typed}\n")
    assert config.keys["k"].classic == (ClassicKey(KeyType.B, bytes.fromhex(meant)),)
    assert "secret" not in repr(config)


def test_wallet_needs_only_its_block_and_its_limits_are_given_in_its_unit(load):
    one, two = load(
        "wallets:\n  one: {block: 6}\n"
        "  two: {block: 8, decimals: 2, max_debit: 0.29, max_balance: 50}"
    ).wallets
    assert one.backup_block == 5
    assert one.key.name == "factory"
    assert one.format_with_unit(3) == "3"
    assert two.backup_block == 9
    assert two.max_debit == 29
    assert two.max_balance == 5000
    assert two.format_with_unit(-5) == "-0.05"


@pytest.mark.parametrize("empty", ["keys:\nwallets:\n", "keys: {}\nwallets: {}\n"])
def test_sections_may_be_empty(load, empty):
    assert load(empty).wallets == ()


@pytest.mark.parametrize("typed", ["[felica, ISO15693, felica]", "felica, iso15693"])
def test_card_families_are_a_list_or_separated_by_commas(load, typed):
    (reader,) = load(
        f"id: a\nreaders:\n  r:\n    model: jmy6\n    port: p\n    cards: {typed}"
    ).readers
    assert reader.cards == ("felica", "iso15693")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"keys:\n  k: {{a: {SECRET[:-1]}}}", "line 5: keys.k.a: expected 12 hex digits, not 11"),
        (f"keys:\n  k: {{a: {SECRET[:-1]}O}}", "0 to 9 and A to F"),
        (f"keys:\n  k: {SECRET}", "such as a, b"),
        (f"keys:\n  k: {{A: {SECRET}}}", "Did you mean 'a'"),
        (f"keys:\n  factory: {{a: {SECRET}}}", "Choose another"),
        ("keys:\n  k: {pack: 1234}", "needs a `password`"),
        ("keys:\n  k: {}", "needs `a`, `b`, `aes` or `password`"),
        ("keys:\n  k: {a: {slot: 32}}", "0 to 31"),
        (f"wallets:\n  w: {{block: 4, key: {SECRET}}}", "line 5: wallets.w.key: expected the name"),
        (
            "keys: {k: {password: 00000000}}\nwallets: {w: {block: 4, key: k}}",
            "neither `a` nor `b`",
        ),
        ("wallets: {w: {block: 0}}", "from 1 to 254"),
        ("wallets: {w: {block: 7}}", "holds a sector's keys"),
        ("wallets: {w: {block: 4, backup_block: 8}}", "same sector, from 4 to 6"),
        ("wallets: {w: {block: 1, backup_block: 1}}", "same sector, from 1 to 2"),
        ("wallets: {w: {block: 4}, x: {block: 6}}", "shares a block with the wallet 'w'"),
        (
            f"keys: {{k: {{a: {SECRET}}}}}\n"
            "wallets: {w: {block: 128}, x: {block: 130, key: k}}",
            "another key",
        ),
        ("wallets: {w: {block: 4, max_debit: 2.50}}", "has 0 `decimals`"),
        ("wallets: {w: {block: 4, decimals: 2, max_debit: '2,50'}}", "like 25.00"),
        ("wallets: {w: {block: 4, max_balance: 0}}", "more than 0"),
        ("wallets: [lunch]", "an id for each wallet"),
        (HEAD.replace("jmy6", "m102gpc, cards: felica"), "the m102gpc cannot read felica"),
        (HEAD.replace("jmy6", "jmy6, cards: []"), "at least one"),
        (HEAD.replace("jmy6", "jmy6, cards: [iso1569]"), "Did you mean 'iso15693'"),
        (HEAD.replace("jmy6", "rfid2, antenna: 3"), "1 to 2 on the rfid2"),
        (HEAD.replace("jmy6", "rc522_uart, read_tag_id: yes"), "cannot read and write Ultralight"),
        (HEAD.replace("jmy6", "rfid2, allow_personal_data: yes"), "cannot read resident ID"),
    ],
)
def test_mistake_is_named_without_showing_a_key(load, content, message):
    with pytest.raises(TapgateError) as refusal:
        load(content)
    assert message in str(refusal.value)
    assert SECRET[:8] not in str(refusal.value).upper()
