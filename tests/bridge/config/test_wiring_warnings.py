"""Wiring that loads, but could open a door by accident."""

import pytest

from tapgate._config.load import load_config
from tapgate._config.weaknesses import weaknesses
from tests.support.processes import tapgate

LED2 = {"reader": "front", "led": "led2"}


@pytest.fixture
def warnings_of(tmp_path):
    def load(text):
        (path := tmp_path / "tapgate.yaml").write_text(f"id: site\n{text}")
        return list(weaknesses(load_config(path)))

    return load


def test_output_on_an_led_that_the_module_lights_is_warned_of_everywhere(plan):
    site = plan(
        {"model": "m102gpc"},
        output=LED2,
        others={"back": {"output": {"reader": "front", "led": "led1"}}},
    )
    site.start()
    doors = site.mqtt.wait_state("info")["doors"]
    assert doors["main"]["warnings"] == ["output_lit_by_reader"]
    assert "warnings" not in doors["back"]
    warning = "ANY CARD CAN OPEN the door 'main'"
    assert f"WARNING {warning}" in site.bridge.log
    assert f"Warning: {warning}" in tapgate("check", "-c", site.config).stdout
    assert warning in tapgate("doctor", "-c", site.config).stdout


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
