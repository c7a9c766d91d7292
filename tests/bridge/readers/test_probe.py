"""`probe` finds every simulated model and its settings, and sends only harmless commands."""

import pytest

from tapgate.readers.drivers.module_abilities import HasProbe
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2
from tapgate.readers.models import MODELS
from tapgate.readers.probe import probe
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault

AT_FACTORY_RATES = [
    ReaderSettings("r", name, "line", baud=model.factory_bauds[0])
    for name, model in MODELS.items()
    if issubclass(model.driver, HasProbe)
]
# The commands that change nothing, by the decoder with which a module would read them.
HARMLESS_COMMANDS = {
    addressed.AddressedDecoder: {addressed.Command.VERSION, addressed.Command.REQUEST},
    rfid2.RequestDecoder: {rfid2.Command.PRODUCT},
    jmy6.Jmy6Decoder: {jmy6.Command.INFORMATION},
    rc522.RequestDecoder: {rc522.Command.ANTENNA_ON},
}


@pytest.mark.parametrize(
    "reader",
    [
        *AT_FACTORY_RATES,
        ReaderSettings("r", "7941m3", "line", baud=19200),
        ReaderSettings("r", "7941m3", "line", baud=57600),
        ReaderSettings("r", "rfid2", "rfc2217://127.0.0.1:0", baud=9600),
        ReaderSettings("r", "m102gpc", "line", baud=115200, length_bytes=2),
        ReaderSettings("r", "m102gpc", "line", baud=19200, address=0x1234),
        ReaderSettings("r", "m102gpc", "socket://127.0.0.1:0"),
        ReaderSettings("r", "rfid2", "line", baud=1200),
        ReaderSettings("r", "jmy6", "line", baud=4800),
        ReaderSettings("r", "rc522_uart", "socket://127.0.0.1:0"),
    ],
    ids=lambda reader: f"{reader.model}-{reader.baud}",
)
def test_probe_finds_the_module_with_harmless_commands(modules, reader):
    module = modules(reader)["r"]
    module.place(make_card("302D6303"))
    sent = bytearray()

    def record(from_module, data):
        if not from_module:
            sent.extend(data)

    module.line.on_bytes = record
    (finding,) = probe(module.settings.port)
    assert finding.settings("r", module.settings.port) == module.settings
    for make_decoder, harmless in HARMLESS_COMMANDS.items():
        frames = make_decoder().feed(bytes(sent))
        assert {frame.command for frame in frames if hasattr(frame, "command")} <= harmless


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
