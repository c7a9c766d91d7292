"""The simulator's own behaviour, seen by a plain pyserial host."""

import pytest
import serial

from tapgate.common.errors import TapgateError
from tapgate.readers.framing.addressed import Reply, Request
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.console import Console
from tapgate.sim.faults import Cable, Fault
from tapgate.sim.field import Field

FRAME = Reply(0, 0x16, 0, b"\x01\x01").encode()


def carried(*faults, is_paced=False):
    cable = Cable(is_paced=is_paced, seed=1)
    cable.faults.update(faults)
    return [cable.carry(FRAME, 19200, is_reply=True) for _ in range(100)]


def test_each_fault_of_the_cable_does_what_it_says():
    assert carried() == [[(0, FRAME)]] * 100
    assert carried(is_paced=True)[0] == [(pytest.approx(len(FRAME) * 10 / 19200), FRAME)]
    assert {len(pieces) for pieces in carried(Fault.LOST)} == {0, 1}
    assert {pieces[0][0] for pieces in carried(Fault.LATE)} == {0, 0.3}
    assert {(a[1] + b[1], b[0]) for a, b in carried(Fault.SPLIT)} == {(FRAME, 0.016)}
    noisy = [pieces[0][1] for pieces in carried(Fault.NOISE)]
    assert {(each == FRAME, FRAME in each) for each in noisy} == {
        (True, True),
        (False, True),
        (False, False),
    }


def test_flickering_card_answers_every_second_search_and_a_halted_one_only_a_wake_up():
    field = Field()
    field.place(make_card("302D6303"))
    field.flickers = True
    assert [bool(field.search()) for _ in range(4)] == [True, False, True, False]
    field.halt()
    assert not bool(field.search(wake_all=False))
    assert bool(field.search(wake_all=True))


def test_module_hears_only_its_own_rate_and_forgets_it_with_its_power(modules):
    module = modules(ReaderSettings("r", "m102gpc", "line"))["r"]
    with serial.Serial(module.settings.port, 19200, timeout=1) as host:

        def answers():
            host.write(Request(0, 0x16).encode())
            return host.read(len(FRAME)) == FRAME

        host.write(Request(0, 0x15, b"\x07").encode())
        assert host.read_until(b"\x18\x03") == Reply(0, 0x15, 0).encode()
        assert not answers()
        host.baudrate = 115200
        assert answers()
        module.power(True)
        assert not answers()


@pytest.mark.parametrize("port", ["/dev/ttyUSB7", "notes.txt"])
def test_simulator_takes_the_place_of_no_real_device_or_file(modules, tmp_path, port):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(TapgateError, match="real device or file"):
        modules(ReaderSettings("r", "rfid2", port))
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_typed_commands_reach_the_module(modules):
    rig = modules(ReaderSettings("front", "m102gpc", "line"))
    field, obey = rig["front"].field, Console(rig).obey
    obey("place front 04:6e:f0:ba:e1:22:80 desfire")
    assert str(field.card.uid) == "046EF0BAE12280"
    assert field.card.atqa.hex() == "4403"
    obey("lift")
    obey("fault front noise")
    obey("fault front lost")
    obey("fault front noise off")
    obey("power front off")
    assert field.card is None
    assert rig["front"].line.cable.faults == {"lost"}
    assert rig["front"].device.has_power is False


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("tpa front", "'tap'"),
        ("tap fornt", "'front'"),
        ("tap front 12", "not a UID"),
        ("tap front 302D6303 desfir", "'desfire'"),
        ("fault front", "noise"),
        ("power front maybe", "off, on"),
    ],
)
def test_mistyped_command_gets_advice(modules, command, advice):
    with pytest.raises(TapgateError, match=advice):
        Console(modules(ReaderSettings("front", "m102gpc", "line"))).obey(command)
