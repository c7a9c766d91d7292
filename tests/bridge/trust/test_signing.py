"""A bridge with a secret, and a stranger on its broker."""

import json
import signal
from datetime import UTC, datetime

import pytest

from tests.support.building import ANA
from tests.support.processes import TAPGATE, UNPRIVILEGED, recorded
from tests.support.signing import SECRET, TILL, is_signed, request, sign
from tests.support.waiting import wait_for

SECRETS = {"till": {"secret": TILL, "verbs": ["wallet/debit", "wallet/trans*"]}}
SIGNED = {"secret": SECRET, "secrets": SECRETS}
UNLOCK = {"door": "main", "seconds": 0.1}


@pytest.fixture
def rig(building):
    return building(config=SIGNED)


def cause(rig, verb, payload):
    error = rig.mqtt.ask(verb, payload)["error"]
    assert error["code"] == "unauthorized", error
    return error["cause"]


def unlocks(rig):
    rig.ok("door/lock", door="main")
    return len(rig.events("door_unlocked"))


@pytest.mark.real_limits
def test_everything_that_the_bridge_says_is_signed_and_still_plain_json(
    rig, idle_broker, start_bridge
):
    assert rig.tap()["reason"] == "allowed"
    rig.mqtt.ask("door/unlock", "nonsense")
    rig.stop()
    idle_broker.freeze()
    rig.bridge = start_bridge(rig.config)
    rig.bridge.wait_log("ready on")
    rig.place("A1B2C3D4")
    rig.bridge.wait_log("does not answer")
    idle_broker.thaw()
    rig.mqtt.wait("backlog/card_tapped/front")
    said = [h for h in rig.mqtt.heard if h.topic.split("/")[0] not in ("status", "request")]
    kinds = {"info", "journal", "reader", "door", "event", "backlog", "response"}
    assert {each.topic.split("/")[0] for each in said} == kinds
    assert [each for each in said if not is_signed(each) or "sig" not in each.json] == []
    assert "not signed" not in rig.bridge.log


def test_states_bear_the_run_and_a_rising_revision(rig):
    rig.ok("door/unlock", **UNLOCK)
    states = [each.json for each in rig.mqtt.wait("door/main/state", 3)]
    run = rig.ok("bridge/ping")["run"]
    assert {state["run"] for state in states} == {run}
    assert (revisions := [state["revision"] for state in states]) == sorted(set(revisions))
    rig.restart()
    assert rig.ok("bridge/ping")["run"] != run


def test_only_a_fresh_whole_request_on_its_own_topic_unlocks(rig):
    good, now = request("door/unlock", **UNLOCK), datetime.now(UTC)
    refused = [
        ("unsigned", json.dumps({"id": 1, "time": now.isoformat(), **UNLOCK})),
        ("unsigned", b""),
        ("unsigned", good[:-1] + b',"door":"main"}'),
        ("bad_signature", good.replace(b"0.1", b"9.1")),
        ("bad_signature", request("door/unlock", "another secret", **UNLOCK)),
        ("bad_signature", request("door/lock", door="main")),
        ("bad_signature", sign("request/door/unlock", good[:-74] + b"}", root="tapgate/other")),
        ("clock_skew", request("door/unlock", ahead=-31, **UNLOCK)),
        ("clock_skew", request("door/unlock", ahead=300, **UNLOCK)),
        ("clock_skew", request("door/unlock", time="0001-01-01T00:00:00+23:59", **UNLOCK)),
        ("clock_skew", request("door/unlock", time="9999-12-31T23:59:59-23:59", **UNLOCK)),
        ("incomplete", request("door/unlock", time=now.isoformat()[:19], **UNLOCK)),
        ("incomplete", request("door/unlock", time=now.timestamp(), **UNLOCK)),
        ("incomplete", request("door/unlock", id=None, **UNLOCK)),
        ("not_permitted", request("door/unlock", TILL, **UNLOCK)),
    ]
    assert [cause(rig, "door/unlock", each) for _, each in refused] == [c for c, _ in refused]
    assert unlocks(rig) == 0
    assert rig.mqtt.ask("door/unlock", good)["request_sig"] == good[-66:-2].decode()
    assert unlocks(rig) == 1
    for again in (good, good + b"\n", good[:-66] + good[-66:].upper()):
        response = rig.mqtt.ask("door/unlock", again)
        assert response["error"]["cause"] == "replayed"
        assert "request_sig" not in response
    assert unlocks(rig) == 1


def test_skew_is_named_with_the_bridges_time_and_a_little_is_allowed(rig):
    error = rig.mqtt.ask("bridge/ping", request("bridge/ping", ahead=3600.5))["error"]
    assert "ahead of the bridge's clock" in error["message"]
    assert "clock skew" in rig.bridge.log
    assert datetime.fromisoformat(error["time"]) <= datetime.now(UTC)
    assert rig.mqtt.ask("bridge/ping", request("bridge/ping", ahead=29))["status"] == "ok"


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_no_request_acts_twice_across_a_restart_with_the_clock_set_back(building, clock, ending):
    rig = building(config=SIGNED)
    clock.set(3600)
    done, early = (request("door/unlock", ahead=each, **UNLOCK) for each in (3600, 7200))
    assert cause(rig, "door/unlock", early) == "clock_skew"
    assert rig.mqtt.ask("door/unlock", done)["status"] == "ok"
    clock.set(9000)
    assert rig.mqtt.ask("bridge/ping", request("bridge/ping", ahead=9000))["status"] == "ok"
    rig.restart(ending)
    for ahead, again in [(3600, done), (7200, early)]:
        clock.set(ahead)
        assert cause(rig, "door/unlock", again) == "replayed"
    clock.set(0)
    assert unlocks(rig) == 1


def test_till_debits_and_the_journal_says_so(desk):
    till = desk("rfid2", config=SIGNED)
    till.wallet(500)
    order = {"reader": "rfid2", "wallet": "lunch", "amount": 120}
    paid = till.mqtt.ask("wallet/debit", request("wallet/debit", TILL, id="bill 7", **order))
    assert paid["data"]["balance"] == 380
    answer = till.mqtt.on("response/wallet/debit")[-1]
    assert is_signed(answer, TILL)
    assert not is_signed(answer)
    assert cause(till, "wallet/credit", request("wallet/credit", TILL, **order)) == "not_permitted"
    asked = request("wallet/transaction", TILL, request_id="bill 7")
    assert till.mqtt.ask("wallet/transaction", asked)["data"]["state"] == "applied"
    noted = [(e["signer"], e["verb"], e["wallet"]) for e in till.events("request_accepted")]
    assert noted == [("main", "wallet/init", "lunch"), ("till", "wallet/debit", "lunch")]
    assert till.events("request_accepted")[-1]["request_id"] == "bill 7"
    refusal = till.mqtt.wait("event/request_refused/requests")[0].json
    assert refusal["signer"] == "till"
    assert refusal["verb"] == "wallet/credit"


def test_refusals_are_reported_once_and_then_counted(rig):
    for number in range(30):
        assert cause(rig, "door/unlock", json.dumps({"id": number})) == "unsigned"
    assert rig.bridge.log.count("refused") == 1
    rig.stop()
    told = recorded(rig.config.parent / "data", "request_refused")
    assert [(each["cause"], each["count"]) for each in told] == [("unsigned", 1), ("unsigned", 29)]


def test_without_its_record_the_bridge_only_reads_and_locks(rig):
    rig.stop()
    (record := rig.config.parent / "data/requests.seen").chmod(0)
    rig.start(program=[*UNPRIVILEGED, TAPGATE])
    assert rig.code("door/unlock", **UNLOCK) == "journal_unavailable"
    assert rig.tap(ANA)["reason"] == "allowed"
    assert rig.ok("door/mode", door="main", mode="lockdown")["mode"] == "lockdown"
    record.chmod(0o600)
    wait_for(lambda: rig.call("door/mode", door="main", mode="normal")["status"] == "ok")
    assert "can be kept again" in rig.bridge.log


@pytest.mark.off_contract
def test_commands_sign_and_name_a_secret_that_differs(rig, launch):
    assert rig.command("door", "unlock", "main").returncode == 0
    status = rig.command("status", "--json")
    assert status.returncode == 0
    assert '"sig"' not in status.stdout
    rig.mqtt.publish("info", '{"api": 1}', retain=True)
    assert "Ana" in rig.command("people", "list").stdout
    rig.restart()
    watch = launch("watch", "-c", rig.config)
    watch.wait_log("Watching")
    rig.mqtt.publish("event/card_tapped/back", '{"seq": 1, "uid": "BAD0BAD0"}')
    rig.tap()
    watch.wait_log("access_granted")
    assert "BAD0BAD0" not in watch.log
    assert "not signed" in watch.log
    rig.configure(doors={"main": {}}, secret="another secret altogether")
    assert "has another secret" in rig.command("people", "list").stderr
    assert "has another secret" in rig.command("status").stderr
    rig.configure(doors={"main": {}})
    assert "This bridge has a `secret`" in rig.command("people", "list").stderr


@pytest.mark.process
@pytest.mark.real_limits
@pytest.mark.off_contract
def test_command_believes_no_borrowed_or_forged_response(rig, launch):
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    call = launch("call", "-c", rig.config, "wallet/transaction", "request_id=x", "id=7")
    sent = rig.mqtt.wait("request/wallet/transaction")[0].json
    forged = {"id": 7, "status": "ok", "data": {"state": "applied"}}
    topic = "response/wallet/transaction"
    rig.mqtt.publish(topic, sign(topic, forged))
    rig.mqtt.publish(topic, sign(topic, forged | {"request_sig": sent["sig"]}, "a guess"))
    rig.bridge.popen.send_signal(signal.SIGCONT)
    call.wait_log("not_found")
    assert "applied" not in call.log
