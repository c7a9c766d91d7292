"""Readers that go away and come back."""

import logging

import pytest
import serial

from tapgate.common.errors import RequestError
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault
from tests.support.desk import MODELS
from tests.support.waiting import wait_for

A, B = "302D6303", "046EF0BAE12280"
OUTAGES = {
    "unplugged": lambda module, is_back: module.line.plug(is_back),
    "without power": lambda module, is_back: module.power(is_back),
}


def logged(caplog, reader):
    return [each.levelname for each in caplog.records if each.getMessage().startswith(f"{reader}:")]


@pytest.mark.parametrize("outage", OUTAGES)
@pytest.mark.parametrize(
    ("model", "port"),
    [
        *((model, "a") for model in MODELS),
        ("rfid2", "socket://127.0.0.1:0"),
        ("m102gpc", "rfc2217://127.0.0.1:0"),
    ],
)
def test_reader_is_unavailable_then_set_up_again_while_another_carries_on(
    modules, drive, caplog, model, port, outage
):
    caplog.set_level(logging.INFO, "tapgate")
    watcher = drive(
        modules(ReaderSettings("r", model, port), ReaderSettings("other", "m102gpc", "b"))
    )
    OUTAGES[outage](watcher.rig["r"], False)
    watcher.wait_available("r", False)
    with pytest.raises(RequestError) as refusal:
        watcher.readers.switch_antenna("r", True)
    assert refusal.value.code == "reader_unavailable"
    watcher.rig["other"].place(make_card(B))
    watcher.wait_traffic("other", 80)
    OUTAGES[outage](watcher.rig["r"], True)
    watcher.wait_available("r")
    watcher.rig["r"].place(make_card(A))
    assert watcher.wait_moves(2) == [("tapped", B), ("tapped", A)]
    assert logged(caplog, "r") == ["INFO", "ERROR", "INFO"]
    assert watcher.states["r"].errors.disconnects == 1


@pytest.mark.parametrize("model", MODELS)
def test_reader_that_is_missing_at_the_start_is_found_later(modules, drive, model):
    rig = modules(ReaderSettings("r", model, "line"))
    rig["r"].line.plug(False)
    watcher = drive(rig, is_there=False)
    watcher.wait_available("r", False)
    assert "is not there" in watcher.states["r"].problem
    rig["r"].line.plug(True)
    rig["r"].place(make_card(A))
    assert watcher.wait_moves(1) == [("tapped", A)]


@pytest.mark.parametrize("model", MODELS)
def test_power_cut_too_short_to_notice_does_not_leave_the_reader_deaf(modules, drive, model):
    watcher = drive(modules(ReaderSettings("r", model, "line")))
    watcher.wait_traffic("r", 2)
    watcher.rig["r"].power(True)
    watcher.rig["r"].place(make_card(A))
    assert watcher.wait_moves(1) == [("tapped", A)]


@pytest.mark.parametrize("model", MODELS)
def test_card_that_rests_through_an_outage_is_not_a_new_tap(modules, drive, model):
    watcher = drive(modules(ReaderSettings("r", model, "line")))
    watcher.rig["r"].place(make_card(A))
    watcher.wait_moves(1)
    watcher.rig["r"].power(False)
    watcher.wait_available("r", False)
    assert not watcher.states["r"].card_present
    watcher.rig["r"].power(True)
    wait_for(lambda: watcher.states["r"].card_present)
    watcher.wait_traffic("r", 20)
    assert watcher.wait_moves(1) == [("tapped", A)]


def test_dead_module_on_an_rs485_line_does_not_stop_its_neighbour(modules, drive):
    watcher = drive(
        modules(*(ReaderSettings(f"r{n}", "m102gpc", "bus", address=n) for n in (1, 2)))
    )
    watcher.rig["r1"].power(False)
    watcher.wait_available("r1", False)
    watcher.rig["r2"].tap(make_card(A))
    assert watcher.wait_moves(2) == [("tapped", A), ("removed", A)]
    assert "address 1" in watcher.states["r1"].problem
    assert watcher.states["r2"].errors.disconnects == 0


def test_last_module_of_a_dead_line_is_unavailable_before_its_own_turn(modules, drive):
    bus = [
        ReaderSettings(f"r{n}", "m102gpc", "bus", address=n, timeout_ms=1000) for n in range(1, 9)
    ]
    watcher = drive(modules(*bus))
    with watcher.rig["r1"].line.paused():
        for reader in bus:
            watcher.wait_available(reader.id, False)
        assert sum(state.errors.timeouts for state in watcher.states.values()) < len(bus)
    for reader in bus:
        watcher.wait_available(reader.id)


def test_module_that_refuses_its_mode_is_unavailable_and_logged_once(modules, drive, caplog):
    caplog.set_level(logging.INFO, "tapgate")
    watcher = drive(modules(ReaderSettings("r", "rfid2", "line")))
    watcher.rig["r"].fault(Fault.ECHO)
    watcher.wait_available("r", False)
    assert "refused command 03" in watcher.states["r"].problem
    watcher.wait_traffic("r", 6)
    watcher.rig["r"].fault(Fault.ECHO, False)
    watcher.wait_available("r")
    assert logged(caplog, "r") == ["INFO", "ERROR", "INFO"]


def test_port_is_opened_exclusively(modules, drive):
    rig = modules(ReaderSettings("r", "rfid2", "line"))
    drive(rig)
    with pytest.raises(serial.SerialException, match="exclusively"):
        serial.Serial(rig["r"].settings.port, exclusive=True)
    second = drive(rig, is_there=False)
    second.wait_available("r", False)
    assert "in use by another program" in second.states["r"].problem
