"""The sections `doors` and `rooms` of the config: their defaults, and the messages for mistakes."""

import re

import pytest

from tapgate.access.settings import ReaderPin
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config

HEAD = """\
id: a
readers:
  one: {model: rfid2, port: p, door: main}
  two: {model: rfid2, port: p, antenna: 2}
  far: {model: jmy6, port: "socket://127.0.0.1:9"}
doors:
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(doors, head=HEAD):
        (tmp_path / "c.yaml").write_text(head + doors)
        return load_config(tmp_path / "c.yaml")

    return write_and_load


def test_door_needs_no_settings_and_its_values_are_read_as_typed(load):
    main, other = load(
        "  main:\n  101:\n    anti_passback: off\n    interlock: main\n"
        "    output: {topic: a/b, unlock: on, lock: 0}\n"
        "    open_hours:\n    - {days: [Sat, sunday], from: 08:00, to: 24:00}\n"
        "    - fri-mon 22:00-6:00\n"
    ).doors
    assert main.unlock_seconds == 5
    assert main.interlock == ("101",)
    assert other.interlock == ("main",)
    assert other.output.unlock == "on"
    assert other.output.lock == "0"
    assert list(map(str, other.open_hours)) == [
        "sat,sun 08:00-24:00",
        "mon,fri,sat,sun 22:00-06:00",
    ]


def test_relay_led_is_reserved_on_every_antenna_and_an_output_port_resolves_to_its_reader(load):
    config = load("  main: {output: {reader: one, led: red}}\n  b: {output: {port: p, line: RTS}}")
    assert [reader.relay_leds for reader in config.readers] == [("red",), ("red",), ()]
    assert config.doors[1].output == ReaderPin("one", "rts")


@pytest.mark.parametrize(
    ("door", "message"),
    [
        ("{unlock_second: 5}", "Did you mean 'unlock_seconds'"),
        ("{unlock_seconds: 0}", "from 0.1"),
        ("{output: 17}", "like {gpio: 17}"),
        ("{output: {gpio: 17, topic: a}}", "expected one of"),
        ("{output: {gpio: 17}, contact: {gpio: 17}}", "already used by doors.main.output"),
        ("{output: {reader: on, led: red}}", "Did you mean 'one'"),
        ("{output: {reader: one}}", "either `led`"),
        ("{output: {reader: far, led: led}}", "has none"),
        ("{output: {reader: far, line: rts}}", "rfc2217"),
        ("{output: {topic: a/#}}", "without + or #"),
        ("{output: {topic: a, unlock: x}}", "both"),
        ("{output: {topic: a, unlock: x, lock: x}}", "locking would open"),
        ("{output: {topic: a, unlock: {state: ON}, lock: x}}", "single quotes"),
        ("{output: {topic: a}, exit_button: {topic: a}}", "topic of an output"),
        ("{contact: {topic: a, open: x}}", "both `open` and `closed`"),
        ("{contact: {topic: a, open: x, closed: X}}", "the same"),
        ("{open_hours: 08:00-17:00}", "mon-fri 08:00-17:00"),
        ("{open_hours: [mon 8:00-8:00]}", "whole day"),
        ("{first_card: true}", "needs `open_hours`"),
        ("{interlock: [mian]}", "Did you mean 'main'"),
        ("{anti_passback: enforce}", "`direction: in`"),
    ],
)
def test_mistake_in_a_door_is_named_with_its_line(load, door, message):
    with pytest.raises(TapgateError, match=f"line 7: doors.main.*{re.escape(message)}"):
        load(f"  main: {door}\n")


def test_reader_must_name_a_door_that_is_there(load):
    with pytest.raises(TapgateError, match=r"line 3: readers\.one\.door: .*Did you mean 'mains'"):
        load("  mains:\n")
    with pytest.raises(TapgateError, match="direction: needs a `door`"):
        load("  main:\n", HEAD.replace("antenna: 2", "antenna: 2, direction: out"))


def test_room_needs_only_a_reader_and_its_mistakes_are_named(load):
    head = HEAD.replace("door: main", "room: lab, direction: in").replace("doors:", "rooms:")
    assert [(room.id, room.early_minutes) for room in load("", head).rooms] == [("lab", 15)]
    for rooms, message in [
        ("  lap: {name: Lab}", "Did you mean 'lab'"),
        ("  lab: {mode: visit}", "Did you mean 'visits'"),
        ("  lab: {mode: visits}", "both directions"),
    ]:
        with pytest.raises(TapgateError, match=f"line 7: rooms.*{message}"):
            load(rooms, head)
