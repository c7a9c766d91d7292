"""The warnings for a config that is valid, but whose wiring could open a door by accident."""

import pytest

from tapgate.config.load import load_config
from tapgate.config.security_warnings import security_warnings
from tests.support.command_line import tapgate

LED2 = {"reader": "front", "led": "led2"}


@pytest.fixture
def warnings_of(tmp_path):
    def load(text):
        path = tmp_path / "tapgate.yaml"
        path.write_text(f"id: rig\n{text}")
        return list(security_warnings(load_config(path)))

    return load


def test_output_on_an_led_that_the_module_lights_is_warned_of_everywhere(plan):
    rig = plan(
        {"model": "m102gpc"},
        output=LED2,
        others={"back": {"output": {"reader": "front", "led": "led1"}}},
    )
    rig.start()
    doors = rig.mqtt.wait_state("info")["doors"]
    assert doors["main"]["warnings"] == ["output_lit_by_reader"]
    assert "warnings" not in doors["back"]
    warning = "ANY CARD CAN OPEN the door 'main'"
    assert f"WARNING {warning}" in rig.bridge.log
    assert f"Warning: {warning}" in tapgate("check", "-c", rig.config).stdout
    assert warning in tapgate("doctor", "-c", rig.config).stdout


@pytest.mark.parametrize(
    ("model", "output", "count"),
    [
        ("m102gpc", "led: led2, invert: true", 1),
        ("m102gpc", "led: led1", 0),
        ("m102gpc", "line: rts", 0),
        ("7941m3", "led: led", 0),
        ("rfid2", "led: green", 0),
    ],
)
def test_only_a_pin_that_the_module_lights_is_warned_of(warnings_of, model, output, count):
    readers = f"readers: {{front: {{model: {model}, port: p}}}}\n"
    doors = f"doors: {{main: {{output: {{reader: front, {output}}}}}}}"
    assert len(warnings_of(readers + doors)) == count


def test_check_warns_that_two_readers_of_one_model_can_swap_usb_names(tmp_path):
    path = tmp_path / "usb-swap.yaml"
    path.write_text(
        """
        id: rig
        readers:
          front: {model: m102gpc, port: /dev/ttyUSB0, door: main}
          clock: {model: m102gpc, port: /dev/ttyUSB1, room: works}
        doors:
          main: {unlock_seconds: 3}
        rooms:
          works: {mode: visits}
        """
    )
    done = tapgate("check", "-c", path)
    assert done.returncode == 0
    (warning,) = (line for line in done.stdout.splitlines() if line.startswith("Warning"))
    assert "'front' and 'clock'" in warning
    assert "/dev/serial/by-path" in warning


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [
        ("rfid2, port: /dev/ttyACM0", "rfid2, port: /dev/ttyACM1", 1),
        ("rfid2, port: /dev/ttyUSB0", "rfid2, port: /dev/serial/by-id/usb-1a86", 1),
        ("rfid2, port: /dev/ttyUSB0", "rfid2, port: /dev/serial/by-path/a", 1),
        ("m102gpc, port: /dev/ttyUSB0, address: 1", "m102gpc, port: /dev/ttyUSB1", 1),
        # These two models speak the same protocol.
        ("m102gpc, port: /dev/ttyUSB0", "7941m3, port: /dev/ttyUSB1", 1),
        ("m102gpc, port: /dev/ttyUSB0, address: 1", "m102gpc, port: /dev/ttyUSB1, address: 2", 0),
        ("rfid2, port: /dev/ttyUSB0", "rfid2, port: /dev/ttyUSB0, antenna: 2", 0),
        ("rfid2, port: /dev/ttyUSB0", "jmy6, port: /dev/ttyUSB1", 0),
        ("rfid2, port: /dev/ttyUSB0", "rfid2, port: /dev/serial0", 0),
        ("rfid2, port: /dev/serial/by-path/a", "rfid2, port: /dev/serial/by-path/b", 0),
    ],
)
def test_only_readers_that_could_be_taken_for_each_other_are_warned_of(
    warnings_of, one, other, count
):
    assert len(warnings_of(f"readers: {{a: {{model: {one}}}, b: {{model: {other}}}}}")) == count


@pytest.mark.parametrize(
    ("reader", "relay", "count"),
    [
        ("/dev/ttyUSB0", "/dev/ttyUSB1", 1),
        ("/dev/ttyUSB0", "/dev/serial/by-path/b", 1),
        ("/dev/ttyUSB0", "/dev/ttyUSB0", 0),
        ("/dev/serial/by-path/a", "/dev/serial/by-path/b", 0),
    ],
)
def test_relay_whose_port_can_be_taken_for_another_is_warned_of(warnings_of, reader, relay, count):
    readers = f"readers: {{front: {{model: jmy6, port: {reader}}}}}\n"
    doors = f"doors: {{main: {{output: {{port: {relay}, line: rts}}}}}}"
    assert len(warnings_of(readers + doors)) == count
