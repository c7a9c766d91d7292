"""RTS of a local serial port as a door's output, which must stay locked through reloads and stops.

The door is locked when the line is low, or high if the output is inverted. So the locked level
equals `invert`. Linux drops the line when a port with the flag HUPCL is closed, which locks a plain
output but would unlock an inverted one.
"""

import contextlib
import json
import os
import termios
from collections import defaultdict

import pytest
import serial
from typer.testing import CliRunner

from tapgate.app.bridge import running_bridge
from tapgate.cli.app import app
from tapgate.config.load import load_config
from tapgate.readers.settings import ReaderSettings
from tests.support.waiting import wait_for

CONTROL_FLAGS = 2
"""The index of the control flags, which include HUPCL, among a terminal's attributes."""
PLAIN_AND_INVERTED = pytest.mark.parametrize("invert", [False, True])


@pytest.fixture
def rts(monkeypatch):
    """The levels that each port's RTS has been given, by the port's name.

    A pseudo-terminal has no RTS, so this records what pyserial asks for. As on Linux, closing the
    port drops the line if HUPCL is set.
    """
    levels = defaultdict(list)
    close = serial.Serial.close

    def close_and_record(port):
        if port.is_open and has_hupcl(port.port):
            levels[port.port].append(False)
        close(port)

    def record_rts(port):
        levels[port.port].append(port.rts)

    monkeypatch.setattr(serial.Serial, "_update_rts_state", record_rts)
    monkeypatch.setattr(serial.Serial, "_update_dtr_state", lambda port: None)
    monkeypatch.setattr(serial.Serial, "close", close_and_record)
    return levels


@contextlib.contextmanager
def opened_terminal(port):
    descriptor = os.open(port, os.O_RDWR | os.O_NOCTTY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def has_hupcl(port):
    with opened_terminal(port) as descriptor:
        return bool(termios.tcgetattr(descriptor)[CONTROL_FLAGS] & termios.HUPCL)


def port_with_hupcl(reader):
    """Set HUPCL, which a real port starts with. Returns the port's name."""
    with opened_terminal(reader.settings.port) as descriptor:
        attributes = termios.tcgetattr(descriptor)
        attributes[CONTROL_FLAGS] |= termios.HUPCL
        termios.tcsetattr(descriptor, termios.TCSANOW, attributes)
    return reader.settings.port


def rts_output(invert):
    return {"reader": "front", "line": "rts", "invert": invert}


@contextlib.contextmanager
def bridge_in_process(rig):
    """Run the bridge in this process, where pyserial is patched.

    Yields a function that reloads it with another output, and other settings for the reader.
    """

    def reload(output, **reader):
        config = json.loads(rig.config.read_text())
        config["doors"]["main"] = {"output": output} if output else {}
        config["readers"]["front"] |= reader
        rig.config.write_text(json.dumps(config))
        bridge.reload(load_config(rig.config))

    with running_bridge(load_config(rig.config)) as bridge:
        rig.mqtt.wait_status("online")
        rig.mqtt.wait_state("reader/front/state", available=True)
        yield reload
    rig.mqtt.wait_status("offline")


def open_door(rig):
    wait_for(lambda: rig.call("door/mode", door="main", mode="open")["status"] == "ok")


def test_inverted_output_that_a_reload_adds_stays_locked_at_the_stop(plan, rts):
    rig = plan()
    port = port_with_hupcl(rig.reader)
    with bridge_in_process(rig) as reload:
        reload(rts_output(invert=True))
    assert set(rts[port]) == {True}


def test_inverted_output_that_a_reload_adds_to_a_relay_port_stays_locked(plan, modules, rts):
    port = port_with_hupcl(modules(ReaderSettings("spare", "jmy6", "spare"))["spare"])
    rig = plan(output={"port": port, "line": "dtr"})
    with bridge_in_process(rig) as reload:
        wait_for(lambda: rts[port], "the port to be opened")
        reload({"port": port, "line": "rts", "invert": True})
    assert set(rts[port]) == {True}


def test_output_that_is_no_longer_inverted_would_be_locked_by_a_kill(plan, rts):
    rig = plan(output=rts_output(invert=True))
    port = port_with_hupcl(rig.reader)
    with bridge_in_process(rig) as reload:
        reload(rts_output(invert=False))
        wait_for(lambda: rts[port][-1] is False, "the new locked level")
        assert has_hupcl(port)


@PLAIN_AND_INVERTED
def test_port_that_opens_while_its_door_is_unlocked_is_locked_by_closing(plan, rts, invert):
    rig = plan(output=rts_output(invert))
    with bridge_in_process(rig):
        open_door(rig)
    port = port_with_hupcl(rig.reader)
    with bridge_in_process(rig):
        wait_for(lambda: rts[port][-1] != invert, "the door to be unlocked")
        assert has_hupcl(port) != invert
    assert rts[port][-1] == invert


@PLAIN_AND_INVERTED
def test_removed_output_stays_locked_when_its_port_is_opened_again(plan, rts, invert):
    rig = plan(output=rts_output(invert))
    port = port_with_hupcl(rig.reader)
    with bridge_in_process(rig) as reload:
        count = len(rts[port])
        reload(None, baud=9600)
        rig.mqtt.wait_state("reader/front/state", available=True)

        def is_reopened():
            # Closing the port adds at most one level, which is low.
            new_levels = rts[port][count:]
            return True in new_levels or len(new_levels) > 1

        wait_for(is_reopened, "the port to be opened again")
    assert set(rts[port]) == {invert}


@PLAIN_AND_INVERTED
def test_port_that_its_reader_leaves_during_an_unlock_is_locked(plan, modules, rts, invert):
    rig = plan(output=rts_output(invert))
    old = port_with_hupcl(rig.reader)
    new = port_with_hupcl(modules(ReaderSettings("spare", "rfid2", "spare"))["spare"])
    with bridge_in_process(rig) as reload:
        open_door(rig)
        wait_for(lambda: rts[old][-1] != invert, "the door to be unlocked")
        reload(rts_output(invert), port=new)
        assert rts[old][-1] == invert


def test_new_output_of_a_reader_that_moves_leaves_its_old_port_alone(plan, modules, rts):
    rig = plan(output=rts_output(invert=False))
    old = port_with_hupcl(rig.reader)
    new = port_with_hupcl(modules(ReaderSettings("spare", "rfid2", "spare"))["spare"])
    with bridge_in_process(rig) as reload:
        reload(rts_output(invert=True), port=new)
    assert set(rts[old]) == {False}


@PLAIN_AND_INVERTED
@pytest.mark.parametrize("command", [["probe"], ["reader", "set-baud", "front", "9600"]])
def test_command_that_opens_the_port_keeps_the_door_locked(plan, rts, command, invert):
    rig = plan(output=rts_output(invert))
    port = port_with_hupcl(rig.reader)
    result = CliRunner().invoke(app, [*command, "-c", str(rig.config)])
    assert result.exit_code == 0, result.output
    assert set(rts[port]) == {invert}
