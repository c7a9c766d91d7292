import pytest

from tapgate.readers.framing import addressed, jmy6, rc522, rfid2
from tapgate.readers.probe import probe, stable_name
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault


@pytest.mark.parametrize(
    "reader",
    [
        ReaderSettings("r", "7941m3", "line", baud=19200),
        ReaderSettings("r", "7941m3", "line", baud=57600),
        ReaderSettings("r", "rfid2", "line", baud=115200),
        ReaderSettings("r", "rfid2", "rfc2217://127.0.0.1:0", baud=9600),
        ReaderSettings("r", "m102gpc", "line", baud=115200, length_bytes=2),
        ReaderSettings("r", "m102gpc", "line", baud=19200, address=0x1234),
        ReaderSettings("r", "m102gpc", "socket://127.0.0.1:0"),
        ReaderSettings("r", "rfid2", "line", baud=1200),
        ReaderSettings("r", "jmy6", "line", baud=115200),
        ReaderSettings("r", "jmy6", "line", baud=4800),
        ReaderSettings("r", "rc522_uart", "line", baud=115200),
        ReaderSettings("r", "rc522_uart", "socket://127.0.0.1:0"),
    ],
    ids=lambda reader: f"{reader.model}-{reader.baud}",
)
def test_probe_finds_the_module_with_harmless_commands(modules, reader):
    module = modules(reader)["r"]
    module.place(make_card("302D6303"))
    sent = []
    module.line.on_bytes = lambda from_module, data: sent.extend([data] * (not from_module))
    (finding,) = probe(module.settings.port)
    assert finding.settings("r", module.settings.port) == module.settings
    # However a module of any framing would read what was sent, it is one of these commands.
    for decoder, harmless in [
        (addressed.AddressedDecoder(), {0x16, 0x46}),
        (rfid2.RequestDecoder(), {0x01}),
        (jmy6.Jmy6Decoder(), {0xFA10}),
        (rc522.RequestDecoder(), {0x01}),
    ]:
        assert {getattr(frame, "command", None) for frame in decoder.feed(b"".join(sent))} <= {
            None,
            *harmless,
        }


def test_probe_finds_each_address_on_a_line_that_echoes(modules):
    rig = modules(*(ReaderSettings(f"r{n}", "m102gpc", "bus", address=n) for n in (1, 7, 300)))
    rig["r1"].fault(Fault.ECHO)
    assert [each.address for each in probe(rig["r1"].settings.port, [300])] == [1, 7, 300]


def test_probe_hears_a_7941m3_that_cannot_answer(modules):
    module = modules(ReaderSettings("r", "7941m3", "line", listen_only=True))["r"]
    assert probe(module.settings.port) == []
    module.device.repeats_report = True
    module.place(make_card("302D6303"))
    (finding,) = probe(module.settings.port, listen_seconds=30)
    assert finding.model == "7941m3"
    assert finding.listen_only is True


def test_name_that_survives_replugging_is_preferred(tmp_path):
    (tmp_path / "by-id").mkdir()
    for number in (0, 1):
        (tmp_path / f"ttyUSB{number}").touch()
    (tmp_path / "by-id/usb-CH340").symlink_to("../ttyUSB1")
    names = [stable_name(str(tmp_path / f"ttyUSB{n}"), tmp_path / "by-id") for n in (0, 1)]
    assert names == [str(tmp_path / "ttyUSB0"), str(tmp_path / "by-id/usb-CH340")]


@pytest.mark.parametrize(
    ("ids", "typed", "chosen"),
    [
        ({"usb-A": 0, "usb-B": 1}, "ttyUSB1", "by-id/usb-B"),
        ({"usb-A": 0, "usb-B": 1}, "by-path/socket1", "by-path/socket1"),
        ({"usb-CH340": 1}, "ttyUSB0", "by-path/socket0"),
        ({"usb-CH340": 1}, "ttyUSB1", "by-path/socket1"),
        ({"usb-CH340": 1}, "by-id/usb-CH340", "by-path/socket1"),
    ],
)
def test_adapters_that_share_an_id_are_named_by_their_sockets(tmp_path, ids, typed, chosen):
    (tmp_path / "by-id").mkdir()
    (tmp_path / "by-path").mkdir()
    for number in (0, 1):
        (tmp_path / f"ttyUSB{number}").touch()
        (tmp_path / f"by-path/socket{number}").symlink_to(f"../ttyUSB{number}")
    for name, number in ids.items():
        (tmp_path / "by-id" / name).symlink_to(f"../ttyUSB{number}")
    assert stable_name(str(tmp_path / typed), tmp_path / "by-id") == str(tmp_path / chosen)
