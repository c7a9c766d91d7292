"""Requests that read, write, rekey, dump and restore MIFARE Classic cards, sent over MQTT."""

import pytest

from tapgate.cards.card import Family
from tapgate.readers.framing import jmy6
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault
from tests.support.desk import KEY_A, KEY_B, KEYS, MODELS, UID
from tests.support.waiting import wait_for

DATA = bytes.fromhex("02 03 10 7F F7 55 AA 96 69 00 FF 01 AA 55 7F 55")
# A trailer with which key A reads the data blocks, and key B writes them and the trailer.
LOCKED = bytes.fromhex(f"{KEY_A} 78778869 {KEY_B}")


@pytest.mark.parametrize("model", MODELS)
def test_blocks_sectors_and_runs_are_written_and_read_with_either_key(desk, model):
    desk = desk(model)
    card = desk.place(kind="classic_4k")
    card.put(11, LOCKED)
    assert desk.ok("card/write", block=1, data=DATA.hex(" ")) == {
        "uid": UID,
        "data": DATA.hex().upper(),
    }
    desk.ok("card/write", block=8, data=(DATA * 3).hex(), key="office")
    desk.ok("card/write", block=128, data=bytes(range(240)).hex())
    assert card.block(1) == DATA
    assert card.block(10) == DATA
    assert card.block(142) == bytes(range(224, 240))
    assert desk.ok("card/read", block=1) == {"uid": UID, "data": DATA.hex().upper()}
    for key in ({"key": "office"}, {"key": "only_a"}, {"key": "office", "key_type": "b"}):
        assert desk.ok("card/read", sector=2, **key)["data"][:96] == DATA.hex().upper() * 3
    run = bytes.fromhex(desk.ok("card/read", block=126, count=18)["data"])
    assert run[32:272] == bytes(range(240))
    assert run[16:32].hex() == run[272:].hex() == "000000000000ff078069000000000000"
    assert desk.error_code("card/read", block=8) == "auth_failed"
    assert desk.error_code("card/write", block=8, data="00" * 16, key="only_a") == "auth_failed"
    assert (
        desk.error_code("card/write", block=8, data="00" * 16, key="office", key_type="a")
        == "auth_failed"
    )
    assert card.block(8) == DATA
    assert desk.ok("card/read", block=1)["uid"] == UID
    assert [event["uid"] for event in desk.events("card_tapped")] == [UID]


@pytest.mark.parametrize("fault", [Fault.LOST, Fault.LATE, Fault.FLICKER, Fault.SPLIT])
@pytest.mark.parametrize("model", MODELS)
def test_write_succeeds_on_a_faulty_line(desk, model, fault):
    desk = desk(model, paced=True, away_seconds=30)
    card = desk.place()
    desk.reader.fault(fault)
    for block in (1, 2):
        assert desk.ok("card/write", block=block, data=DATA.hex(), key="blank")["uid"] == UID
    assert card.block(1) == card.block(2) == DATA
    assert len(desk.events("card_tapped")) == 1


def test_dangerous_writes_are_refused_before_the_card_is_touched(desk):
    desk = desk("jmy6")
    card = desk.place()
    before = bytes(card.memory)
    inconsistent = f"{KEY_A}FF078169{KEY_B}"
    for block, data, force in [
        (0, DATA.hex(), False),
        (11, LOCKED.hex(), False),
        (10, (DATA + LOCKED).hex(), False),
        (11, inconsistent, True),
        (4, DATA.hex(), True),
        (5, DATA.hex(), True),
        (7, LOCKED.hex(), True),
        (2, (DATA + LOCKED + DATA).hex(), True),
    ]:
        assert (
            desk.error_code("card/write", block=block, data=data, force=force) == "protected_block"
        )
    keys = {"sector": 2, "new_key": "office"}
    assert desk.error_code("card/set_keys", **keys) == "protected_block"
    assert (
        desk.error_code("card/set_keys", **keys, access="FF0781", force=True) == "protected_block"
    )
    assert desk.error_code("card/set_keys", **keys | {"sector": 1}, force=True) == "protected_block"
    read_only = {"sector": 1, "new_key": "blank", "access": "0F078F", "force": True}
    assert desk.error_code("card/set_keys", **read_only) == "protected_block"
    assert desk.error_code("card/write", block=1, data=DATA.hex(), uid="01020304") == "wrong_card"
    assert card.memory == before
    assert desk.error_code("card/write", block=0, data=DATA.hex(), force=True) == "auth_failed"
    desk.ok("card/write", block=6, data=DATA.hex(), uid="30:2d:63:03")


def test_requests_that_change_cards_are_refused_unless_the_config_allows_them(desk):
    desk = desk("m102gpc", allow_writes=False)
    card = desk.place()
    before = bytes(card.memory)
    for verb, arguments in {
        "card/write": {"block": 1, "data": DATA.hex()},
        "card/set_keys": {"sector": 2, "new_key": "office", "force": True},
        "card/restore": {"data": "11" * 1024},
        "card/write_pages": {"page": 4, "data": "11223344"},
        "card/write_ndef": {"text": "hi"},
        "card/set_password": {"new_key": "tag", "force": True},
        "card/apdu": {"apdus": ["00"]},
        "sam/reset": {"slot": 0},
        "sam/apdu": {"slot": 0, "apdus": ["00"]},
        "reader/antenna": {"on": False},
        "reader/restart": {},
        "reader/store_key": {"key": "office", "slot": 1},
    }.items():
        error = desk.refusal(verb, **arguments)
        assert error["code"] == "unauthorized"
        assert "allow_" in error["message"]
    assert card.memory == before
    assert desk.ok("card/read", block=1)["data"] == "00" * 16


def test_invalid_requests_get_an_error_that_names_the_mistake(desk):
    desk = desk("rc522_uart")
    assert desk.error_code("card/read", block=1) == "no_card"
    desk.place()
    for verb, arguments, code, words in [
        ("card/read", {}, "invalid_request", "`sector`"),
        ("card/read", {"block": 1, "sector": 1}, "invalid_request", "`sector`"),
        ("card/read", {"block": 255, "count": 2}, "invalid_request", "past block 255"),
        ("card/read", {"block": 64}, "auth_failed", "no such sector"),
        ("card/read", {"block": 1, "key": "ofice"}, "not_found", "'office'"),
        ("card/read", {"block": 1, "key": "tag"}, "invalid_request", "no `a` or `b`"),
        ("card/read", {"block": 1, "key": "only_a", "key_type": "b"}, "invalid_request", "no `b`"),
        ("card/read", {"block": 1, "uid": "12"}, "invalid_request", "not a UID"),
        ("card/write", {"block": 1, "data": "0102"}, "invalid_request", "not 2 bytes"),
        ("card/write", {"block": 1, "data": 12}, "invalid_request", "hex digits"),
        ("card/read_pages", {"page": 4}, "unsupported", "Ultralight"),
        ("card/read", {"block": 1, "expires": "2020-01-01T00:00:00Z"}, "expired", "clock"),
        ("card/read", {"block": 1, "expires": "2999-01-01T00:00"}, "invalid_request", "zone"),
    ]:
        error = desk.refusal(verb, **arguments)
        assert error["code"] == code, error
        assert words in error["message"], error
    assert desk.ok("card/read", block=1, expires="2999-01-01T00:00:00+08:00")


def test_write_that_the_card_does_not_keep_is_an_error(desk):
    desk = desk("m102gpc")
    card = desk.place()

    def erase_the_block_after_each_command(request, answer):
        reply = answer()
        card.put(1, bytes(16))
        return reply

    desk.intercept_replies(erase_the_block_after_each_command)
    assert desk.error_code("card/write", block=1, data=DATA.hex()) == "card_error"


def test_torn_write_fails_and_does_not_wait_for_another_card(desk):
    desk = desk("m102gpc")
    desk.place().tears = True
    error = desk.refusal("card/write", block=1, data=DATA.hex(), wait=600)
    assert error["code"] == "no_card"
    assert "changed in part" in error["message"]
    assert error["may_have_written"] is True


@pytest.mark.parametrize("loses_reply", [False, True])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.process
def test_keys_are_set_by_name_and_appear_in_no_message_log_or_trace(
    desk, model, loses_reply, tmp_path
):
    desk = desk(model, trace=tmp_path / "trace")
    card = desk.place()

    def lose_the_reply_to_the_write(request, answer):
        before = card.block(11)
        reply = answer()
        return None if loses_reply and card.block(11) != before else reply

    desk.intercept_replies(lose_the_reply_to_the_write)
    desk.ok("card/set_keys", sector=2, new_key="office", access="787788", force=True)
    desk.ok("card/set_keys", sector=3, new_key="office", force=True)
    assert card.block(11) == LOCKED
    assert card.block(15).hex().upper() == f"{KEY_A}FF078069{KEY_B}"
    assert (
        desk.error_code("card/set_keys", sector=2, key="only_a", new_key="factory", force=True)
        == "auth_failed"
    )
    assert (
        desk.ok("card/read", block=15, key="only_a")["data"] == "000000000000FF078069000000000000"
    )
    assert desk.ok("card/dump")["keys"][2:4] == [{"a": "office", "b": "office"}] * 2
    assert desk.error_code("card/read", block=1, key=KEY_A.lower()) == "not_found"
    desk.stop()
    published = [
        each.payload.decode() for each in desk.mqtt.received if "request/" not in each.topic
    ]
    everything = "".join([*published, desk.bridge.log, (tmp_path / "trace").read_text()]).upper()
    assert [key for key in (KEY_A, KEY_B) if key in everything] == []


@pytest.mark.parametrize("model", ["rfid2", "m102gpc", "jmy6"])
def test_key_stored_in_the_module_opens_its_sector(desk, model):
    desk = desk(model, config={"keys": KEYS | {"vault": {"a": {"slot": 2}}}})
    desk.place().put(11, LOCKED)
    assert desk.error_code("card/read", block=8, key="vault") == "auth_failed"
    desk.ok("reader/store_key", key="office", slot=2)
    sent = []

    def record(request, answer):
        sent.append(request.data)
        return answer()

    desk.intercept_replies(record)
    assert desk.ok("card/read", block=8, key="vault")["data"] == "00" * 16
    assert bytes.fromhex(KEY_A) not in b"".join(sent)
    wrong_sector = "unsupported" if model == "m102gpc" else "auth_failed"
    assert desk.error_code("card/read", block=12, key="vault") == wrong_sector
    assert desk.error_code("reader/store_key", key="vault", slot=3) == "invalid_request"


@pytest.mark.parametrize(
    ("model", "kind", "size"),
    [
        ("7941m3", "classic_4k", 4096),
        ("rfid2", "classic_mini", 320),
        ("m102gpc", "classic_1k", 1024),
        ("jmy6", "classic_4k", 4096),
        ("rc522_uart", "classic_1k", 1024),
    ],
)
def test_dump_equals_the_card_s_memory_and_restores_to_another_card(
    desk, tmp_path, model, kind, size
):
    desk, file = desk(model), tmp_path / "card.mfd"
    card = desk.place(kind=kind)
    for block in (1, 4, 8, size // 16 - 2):
        card.put(block, DATA)
    card.put(11, LOCKED)
    assert desk.command("card", "dump", model, file).returncode == 0
    assert file.read_bytes() == card.memory
    assert file.stat().st_mode & 0o777 == 0o600
    assert "exists" in desk.command("card", "dump", model, file).stderr
    copy = desk.place("01020304", kind)
    assert "blocks 0, 4" in desk.command("card", "restore", model, file).stdout
    assert copy.block(8) == DATA
    assert copy.block(4) == bytes(16)
    assert copy.block(11)[:6] == b"\xff" * 6
    assert desk.command("card", "restore", model, file, "--force").returncode == 0
    assert [n for n in range(size // 16) if copy.block(n) != card.block(n)] == [0, 4]
    assert (
        KEY_A.lower() not in "".join(each.payload.decode() for each in desk.mqtt.received).lower()
    )
    assert [event["uid"] for event in desk.events("card_tapped")] == [UID, "01020304"]


def test_dump_says_what_it_could_not_read_and_restore_then_writes_nothing(desk, tmp_path):
    desk, file = desk("m102gpc"), tmp_path / "card.mfd"
    card = desk.place()
    card.put(63, b"secret")
    dumped = desk.command("card", "dump", "m102gpc", file)
    assert dumped.returncode == 1
    assert "blocks 60, 61, 62, 63" in dumped.stderr
    file.write_bytes(file.read_bytes()[:16] + DATA + file.read_bytes()[32:])
    assert "auth_failed" in desk.command("card", "restore", "m102gpc", file).stderr
    assert "sector 15" in desk.command("card", "restore", "m102gpc", file, "--force").stderr
    assert card.block(1) == bytes(16)
    file.write_bytes(b"+Sector: 0\n")
    assert "not an .mfd" in desk.command("card", "restore", "m102gpc", file).stderr


@pytest.mark.parametrize(
    ("model", "setting"), [("m102gpc", "address"), ("rfid2", "antenna"), ("jmy6", "antenna")]
)
def test_other_reader_on_the_line_reports_a_tap_during_a_dump(desk, model, setting):
    pair = [ReaderSettings(f"r{n}", model, "line", poll_ms=10, **{setting: n}) for n in (1, 2)]
    desk = desk(*pair, paced=True)
    card, other = desk.place(kind="classic_4k"), desk.rig["r2"]
    card.put(250, DATA)
    read = card.read

    def read_and_tap_the_other_reader(block):
        if block == 20:
            other.field.place(make_card("01020304"))
        return read(block)

    card.read = read_and_tap_the_other_reader
    dump = wait_for(desk.send("card/dump"))["data"]
    assert dump["unread"] == []
    assert bytes.fromhex(dump["data"])[4000:4016] == DATA
    topics = [each.topic for each in desk.mqtt.received]
    assert topics.index("event/card_tapped/r2") < topics.index("response/card/dump")
    assert [event["reader"] for event in desk.events("card_tapped")] == ["r1", "r2"]


def test_rfid2_searches_by_itself_again_after_an_error(desk):
    desk = desk("rfid2")
    assert desk.error_code("card/read", block=1) == "no_card"
    wait_for(lambda: desk.reader.device.is_searching)
    desk.place()
    assert desk.error_code("card/read", block=1, key="office") == "auth_failed"
    desk.reader.lift()
    wait_for(lambda: desk.reader.device.is_searching)


def test_factory_key_b_is_kept_only_where_it_stays_plain_data(desk):
    desk = desk("m102gpc")
    card = desk.place()
    keys = {"sector": 2, "new_key": "only_a", "force": True}
    assert "`b`" in desk.refusal("card/set_keys", **keys, access="787788")["message"]
    desk.ok("card/set_keys", **keys)
    assert card.block(11).hex().upper() == f"{KEY_A}FF078069FFFFFFFFFFFF"


def test_card_of_another_family_that_rests_through_a_long_request_does_not_tap_again(desk):
    desk = desk("jmy6", cards=(Family.ISO14443A, Family.ISO15693), away_seconds=0.1, paced=True)
    # Every ISO 15693 inventory (FA5C) finds this tag, beside the Classic that is placed below.
    found = jmy6.Reply(0x90, bytes.fromhex("00 C0370817000104E0")).encode()
    desk.intercept_replies(lambda request, answer: found if request.command == 0xFA5C else answer())
    desk.place()
    desk.mqtt.wait("event/card_tapped/+", 2)
    assert desk.error_code("card/dump", key="office") == "auth_failed"
    desk.ok("card/read", block=1)
    assert len(desk.events("card_tapped")) == 2
