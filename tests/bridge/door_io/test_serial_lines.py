"""RTS and DTR of a local port as a door's output, through reloads and stops."""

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

BOTH = pytest.mark.parametrize("invert", [False, True])


@pytest.fixture
def rts(monkeypatch):
    """By port, each level that its RTS has been given.

    A pseudo-terminal has no RTS, so this records what pyserial asks for. As on Linux, closing the
    port drops the line if HUPCL is set.
    """
    levels, close = defaultdict(list), serial.Serial.close

    def hang_up(port):
        if port.is_open and hangs_up(port.port):
            levels[port.port].append(False)
        close(port)

    def update(port):
        levels[port.port].append(port.rts)

    monkeypatch.setattr(serial.Serial, "_update_rts_state", update)
    monkeypatch.setattr(serial.Serial, "_update_dtr_state", lambda port: None)
    monkeypatch.setattr(serial.Serial, "close", hang_up)
    return levels


@contextlib.contextmanager
def terminal(port):
    descriptor = os.open(port, os.O_RDWR | os.O_NOCTTY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def hangs_up(port):
    with terminal(port) as descriptor:
        return bool(termios.tcgetattr(descriptor)[2] & termios.HUPCL)


def plugged_in(reader):
    """Set HUPCL, which a real port starts with. Returns the port's name."""
    with terminal(reader.settings.port) as descriptor:
        attributes = termios.tcgetattr(descriptor)
        attributes[2] |= termios.HUPCL
        termios.tcsetattr(descriptor, termios.TCSANOW, attributes)
    return reader.settings.port


def on_rts(invert):
    return {"reader": "front", "line": "rts", "invert": invert}


@contextlib.contextmanager
def running(rig):
    """Yields a function that reloads with another output, and other settings for the reader."""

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
    port = plugged_in(rig.reader)
    with running(rig) as reload:
        reload(on_rts(invert=True))
    assert set(rts[port]) == {True}


def test_inverted_output_that_a_reload_adds_to_a_relay_port_stays_locked(plan, modules, rts):
    port = plugged_in(modules(ReaderSettings("spare", "jmy6", "spare"))["spare"])
    rig = plan(output={"port": port, "line": "dtr"})
    with running(rig) as reload:
        wait_for(lambda: rts[port], "the port to be opened")
        reload({"port": port, "line": "rts", "invert": True})
    assert set(rts[port]) == {True}


def test_output_that_is_no_longer_inverted_would_be_locked_by_a_kill(plan, rts):
    rig = plan(output=on_rts(invert=True))
    port = plugged_in(rig.reader)
    with running(rig) as reload:
        reload(on_rts(invert=False))
        wait_for(lambda: rts[port][-1] is False, "the new locked level")
        assert hangs_up(port)


@BOTH
def test_port_that_opens_while_its_door_is_unlocked_is_locked_by_closing(plan, rts, invert):
    rig = plan(output=on_rts(invert))
    with running(rig):
        open_door(rig)
    port = plugged_in(rig.reader)
    with running(rig):
        wait_for(lambda: rts[port][-1] != invert, "the door to be unlocked")
        assert hangs_up(port) != invert
    assert rts[port][-1] == invert


@BOTH
def test_removed_output_stays_locked_when_its_port_is_opened_again(plan, rts, invert):
    rig = plan(output=on_rts(invert))
    port = plugged_in(rig.reader)
    with running(rig) as reload:
        count = len(rts[port])
        reload(None, baud=9600)
        rig.mqtt.wait_state("reader/front/state", available=True)
        wait_for(lambda: True in rts[port][count:] or len(rts[port]) > count + 1, "a new opening")
    assert set(rts[port]) == {invert}


@BOTH
def test_port_that_its_reader_leaves_during_an_unlock_is_locked(plan, modules, rts, invert):
    rig = plan(output=on_rts(invert))
    old = plugged_in(rig.reader)
    new = plugged_in(modules(ReaderSettings("spare", "rfid2", "spare"))["spare"])
    with running(rig) as reload:
        open_door(rig)
        wait_for(lambda: rts[old][-1] != invert, "the door to be unlocked")
        reload(on_rts(invert), port=new)
        assert rts[old][-1] == invert


def test_new_output_of_a_reader_that_moves_leaves_its_old_port_alone(plan, modules, rts):
    rig = plan(output=on_rts(invert=False))
    old = plugged_in(rig.reader)
    new = plugged_in(modules(ReaderSettings("spare", "rfid2", "spare"))["spare"])
    with running(rig) as reload:
        reload(on_rts(invert=True), port=new)
    assert set(rts[old]) == {False}


@BOTH
@pytest.mark.parametrize("command", [["probe"], ["reader", "set-baud", "front", "9600"]])
def test_command_that_opens_the_port_keeps_the_door_locked(plan, rts, command, invert):
    rig = plan(output=on_rts(invert))
    port = plugged_in(rig.reader)
    result = CliRunner().invoke(app, [*command, "-c", str(rig.config)])
    assert result.exit_code == 0, result.output
    assert set(rts[port]) == {invert}
