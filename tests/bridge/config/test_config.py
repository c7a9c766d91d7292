"""Loading `tapgate.yaml`: defaults, encodings, secrets, readers, and the messages for mistakes.

The last test checks `docs/configuration.md` against the keys that the code accepts.
"""

import re
from pathlib import Path

import pytest

from tapgate.common.errors import TapgateError
from tapgate.config.broker import broker_fields
from tapgate.config.doors import door_fields
from tapgate.config.keys import key_fields
from tapgate.config.load import config_fields, load_config
from tapgate.config.maintenance import backup_fields, metrics_fields
from tapgate.config.readers import reader_fields
from tapgate.config.requirements import requirement_fields
from tapgate.config.rooms import room_fields
from tapgate.config.secrets import secret_fields
from tapgate.config.security_warnings import security_warnings
from tapgate.config.site import site_fields
from tapgate.config.template import write_config
from tapgate.config.wallets import wallet_fields
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.settings import ReaderSettings
from tests.support.processes import REPOSITORY

GOOD_CONFIG = """\
# Über die Tür
id: school
mqtt:
  host: broker.lan
readers:
  front:
    model: 7941m3
    port: /dev/ttyUSB0
    name: 正门
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(content):
        path = tmp_path / "tapgate.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_config(path)

    return write_and_load


def test_only_id_and_readers_are_needed(load, tmp_path):
    config = load("id: a\nreaders: {r: {model: RFID2, port: sim/r}}")
    assert config.readers == (ReaderSettings("r", "rfid2", str(tmp_path / "sim/r")),)
    assert config.data_dir == tmp_path / "data"
    assert config.retention_days == 365
    assert config.mqtt == BrokerSettings("127.0.0.1", 1883)
    assert config.readers[0].poll_ms == 50
    assert config.readers[0].away_seconds == 1


@pytest.mark.parametrize(
    "typed", ["000000000000", "12E4", "08:00", "no", "0x10", "1_000", "null", "~", "2026-01-01"]
)
def test_value_is_read_as_typed_and_not_as_a_yaml_number_or_boolean(load, typed):
    config = load(
        f"id: 007\nmqtt:\n  username: on\n  password: {typed}\n"
        "readers:\n  101: {model: rfid2, port: p}"
    )
    assert config.id == "007"
    assert config.readers[0].id == "101"
    assert config.mqtt.username == "on"
    assert config.mqtt.password == typed


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \t\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_config_saved_by_any_editor_reads_the_same(load, encoding, line_end):
    assert load(GOOD_CONFIG.replace("\n", line_end).encode(encoding)) == load(GOOD_CONFIG)


def test_legacy_code_page_is_tolerated_in_comments_and_refused_in_values(load):
    plain = GOOD_CONFIG.replace("正门", "Front")
    assert load(plain.encode("cp1252")) == load(plain)
    with pytest.raises(TapgateError, match=r"line 9: readers\.front\.name: is not in UTF-8"):
        load(GOOD_CONFIG.replace("正门", "Tür").encode("cp1252"))


def test_secret_comes_from_the_environment_or_a_file(load, tmp_path, monkeypatch):
    monkeypatch.setenv("BROKER_USER", "door")
    (tmp_path / "secret.txt").write_text(" hunter2\r\n", encoding="utf-16", newline="")
    login = "  username: {env: BROKER_USER}\n  password: {file: secret.txt}"
    config = load(GOOD_CONFIG.replace("  host: broker.lan", login))
    assert config.mqtt.username == "door"
    assert config.mqtt.password == " hunter2"
    assert "hunter2" not in repr(config)


@pytest.mark.parametrize(
    ("saved", "password", "warning_count"), [("pw\n  \n\n", "pw", 0), ("pw \n", "pw ", 1)]
)
def test_blank_lines_after_a_password_are_dropped_and_a_space_is_warned_of(
    load, tmp_path, saved, password, warning_count
):
    (tmp_path / "password").write_text(saved)
    config = load(
        GOOD_CONFIG.replace("host: broker.lan", "username: u\n  password: {file: password}")
    )
    assert config.mqtt.password == password
    warnings = [each for each in security_warnings(config) if "`mqtt.password`" in each]
    assert len(warnings) == warning_count


def test_readers_may_share_settings_by_anchor_and_a_port_by_any_of_its_names(load, tmp_path):
    (tmp_path / "alias").symlink_to("bus")
    config = load(
        "id: a\nreaders:\n  r1: &bus {model: m102gpc, port: bus, address: 1}\n"
        "  r2: {<<: *bus, address: 0x10}\n  r3: {<<: *bus, address: 0003, port: alias}"
    )
    port = str(tmp_path / "bus")
    assert [reader.port for reader in config.readers] == [port, port, port]
    assert [reader.address for reader in config.readers] == [1, 16, 3]


def test_tls_changes_the_default_port(load):
    assert load(GOOD_CONFIG.replace("host: broker.lan", "tls: true")).mqtt.port == 8883


# Replaces the end of the config, to add a reader on the same port. Its model is to be appended.
SECOND_READER = "正门\n  back:\n    port: /dev/ttyUSB0\n    model: "


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("model:", "modle:", "line 7: readers.front.modle: unknown key. Did you mean 'model'?"),
        ("readers:", "reader:", "line 5: reader: unknown key. Did you mean 'readers'?"),
        (
            "7941m3",
            "7941m",
            "line 7: readers.front.model: is not known. Did you mean '7941m3'?",
        ),
        ("    port: /dev/ttyUSB0\n", "", "line 6: readers.front.port: is missing."),
        ("id: school\n", "", "line 1: id: is missing."),
        (
            "school",
            "My School",
            "line 2: id: an id has up to 64 lower-case letters, digits, _ and -, like front_door.",
        ),
        ("front:", "a/b:", "line 6: readers.a/b: an id has"),
        (
            "name: 正门",
            "port: other",
            "line 9: readers.front.port: is given twice; the first is on line 8.",
        ),
        (
            "正门",
            "正门\n  front: {}",
            "line 10: readers.front: is given twice; the first is on line 6.",
        ),
        ("name: 正门", "name:", "line 9: readers.front.name: has no value."),
        ("name: 正门", "name: “Front”", "line 9: readers.front.name: is in curly quotes."),
        (
            "name: 正门",
            "baud: 19000",
            "line 9: readers.front.baud: is not known. Did you mean",
        ),
        (
            "name: 正门",
            "away_seconds: 1,5",
            "line 9: readers.front.away_seconds: expected a number",
        ),
        (
            "name: 正门",
            "away_seconds: nan",
            "line 9: readers.front.away_seconds: expected a number",
        ),
        ("name: 正门", "antenna: 2", "line 9: readers.front.antenna: is a setting of the rfid2"),
        ("name: 正门", "address: 0010", "line 9: readers.front.address: could be hex or decimal."),
        (
            "name: 正门",
            "listen_only: maybe",
            "line 9: readers.front.listen_only: expected true or false.",
        ),
        (
            "/dev/ttyUSB0",
            "tcp://host:1",
            "line 8: readers.front.port: expected a device path, socket://",
        ),
        (
            "/dev/ttyUSB0",
            "socket://host",
            "line 8: readers.front.port: expected a device path, socket://",
        ),
        (
            "正门",
            SECOND_READER + "rfid2",
            "line 11: readers.back.port: shares its port with 'front', which is another model.",
        ),
        (
            "正门",
            SECOND_READER + "7941m3",
            "line 11: readers.back.port: shares its port with 'front', and a 7941m3 needs",
        ),
        (
            "broker.lan",
            "mqtt://broker.lan",
            "line 4: mqtt.host: expected only a name or an address.",
        ),
        (
            "host: broker.lan",
            "port: 99999",
            "line 4: mqtt.port: expected a whole number from 1 to 65535",
        ),
        (
            "host: broker.lan",
            "base_topic: a/#",
            "line 4: mqtt.base_topic: expected a topic without",
        ),
        ("host: broker.lan", "password: hunter2", "line 4: mqtt.password: needs a `username`"),
        (
            "host: broker.lan",
            "password: {env: NOT_SET}",
            "line 4: mqtt.password: the environment variable that it names is not set.",
        ),
        ("host: broker.lan", "password: {file: none}", "line 4: mqtt.password: cannot read"),
        (
            "host: broker.lan",
            "password: !secret hunter2",
            "line 4: mqtt.password: YAML tags are not read.",
        ),
        ("host: broker.lan", "password: {hunter2}", "line 4: mqtt.password: expected {env: NAME}"),
        ("host: broker.lan", "password: *hunter2", "line 4: is not valid YAML"),
        ("host: broker.lan", 'password: "hunter2', "in what starts on line 4"),
        ("host: broker.lan", "tls: {ca: none.pem}", "line 4: mqtt.tls.ca: cannot read"),
        ("host: broker.lan", "tls: {ca: tapgate.yaml}", "holds no certificate"),
        (
            "id: school",
            "id: a\ntimezone: Europe/Madird",
            "line 3: timezone: is not a time zone. Did you mean 'Europe/Madrid'?",
        ),
        (
            "id: school",
            "id: a\njournal: {retention_days: 0}",
            "line 3: journal.retention_days: expected a whole number",
        ),
        ("# Über die Tür", "```yaml", "line 1: is a Markdown fence"),
        ("    model", "\tmodel", "line 7: has a tab."),
        ("model: ", "model:", "line 7: needs a colon and a space"),
        ("model: ", "model\uff1a", "line 7: has a full-width colon."),
        ("    port", "   port", "line 8: is not valid YAML"),
        ("school", "sch\x07ool", "line 2: has a control character."),
        ("  front:", "- front:", "line 5: readers: expected an id for each reader"),
        ("id: school", "id: &a [*a]", "is nested too deeply"),
        ("id: school", "id: " + "[" * 5000, "is nested too deeply"),
    ],
    ids=lambda value: value[:25],
)
def test_mistake_is_named_with_its_file_line_and_key(load, tmp_path, old, new, expected):
    with pytest.raises(TapgateError) as mistake:
        load(GOOD_CONFIG.replace(old, new))
    assert str(mistake.value).startswith(f"{tmp_path / 'tapgate.yaml'}, line ")
    assert expected in str(mistake.value)
    assert "hunter2" not in str(mistake.value)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("model: rfid2", "model: rfid2", "each needs its own `antenna`"),
        (
            "model: m102gpc, address: 2",
            "model: m102gpc, address: 2",
            "each needs its own `address`",
        ),
        ("model: m102gpc", "model: m102gpc, address: 2", "neither may have address 0"),
        ("model: rfid2, baud: 9600", "model: rfid2, antenna: 2, baud: 19200", "another rate"),
    ],
)
def test_readers_on_one_port_must_be_told_apart(load, first, second, expected):
    with pytest.raises(TapgateError, match=f"line 4: .*{expected}"):
        load(f"id: a\nreaders:\n  a: {{port: p, {first}}}\n  b: {{port: p, {second}}}")


def test_all_mistakes_are_listed_at_once(load):
    with pytest.raises(TapgateError) as mistakes:
        load(
            GOOD_CONFIG.replace("school", "School").replace("host", "hots").replace("name", "nome")
        )
    assert re.findall(r"line (\d+)", str(mistakes.value)) == ["2", "4", "9"]


def test_written_config_reads_back_whatever_the_port_is_called(tmp_path):
    readers = (
        ReaderSettings(
            "no", "m102gpc", "/dev/serial/by-id/usb-1a86 #2: 串口", baud=19200, address=16
        ),
        ReaderSettings("101", "7941m3", "socket://[::1]:7000", listen_only=True),
    )
    write_config(tmp_path / "new.yaml", "007", BrokerSettings("::1", 1884), readers)
    config = load_config(tmp_path / "new.yaml")
    assert config.id == "007"
    assert config.mqtt == BrokerSettings("::1", 1884)
    assert config.readers == readers


@pytest.mark.parametrize(("count", "poll_ms"), [(50, 50), (51, 100), (128, 150), (1100, 1000)])
def test_many_readers_are_polled_less_often_unless_poll_ms_is_set(load, count, poll_ms):
    others = "".join(f"  r{n}: {{model: jmy6, port: /dev/r{n}}}\n" for n in range(1, count))
    with_poll_ms, *rest = load(f"{GOOD_CONFIG}    poll_ms: 50\n{others}").readers
    assert with_poll_ms.poll_ms == 50
    assert {reader.poll_ms for reader in rest} == {poll_ms}


def test_reference_page_has_every_key_and_its_examples_load(load, tmp_path):
    for name in ("tapgate.secret", "staff.key"):
        (tmp_path / name).write_text("5e0c7b1a94d36f28c1b7e4a09d52f863\n")
    page = (REPOSITORY / "docs/configuration.md").read_text()
    sections = [
        config_fields(Path()),
        broker_fields(Path()),
        reader_fields(Path()),
        key_fields(Path()),
        wallet_fields(),
        door_fields(Path(), []),
        room_fields(),
        secret_fields(Path()),
        requirement_fields(),
        backup_fields(Path()),
        metrics_fields(),
        site_fields(Path()),
    ]
    keys = [key for section in sections for key in section.schema]
    # A key is documented if a table cell starts with it, or with one other key and then it.
    undocumented = [key for key in keys if not re.search(rf"\| (`\w+`, )?`{key}", page)]
    assert undocumented == []
    for name in ("guides/till", "guides/front-door", "guides/classroom", "secure-cards"):
        page += (REPOSITORY / f"docs/{name}.md").read_text()
    examples = re.findall(
        r"```yaml\n(?:id: \w+\n)?((?:mqtt|timezone|readers):.*?)```", page, re.DOTALL
    )
    assert len(examples) == 5
    for example in examples:
        assert load(f"id: a\n{example}").readers, example
