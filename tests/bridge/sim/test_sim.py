"""The simulator by itself, with no bridge: its faults, ports, baud rates and typed commands."""

import pytest
import serial

from tapgate.common.errors import TapgateError
from tapgate.readers.framing.addressed import Reply, Request
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.console import Console
from tapgate.sim.faults import Cable, Fault
from tapgate.sim.field import Field

GET_VERSION = 0x16
SET_BAUD = 0x15
CODE_FOR_115200_BAUD = b"\x07"
FRAME = Reply(0, GET_VERSION, 0, b"\x01\x01").encode()


def transmissions(*faults, is_paced=False):
    """Send FRAME 100 times, and return how each arrived: as a list of (pause, piece)."""
    cable = Cable(is_paced=is_paced, seed=1)
    cable.faults.update(faults)
    return [cable.transmit(FRAME, 19200, is_reply=True) for _ in range(100)]


def test_each_fault_of_the_cable_does_what_it_says():
    assert transmissions() == [[(0, FRAME)]] * 100
    assert transmissions(is_paced=True)[0] == [(pytest.approx(len(FRAME) * 10 / 19200), FRAME)]
    assert {len(pieces) for pieces in transmissions(Fault.LOST)} == {0, 1}
    assert {pieces[0][0] for pieces in transmissions(Fault.LATE)} == {0, 0.3}
    for (_, first_piece), (pause, second_piece) in transmissions(Fault.SPLIT):
        assert first_piece + second_piece == FRAME
        assert pause == 0.016
    noisy = [pieces[0][1] for pieces in transmissions(Fault.NOISE)]
    assert FRAME in noisy, "Some frames are intact."
    assert any(FRAME in each and each != FRAME for each in noisy), "Some follow stray bytes."
    assert any(FRAME not in each for each in noisy), "Some have a wrong bit."


def test_flickering_card_answers_every_second_search_and_a_halted_one_only_a_wake_up():
    field = Field()
    field.place(make_card("302D6303"))
    field.flickers = True
    assert [bool(field.search()) for _ in range(4)] == [True, False, True, False]
    field.halt()
    assert not bool(field.search(wake_all=False))
    assert bool(field.search(wake_all=True))


def test_module_answers_only_at_its_baud_rate_and_a_restart_resets_that_rate(modules):
    module = modules(ReaderSettings("r", "m102gpc", "line"))["r"]
    with serial.Serial(module.settings.port, 19200, timeout=1) as host:

        def answers():
            host.write(Request(0, GET_VERSION).encode())
            return host.read(len(FRAME)) == FRAME

        host.write(Request(0, SET_BAUD, CODE_FOR_115200_BAUD).encode())
        assert host.read_until(b"\x18\x03") == Reply(0, SET_BAUD, 0).encode()
        assert not answers()
        host.baudrate = 115200
        assert answers()
        module.power(True)
        assert not answers()


@pytest.mark.parametrize("port", ["/dev/ttyUSB7", "notes.txt"])
def test_simulator_refuses_to_replace_a_real_device_or_file(modules, tmp_path, port):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(TapgateError, match="real device or file"):
        modules(ReaderSettings("r", "rfid2", port))
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_typed_commands_reach_the_module(modules):
    rig = modules(ReaderSettings("front", "m102gpc", "line"))
    field = rig["front"].field
    console = Console(rig)
    console.obey("place front 04:6e:f0:ba:e1:22:80 desfire")
    assert str(field.card.uid) == "046EF0BAE12280"
    assert field.card.atqa.hex() == "4403"
    console.obey("lift")
    console.obey("fault front noise")
    console.obey("fault front lost")
    console.obey("fault front noise off")
    console.obey("power front off")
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
