"""Each driver finds cards on its simulated module, through a real port, despite line faults."""

import itertools
from dataclasses import replace

import pytest

from tapgate.cards.card import CardType, Family
from tapgate.readers.framing import addressed
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault
from tests.support.marks import half_of_the_pairs_in_full

SHORT_UID = "302D6303"
LONG_UID = "046EF0BAE12280"
# This consists of the bytes that frame an RC522 board's replies.
AWKWARD_SHORT_UID = "7F55F755"
MOVES = ("tapped", "removed")


def reader(model, name="r", port="line", **more):
    return ReaderSettings(name, model, port, **{"away_seconds": 0.3} | more)


def record_chunks(module, *, from_module):
    """Return a list that collects the chunks that pass in one direction on a module's line."""
    chunks = []

    def record(is_from_module, data):
        if is_from_module == from_module:
            chunks.append(data)

    module.line.on_bytes = record
    return chunks


def tap_and_remove(watcher, *uids, name="r"):
    """Place and lift each card in turn, and check that each made one tap and one removal."""
    for uid in uids:
        before = len(watcher.moves)
        watcher.rig[name].place(make_card(uid))
        watcher.wait_moves(before + 1)
        watcher.rig[name].lift()
        assert watcher.wait_moves(before + 2)[before:] == [("tapped", uid), ("removed", uid)]


@pytest.mark.parametrize("port", ["line", "socket://127.0.0.1:0", "rfc2217://127.0.0.1:0"])
@pytest.mark.parametrize("model", MODELS)
def test_uid_and_type_are_the_same_on_every_model_and_port(modules, drive, model, port):
    cards = [
        ("000A6303", CardType.CLASSIC_1K),
        ("AA550203", CardType.CLASSIC_4K),
        ("04FF1002AA5503", CardType.ULTRALIGHT),
        ("04112233046677", CardType.DESFIRE),
        ("08C0FFEE", CardType.ISO14443_4),
    ]
    if not MODELS[model].reads_long_uids:
        cards = [(uid, card_type) for uid, card_type in cards if len(uid) == len(SHORT_UID)]
    watcher = drive(modules(reader(model, port=port), paced=True))
    for number, card in enumerate(cards):
        watcher.rig["r"].place(make_card(*card))
        watcher.wait_moves(2 * number + 1)
    assert [move[2:] for move in watcher.moves if move[1] == "tapped"] == cards


@pytest.mark.parametrize(("model", "fault"), half_of_the_pairs_in_full(MODELS, [None, *Fault]))
def test_resting_card_taps_once_whatever_the_line_does(modules, drive, model, fault):
    if fault is Fault.ECHO and not MODELS[model].tolerates_echo:
        fault = None  # Only RS-485 adapters echo, and these models are not used with one.
    second = LONG_UID if MODELS[model].reads_long_uids else AWKWARD_SHORT_UID
    watcher = drive(modules(reader(model, away_seconds=1), paced=True))
    module = watcher.rig["r"]
    if fault:
        module.fault(fault)
    for number, uid in enumerate([SHORT_UID, second]):
        module.place(make_card(uid))
        watcher.wait_moves(2 * number + 1)
        watcher.wait_traffic("r", 60)
    module.lift()
    assert watcher.wait_moves(4) == [(move, uid) for uid in (SHORT_UID, second) for move in MOVES]


@pytest.mark.parametrize("model", MODELS)
def test_same_card_counts_again_after_it_was_away(modules, drive, model):
    tap_and_remove(drive(modules(reader(model))), SHORT_UID, SHORT_UID, SHORT_UID, SHORT_UID)


@pytest.mark.parametrize(("repeats", "goes_on"), list(itertools.product([False, True], repeat=2)))
def test_7941m3_works_whatever_its_report_does(modules, drive, repeats, goes_on):
    rig = modules(reader("7941m3"), paced=True)
    rig["r"].device.repeats_report = repeats
    rig["r"].device.reports_after_command = goes_on
    watcher = drive(rig)
    tap_and_remove(watcher, SHORT_UID, LONG_UID, SHORT_UID, SHORT_UID)
    rig["r"].place(make_card(LONG_UID))
    watcher.wait_traffic("r", 60)
    assert watcher.wait_moves(9)[8:] == [("tapped", LONG_UID)]


def test_7941m3_is_no_longer_polled_once_its_reports_have_proved_themselves(modules, drive):
    watcher = drive(modules(reader("7941m3"), reader("m102gpc", "clock", "other")))
    tap_and_remove(watcher, SHORT_UID, LONG_UID, SHORT_UID)
    requests = record_chunks(watcher.rig["r"], from_module=False)
    watcher.wait_traffic("clock", 40)
    assert 0 < len(requests) < 15


@pytest.mark.parametrize("repeats", [False, True])
def test_listen_only_7941m3_is_sent_nothing(modules, drive, repeats):
    rig = modules(reader("7941m3", listen_only=True, away_seconds=1))
    rig["r"].device.repeats_report = repeats
    directions = set()
    rig["r"].line.on_bytes = lambda from_module, data: directions.add(from_module)
    watcher = drive(rig)
    tap_and_remove(watcher, SHORT_UID, "04112233046677")
    assert directions == {True}


def test_7941m3_with_rx_unwired_by_mistake_still_taps_and_names_the_setting(modules, drive):
    rig = modules(reader("7941m3", listen_only=True))
    watcher = drive(rig, is_there=False, listen_only=False)
    watcher.wait_available("r", False)
    assert "listen_only" in watcher.states["r"].problem
    tap_and_remove(watcher, SHORT_UID, SHORT_UID)


@pytest.mark.parametrize(
    "pair",
    [
        (reader("rfid2", "one"), reader("rfid2", "two", antenna=2)),
        (reader("m102gpc", "one", address=1), reader("m102gpc", "two", address=0x1003)),
        (reader("jmy6", "one", antenna=0), reader("jmy6", "two", antenna=3)),
    ],
    ids=["antennas", "addresses", "jmy6"],
)
@pytest.mark.parametrize("fault", [Fault.SPLIT, Fault.LATE, Fault.FLICKER])
def test_readers_on_one_port_keep_their_cards_apart(modules, drive, pair, fault):
    watcher = drive(modules(*pair, paced=True))
    for module in watcher.rig.values():
        module.fault(fault)
    watcher.rig["two"].place(make_card(LONG_UID))
    watcher.wait_moves(1)
    tap_and_remove(watcher, SHORT_UID, SHORT_UID, name="one")
    assert [move[:3] for move in watcher.moves if LONG_UID in move] == [("two", "tapped", LONG_UID)]
    assert {move[0] for move in watcher.moves if SHORT_UID in move} == {"one"}


def test_rfid2_reads_on_its_second_antenna_alone(modules, drive):
    watcher = drive(modules(reader("rfid2", antenna=2)))
    watcher.rig["r"].device.fields[1].place(make_card(LONG_UID))
    tap_and_remove(watcher, SHORT_UID)
    assert len(watcher.moves) == 2


def test_m102gpc_with_two_byte_lengths_refuses_copies_when_told(modules, drive):
    rig = modules(reader("m102gpc", length_bytes=2, refuse_copies=True))
    traffic = []
    rig["r"].line.on_bytes = lambda from_module, data: traffic.append(data)
    tap_and_remove(drive(rig), SHORT_UID, LONG_UID)
    assert addressed.Request(0, 0x46, b"\xd2", length_bytes=2).encode() in traffic


def test_m102gpc_is_found_at_either_factory_rate(modules, drive):
    tap_and_remove(drive(modules(reader("m102gpc", baud=115200)), baud=None), SHORT_UID)


def test_module_that_forgot_its_rate_is_found_at_the_factory_rate(modules, drive):
    tap_and_remove(drive(modules(reader("rfid2")), baud=9600), SHORT_UID)


def test_poll_ms_slows_the_polling(modules, drive):
    slow = replace(reader("m102gpc"), poll_ms=500)
    watcher = drive(modules(slow, reader("m102gpc", "usual", "other")))
    replies = record_chunks(watcher.rig["r"], from_module=True)
    watcher.wait_traffic("usual", 40)
    assert 0 < len(replies) < 20


FAMILIES = {
    "iso14443a": (SHORT_UID, "classic_1k"),
    "iso14443b": ("400E0BA8", "iso14443b"),
    "iso15693": ("E0040100170837C0", "iso15693"),
    "felica": ("012E34E73055AB6A", "felica"),
    "resident_id": ("2090D0E7F76F806F", "resident_id"),
}


@pytest.mark.parametrize("fault", [None, Fault.LOST, Fault.LATE, Fault.NOISE])
@pytest.mark.parametrize(("model", "count"), [("jmy6", 5), ("rfid2", 2)])
def test_resting_card_of_every_family_taps_once(modules, drive, model, count, fault):
    cards = dict(list(FAMILIES.items())[:count])
    watcher = drive(modules(reader(model, cards=tuple(map(Family, cards)), away_seconds=30)))
    if fault:
        watcher.rig["r"].fault(fault)
    for number, card in enumerate(cards.values()):
        watcher.rig["r"].place(make_card(*card))
        watcher.wait_moves(2 * number + 1)
        watcher.wait_traffic("r", 25)
    assert [move[2:] for move in watcher.moves if move[1] == "tapped"] == list(cards.values())


@pytest.mark.parametrize(
    ("model", "family"), [("jmy6", "iso14443b"), ("jmy6", "resident_id"), ("rfid2", "iso14443b")]
)
def test_active_type_b_card_is_not_taken_to_have_left(modules, drive, model, family):
    watcher = drive(modules(reader(model, cards=(Family(family),))))
    watcher.rig["r"].place(make_card(*FAMILIES[family]))
    watcher.wait_traffic("r", 100)
    assert [move[1] for move in watcher.moves] == ["tapped"]


@pytest.mark.parametrize("model", ["jmy6", "rfid2"])
def test_only_the_chosen_families_are_looked_for(modules, drive, model):
    watcher = drive(modules(reader(model, cards=(Family.ISO14443B,))))
    for family in ("iso14443a", "iso15693", "resident_id", "iso14443b"):
        watcher.rig["r"].place(make_card(*FAMILIES[family]))
        watcher.wait_traffic("r", 20)
    assert watcher.wait_moves(1) == [("tapped", "400E0BA8")]


@pytest.mark.parametrize("has_head", [True, False])
@pytest.mark.parametrize("fails_with_value", [True, False])
def test_rc522_reads_uids_made_of_its_framing_bytes(modules, drive, has_head, fails_with_value):
    rig = modules(reader("rc522_uart"), paced=True)
    rig["r"].device.sends_head = has_head
    rig["r"].device.fails_with_value = fails_with_value
    rig["r"].fault(Fault.SPLIT)
    tap_and_remove(drive(rig), "7F7F7F7F", "55555555", "F7F7F7F7", "7F55F755", "557FAAF7")


def test_rc522_reports_no_uid_that_noise_has_changed(modules, drive):
    watcher = drive(modules(reader("rc522_uart", poll_ms=10, away_seconds=30)))
    answer = watcher.rig["r"].device.answer
    replies = itertools.count()

    def flip_a_bit_in_every_third_uid(request):
        reply = bytearray(answer(request))
        if len(reply) == 6 and (number := next(replies)) % 3 == 0:
            reply[1 + number % 4] ^= 1 << number % 7
        return bytes(reply)

    watcher.rig["r"].device.answer = flip_a_bit_in_every_third_uid
    watcher.rig["r"].place(make_card(SHORT_UID))
    watcher.wait_traffic("r", 300)
    assert watcher.moves == [("r", "tapped", SHORT_UID, "classic_1k")]


def test_rc522_ignores_a_long_uid_and_says_why(modules, drive, caplog):
    watcher = drive(modules(reader("rc522_uart")))
    watcher.rig["r"].place(make_card(LONG_UID))
    watcher.wait_traffic("r", 20)
    tap_and_remove(watcher, SHORT_UID)
    assert len(watcher.moves) == 2
    assert caplog.text.count("seven-byte UID") == 1


def test_rc522_on_a_line_that_echoes_is_unavailable(modules, drive):
    watcher = drive(modules(reader("rc522_uart"), paced=True))
    watcher.rig["r"].fault(Fault.ECHO)
    watcher.wait_available("r", False)
    assert watcher.moves == []


def test_antenna_that_a_jmy6_refuses_is_named(modules, drive):
    watcher = drive(modules(reader("jmy6")), is_there=False, antenna=7)
    watcher.wait_available("r", False)
    assert "`antenna` of r" in watcher.states["r"].problem
    assert watcher.states["r"].errors.disconnects == 0
