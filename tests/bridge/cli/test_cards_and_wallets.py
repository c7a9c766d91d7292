"""`card`, `reader` and `wallet`."""

import csv
import json
import signal
from dataclasses import replace

import pytest

from tapgate.readers.settings import ReaderSettings
from tests.support.command_line import tapgate
from tests.support.desk import KEY_A, MODELS, UID, blocks
from tests.support.processes import TAPGATE, write_config
from tests.support.waiting import wait_for


def data_of(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_verbs_are_commands_whose_words_stay_what_was_typed(desk):
    desk = desk(ReaderSettings("101", "m102gpc", "line", allow_writes=True, allow_apdus=True))
    desk.place("00123456")
    digits = "12" * 16
    desk.command("card", "write", 101, 1, digits, "--uid", "00123456", "--key-type", "a")
    assert data_of(desk.command("card", "read", 101, "--block", 1)) == {
        "uid": "00123456",
        "data": digits,
    }
    refused = desk.command("card", "write", 101, 3, digits)
    assert refused.returncode == 1
    assert "protected_block" in refused.stderr
    assert "whole number" in desk.command("card", "read", 101, "--block", "one").stderr
    desk.place("046EF0BAE12280")
    desk.command("card", "write-ndef", 101, "--text", "007")
    assert data_of(desk.command("card", "read-ndef", 101))["records"][0]["text"] == "007"
    desk.ok("card/write_ndef", text="\x9b2J")
    assert "\x9b" not in desk.command("card", "read-ndef", 101).stdout
    desk.place("042A5D7ACE2280", "desfire")
    exchanged = data_of(
        desk.command("card", "apdu", 101, "00A40000", "00000000", "--kilobits", 212)
    )
    assert exchanged["responses"] == ["9000", "6D00"]
    for state in ("on", "off"):
        desk.command("reader", "led", 101, "led1", state)
        assert desk.reader.device.leds["led1"] == (state == "on")
    assert data_of(desk.command("reader", "info", 101))["serial_number"] == "1603241455400101"
    shown = desk.command("check").stdout
    assert "Key office: a, b" in shown
    assert "in steps of 0.01 EUR" in shown
    assert KEY_A not in shown


@pytest.mark.parametrize("model", MODELS)
def test_antenna_is_switched_and_the_module_restarted(desk, model):
    desk = desk(model, allow_control=True)
    desk.ok("reader/antenna", on=False)
    desk.mqtt.wait_state(f"reader/{model}/state", antenna_on=False, available=True)
    desk.place()
    assert "switched off" in desk.refusal("card/info")["message"]
    assert desk.reader.field.is_on is False
    assert desk.events("card_tapped") == []
    desk.ok("reader/antenna", on=True)
    desk.mqtt.wait("event/card_tapped/+")
    restarted = desk.call("reader/restart").get("error", {}).get("code")
    assert restarted == ("unsupported" if model in ("7941m3", "jmy6") else None)
    assert desk.ok("card/info").items() >= {"card_type": "classic_1k", "atqa": "0004"}.items()
    desk.ok("reader/antenna", on=False)
    desk.mqtt.wait_state(f"reader/{model}/state", card_present=False)
    desk.stop()
    assert desk.reader.field.is_on


def test_wallet_commands_take_amounts_in_its_unit_and_the_ledger_is_safe_in_a_spreadsheet(
    desk, tmp_path
):
    desk = desk("rfid2")
    card = desk.place("00123456")
    assert "0.00 EUR" in desk.command("wallet", "init", "rfid2", "lunch").stdout
    desk.command("wallet", "credit", "rfid2", "lunch", "19.99", "--id", "=1+1")
    for _ in range(2):
        assert (
            "has 19.70 EUR"
            in desk.command("wallet", "debit", "rfid2", "lunch", "0.29", "--id", "007").stdout
        )
    for amount in ("0.005", "1,50", "0", "abc"):
        assert desk.command("wallet", "debit", "rfid2", "lunch", amount).returncode == 1
    assert "Did you mean 'lunch'" in desk.command("wallet", "balance", "rfid2", "lunc").stderr
    assert (
        desk.command("wallet", "balance", "rfid2", "lunch").stdout
        == "Card 00123456 has 19.70 EUR.\n"
    )
    assert data_of(desk.command("wallet", "transaction", "007"))["state"] == "applied"
    assert blocks(card) == (1970, 1970)
    assert len(desk.command("wallet", "ledger").stdout.splitlines()) == 4
    desk.command("wallet", "ledger", "--uid", "00123456", "--csv", file := tmp_path / "ledger.csv")
    rows = list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))
    assert [(row["uid"], row["amount"], row["balance"], row["request_id"]) for row in rows[1:]] == [
        ("00:12:34:56", "19.99", "19.99", "'=1+1"),
        ("00:12:34:56", "-0.29", "19.70", "'007"),
    ]
    assert "exists" in desk.command("wallet", "ledger", "--csv", file).stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_interrupted_payment_does_not_take_the_next_card(desk, launch, ending):
    desk = desk("rfid2")
    card = desk.wallet(100)
    desk.reader.lift()
    # Under nohup, the command would inherit a SIGHUP that is ignored.
    program = ["env", "--default-signal", TAPGATE, "wallet", "debit", "rfid2", "lunch"]
    waiting = launch("0.01", "--wait", 600, "-c", desk.config, program=program)
    desk.mqtt.wait("request/wallet/debit")
    assert waiting.stop(ending) != 0
    assert "Traceback" not in waiting.log
    assert desk.mqtt.wait("response/wallet/debit")[0].json["error"]["code"] == "cancelled"
    desk.reader.place(card)
    assert desk.ok("wallet/balance", wallet="lunch") == {"uid": UID, "balance": 100}


@pytest.fixture
def workshop(modules, tmp_path):
    def start(*readers):
        rig = modules(*readers)
        config = write_config(tmp_path / "c.yaml", [each.settings for each in rig.values()], 1)
        return rig, lambda *words, **options: tapgate("reader", *words, "-c", config, **options)

    return start


def test_address_is_set_unless_a_neighbour_has_it(workshop):
    one = ReaderSettings("one", "m102gpc", "bus", address=1)
    rig, run = workshop(one, replace(one, id="two", address=2))
    assert "Another module" in run("set-address", "one", 2).stderr
    assert "address: 16" in run("set-address", "one", "0x0010").stdout
    assert [each.device.address for each in rig.values()] == [16, 2]
    assert "no reply" in run("set-address", "one", 3).stderr


@pytest.mark.parametrize("model", MODELS[:4])
def test_rate_is_set(workshop, model):
    rig, run = workshop(ReaderSettings("r", model, "line"))
    assert "9600, " in run("set-baud", "r", 300).stderr
    assert run("set-baud", "r", 38400).returncode == 0
    assert rig["r"].device.baud == 38400


def test_firmware_is_sent_only_after_a_yes_and_never_beside_a_bridge(workshop, launch, tmp_path):
    rig, run = workshop(ReaderSettings("r", "rfid2", "line"), ReaderSettings("j", "jmy6", "other"))
    (file := tmp_path / "firmware.bin").write_bytes(image := bytes(range(256)) * 2)
    assert "Only an rfid2" in run("firmware", "j", file, "--yes").stderr
    assert [run("firmware", "r", file, input=typed).returncode for typed in ("n\n", "")] == [1, 1]
    bridge = launch("run", "-c", tmp_path / "c.yaml")
    wait_for(lambda: "rfid2 ready on" in bridge.log)
    assert "in use" in run("firmware", "r", file, "--yes").stderr
    bridge.stop()
    assert rig["r"].device.firmware == b""
    assert run("firmware", "r", file, input="y\n").returncode == 0
    assert rig["r"].device.firmware == image
