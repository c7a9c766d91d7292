"""Every command of every vendor's manual works, from a driver's method to its simulator.

The commands go through a real port. A step inside `section(...)` must send, byte for byte, the
request that is printed in that section of the manual.
"""

import contextlib

import pytest

from tapgate.cards.card import Family
from tapgate.cards.classic import FACTORY_KEY, ClassicKey, KeyType
from tapgate.cards.iso15693 import SystemInformation
from tapgate.readers import maintenance
from tapgate.readers.errors import RefusedError
from tapgate.readers.framing import addressed
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.support.manuals import ROWS, printed

TYPE_A = Family.ISO14443A
KEY = ClassicKey(KeyType.A, FACTORY_KEY)
CHALLENGE = bytes.fromhex("0084000008")
ELEVENS = b"\x11" * 16


class Bench:
    """A driver on a simulated module, with a record of their requests and replies."""

    def __init__(self, stack, module):
        self.module = module
        self.device = module.device
        self.requests = []
        self.replies = []
        answer = self.device.answer

        def record(request):
            self.requests.append(request)
            self.replies.append(answer(request))
            return self.replies[-1]

        self.device.answer = record
        self.port, self.driver = stack.enter_context(maintenance._open_module(module.settings))

    def hold(self, *uid_and_type):
        """Place a new card, select it as `self.found`, and return the simulated card."""
        is_resident_id = "resident_id" in uid_and_type
        card = make_card(*uid_and_type)
        self.module.place(card)
        self.found = self.driver.select(Family.RESIDENT_ID if is_resident_id else card.family)
        assert self.found.uid == card.uid
        return card

    @contextlib.contextmanager
    def section(self, number, reply=True):
        """Check that the block sends the section's request, and with `reply` gets its reply."""
        model = self.module.settings.model
        before = len(self.requests)
        yield
        sent = [request.encode() for request in self.requests[before:]]
        assert printed(model, number, "request") in sent
        is_printed = any(
            (row["model"], row["section"], row["direction"], row["check"])
            == (model, number, "reply", "ok")
            for row in ROWS
        )
        if reply and is_printed:
            assert printed(model, number, "reply") in self.replies[before:]

    def check_all_were_sent(self):
        """Check that the test has used every command in the model's row and in its simulator."""
        commands = MODELS[self.module.settings.model].commands
        assert commands
        sent = {request.command for request in self.requests}
        assert set(commands) - sent == set()
        assert set(self.device.handlers) - sent == set()


@pytest.fixture
def bench(modules, stack):
    return lambda model: Bench(
        stack, modules(ReaderSettings("r", model, "line", timeout_ms=1000))["r"]
    )


def use_classic(bench, uid="420BC208"):
    driver, card = bench.driver, bench.hold(uid, "classic_4k")
    driver.authenticate(bench.found, 8, KEY)
    driver.write_blocks(8, bytes(range(48)))
    assert driver.read_blocks(range(8, 12))[:48] == card.memory[128:176] == bytes(range(48))
    driver.write_blocks(8, ELEVENS)
    assert driver.read_blocks(range(8, 10)) == ELEVENS + bytes(range(16, 32))
    driver.create_value(9, 100)
    driver.increment(9, 30)
    driver.decrement(9, 150)
    driver.copy_value(9, 10)
    assert driver.read_value(10) == -20
    assert driver.read_block(10) == card.block(9)
    with pytest.raises(RefusedError):
        driver.read_value(8)
    driver.select(TYPE_A)
    driver.authenticate(bench.found, 240, KEY)
    driver.write_blocks(240, bytes(range(240)))
    assert driver.read_blocks(range(240, 255)) == bytes(range(240))
    driver.halt()
    with pytest.raises(RefusedError):
        driver.read_block(240)
    assert driver.select(TYPE_A) == bench.found
    return card


def use_tag_and_smart_card(bench):
    driver = bench.driver
    bench.hold("044A3C729A3D80")
    driver.write_page(7, b"abcd")
    assert driver.read_pages(6) == bytes(4) + b"abcd" + bytes(8)
    card = bench.hold("042A5D7ACE2280", "desfire")
    assert driver.activate(bench.found) == card.ats
    assert driver.exchange(CHALLENGE)[8:] == b"\x90\x00"
    assert driver.select(TYPE_A) is None
    driver.deselect()
    assert driver.select(TYPE_A) == bench.found


def use_stored_key(bench, slot):
    card = bench.hold("420BC208")
    card.put(4 * slot + 3, b"secret")
    bench.driver.store_key(slot, b"secret")
    bench.driver.authenticate(bench.found, 4 * slot, ClassicKey(KeyType.A, slot=slot))
    assert bench.driver.read_block(4 * slot + 1) == bytes(16)


def use_sam(bench):
    assert bench.driver.reset_sam(1, 9600) == bench.device.sams[1].atr
    bench.driver.change_sam_baud(1, 55800)
    assert bench.device.sams[1].baud == 55800
    assert bench.driver.exchange_with_sam(1, CHALLENGE)[8:] == b"\x90\x00"


def use_every_rate(bench):
    for baud in bench.driver.BAUD_CODES:
        bench.driver.set_baud(baud)
        assert bench.device.baud == baud
        bench.port.change_baud(baud)


def test_7941m3_carries_out_every_command_of_its_manual(bench):
    bench = bench("7941m3")
    bench.device.reports_after_command = False
    with bench.section("8.1"):
        bench.driver.use_type_a()
    with bench.section("8.22"):
        bench.driver.set_led("led", {"led": True})
    use_classic(bench)
    with bench.section("8.3"):
        use_tag_and_smart_card(bench)
    with bench.section("8.20"):
        use_every_rate(bench)
    assert len(bench.device.handlers) == 21  # Its manual counts 22, with 4B twice.
    assert set(MODELS["7941m3"].commands) == set(bench.device.handlers)
    bench.check_all_were_sent()


def test_m102gpc_carries_out_every_command_of_its_manual(bench):
    bench = bench("m102gpc")
    driver, section = bench.driver, bench.section
    with section("5.1.5"), section("5.1.6"), section("5.1.8"):
        identity = driver.identity()
    assert identity == {"firmware": "1.1", "serial_number": "1603241455400101", "address": 0}
    for number, step in [
        ("5.1.2", driver.use_type_a),
        ("5.1.3", lambda: driver.switch_field(False)),
        ("5.1.4", lambda: driver.set_led("led2", {"led2": False})),
        ("5.1.9", lambda: driver.beep(170)),
    ]:
        with section(number):
            step()
    driver.restart()
    driver.limit_command_time(500)
    with section("5.2.1"), section("5.2.2"):
        bench.hold("420BC208")
    for number, step in [
        ("5.2.3", lambda: driver.select_classic(bench.found)),
        ("5.2.4", lambda: driver.authenticate(bench.found, 0, KEY)),
        ("5.2.5", lambda: driver.read_block(0)),
        ("5.2.7", lambda: driver.write_block(1, ELEVENS)),
        ("5.2.9", lambda: driver.create_value(1, 100)),
        ("5.2.10", lambda: driver.increment(1, 100)),
        ("5.2.11", lambda: driver.decrement(1, 50)),
        ("5.2.12", lambda: driver.read_value(1)),
        ("5.2.13", lambda: driver.copy_value(1, 2)),
        ("5.2.14", lambda: driver.copy_value(1, 2)),
        ("5.2.16", lambda: driver.store_key(0, FACTORY_KEY)),
        ("5.2.17", lambda: driver.authenticate(bench.found, 0, ClassicKey(KeyType.A, slot=0))),
    ]:
        with section(number):
            step()
    with section("5.2.6", reply=False):
        driver.read_blocks(range(3))
    with section("5.2.8"), section("5.2.15"):
        driver.authenticate(bench.found, 8, KEY)
        driver.write_blocks(8, bytes(48))
        driver.halt()
    use_classic(bench)
    use_stored_key(bench, 9)
    use_tag_and_smart_card(bench)
    use_ntag(bench)
    card = bench.hold("042A5D7ACE2280", "desfire")
    with section("5.4.1", reply=False):
        driver.activate(bench.found)
    driver.change_rate(424)
    assert card.kilobits == 424
    with section("5.6.2", reply=False), section("5.6.3"), section("5.6.4", reply=False):
        assert driver.reset_sam(0, 9600) == driver.reset_only_sam(9600)
    assert (
        len(driver.exchange_with_sam(0, CHALLENGE) + driver.exchange_with_only_sam(CHALLENGE)) == 20
    )
    with section("5.1.1"):
        use_every_rate(bench)
    with section("5.1.7"):
        driver.set_address(0x1234)
    bench.check_all_were_sent()


def use_ntag(bench):
    driver, section = bench.driver, bench.section
    bench.hold("046EF0BAE12280")
    with section("5.3.2"), section("5.3.4"):
        driver.select_ultralight(bench.found.atqa)
        driver.write_page(4, ELEVENS[:4])
    tag = bench.hold("044A3C729A3D80")
    tag.signature = addressed.AddressedDecoder().feed(printed("m102gpc", "5.5.9", "reply"))[0].data
    driver.write_page(44, bytes.fromhex("12340000"))
    driver.write_page(42, bytes.fromhex("10050000"))
    with section("5.5.5", reply=False), section("5.5.6"), section("5.5.7"), section("5.5.9"):
        assert driver.fast_read(range(15))[:16].hex() == "044a3cfa729a3d8055480000e1101200"
        driver.tag_version()
        driver.give_password(b"\xff" * 4)
        driver.read_signature()
    tag.counter = 20
    with section("5.5.8"):
        assert driver.read_counter() == 20
    driver.select_sector(0)


def test_rfid2_carries_out_every_command_of_its_manual(bench):
    bench = bench("rfid2")
    driver, device = bench.driver, bench.device
    with bench.section("6.1.1"), bench.section("6.1.2"):
        assert driver.identity() == {
            "product": "RFID2SIM",
            "firmware": "1.0",
            "serial_number": "00000001",
        }
    use_classic(bench)
    use_stored_key(bench, 15)
    use_tag_and_smart_card(bench)
    use_sam(bench)
    driver.use_family(Family.ISO14443B)
    bench.hold("400E0BA8", "iso14443b")
    assert driver.activate(bench.found).hex() == "50400e0ba8544622080080a1"
    assert driver.exchange(CHALLENGE)[8:] == b"\x90\x00"
    driver.halt_b(bench.found)
    driver.allow_several_cards(False)
    assert not device.allows_several_cards
    driver.set_search_interval(50)
    driver.beep(10)
    driver.go_idle()
    assert device.is_idle is True
    assert bench.module.field.is_on is False
    driver.set_led("red", {"red": True, "green": False, "blue": True})
    assert device.is_idle is False
    assert list(device.leds.values()) == [True, False, True]
    driver.restart()
    assert not any(device.leds.values())
    blocks = []
    driver.download_firmware(bytes(range(200)), lambda: blocks.append(len(device.firmware)))
    assert device.firmware == bytes(range(200)) + bytes(56)
    assert blocks == [128, 256]
    use_every_rate(bench)
    bench.check_all_were_sent()


def test_jmy6_carries_out_every_command_of_its_manual(bench):
    bench = bench("jmy6")
    driver, section = bench.driver, bench.section
    with section("3.3.1"), section("3.3.2"), section("3.3.3"):
        about = driver.identity()
        driver.switch_field(True)
        driver.use_antenna(1)
    assert about == {"product": "JMY613C", "firmware": "V2.40", "firmware_date": "20150122"}
    with section("3.5.1", reply=False):
        bench.hold("420BC208")
    for number, step in [
        ("3.6.3", lambda: driver.authenticate(bench.found, 1, KEY)),
        ("3.6.4", lambda: (driver.create_value(1, 1), driver.read_block(1))),
        ("3.6.6", lambda: driver.create_value(1, 0x12345678)),
        ("3.6.7", lambda: driver.read_value(1)),
        ("3.6.8", lambda: driver.increment(1, 1)),
        ("3.6.9", lambda: driver.decrement(1, 1)),
        ("3.6.10", lambda: driver.copy_value(1, 2)),
        ("3.5.2", driver.halt),
        ("3.7.3", lambda: (bench.hold("044A3C729A3D80"), driver.read_pages(8))),
        ("3.7.4", lambda: driver.write_page(8, b"\x88" * 4)),
        ("3.5.5", lambda: bench.hold("400E0BA8", "iso14443b")),
        ("3.8.1", lambda: driver.reset_sam(1, 9600)),
        ("3.8.2", lambda: driver.change_sam_baud(1, 9600)),
    ]:
        with section(number):
            step()
    with section("3.8.3", reply=False):
        driver.exchange_with_sam(1, bytes.fromhex("00A40000023F00"))
    with section("3.5.3", reply=False):
        assert driver.activate_only_card()[0] == bench.found
    card = bench.hold("32410021", "iso14443_4")
    assert driver.activate_only_card() == (bench.found, card.ats)
    use_classic(bench)
    use_stored_key(bench, 12)
    with section("3.5.4", reply=False), section("3.5.6", reply=False):
        use_tag_and_smart_card(bench)
    use_sam(bench)
    use_resident_id(bench)
    use_iso15693(bench)
    bench.hold("012E34E73055AB6A", "felica")
    assert printed("jmy6", "3.10.1", "reply") == bench.replies[-1]
    with section("3.2.8", reply=False):
        use_every_rate(bench)
    bench.check_all_were_sent()


def use_resident_id(bench):
    driver, section = bench.driver, bench.section
    with section("3.2.2"), section("3.2.3"), section("3.2.4"):
        driver.reset_samv()
        driver.check_samv()
        assert driver.samv_number() == "05.03-20131107-0001560479-2032889062"
    with section("3.4.1"), section("3.4.3"):
        card = bench.hold("2090D0E7F76F806F", "resident_id")
    with section("3.4.2", reply=False):
        assert driver.exchange_with_resident_id(CHALLENGE)[8:] == b"\x90\x00"
    driver.reset_cards()
    with section("3.2.5"), section("3.2.6"), section("3.2.7"):
        assert driver.read_personal_record() == card.record


def use_iso15693(bench):
    driver, section = bench.driver, bench.section
    with section("3.9.1"), section("3.9.3"):
        tag = bench.hold("E0040100170837C0")
        assert driver.system_information() == SystemInformation(0, 0, 28, 4, 1)
    with section("3.9.2"), section("3.9.4"):
        driver.stay_quiet()
        assert driver.inventory() is None
        driver.reset_to_ready(tag.uid)
    with section("3.9.5"), section("3.9.7"), section("3.9.12"):
        driver.write_vicinity_blocks(8, b"abcdefgh")
        assert driver.read_vicinity_blocks(range(28))[32:40] == b"abcdefgh"
        driver.lock_block(27)
        assert driver.locked_blocks(range(28)) == [27]
    with section("3.9.8"), section("3.9.9"), section("3.9.10"), section("3.9.11"):
        driver.write_afi(0x22)
        driver.lock_afi()
        driver.write_dsfid(0x23)
        driver.lock_dsfid()
    assert tag.settings == {"afi": 0x22, "dsfid": 0x23}
    assert tag.locked == {27, "afi", "dsfid"}
    assert driver.inventory(afi=0x21) is None
    assert driver.inventory(afi=0x22) == bench.found


@pytest.mark.parametrize("has_head", [True, False])
@pytest.mark.parametrize("halt_leaves_mode", [True, False])
def test_rc522_carries_out_every_command_of_its_manual(bench, has_head, halt_leaves_mode):
    bench = bench("rc522_uart")
    bench.device.sends_head = has_head
    bench.device.halt_leaves_mode = halt_leaves_mode
    use_classic(bench, "7F55F755")
    for framing_bytes in (b"\x7f" * 16, b"\x55" * 16, b"\xf7" * 16, b"\x7f\x55" + b"\xf7" * 14):
        bench.driver.authenticate(bench.found, 4, KEY)
        bench.driver.write_block(4, framing_bytes)
        assert bench.driver.read_block(4) == framing_bytes
    assert bench.requests[-1].encode().hex() == "7f0704f7"
    bench.driver.switch_field(False)
    assert bench.driver.select(TYPE_A) is None
    bench.driver.restart()
    assert bench.driver.select(TYPE_A) == bench.found
    bench.check_all_were_sent()
