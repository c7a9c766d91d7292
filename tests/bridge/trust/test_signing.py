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
def site(building):
    return building(config=SIGNED)


def cause(site, verb, payload):
    error = site.mqtt.ask(verb, payload)["error"]
    assert error["code"] == "unauthorized", error
    return error["cause"]


def unlocks(site):
    site.ok("door/lock", door="main")
    return len(site.events("door_unlocked"))


@pytest.mark.real_limits
def test_everything_that_the_bridge_says_is_signed_and_still_plain_json(
    site, idle_broker, start_bridge
):
    assert site.tap()["reason"] == "allowed"
    site.mqtt.ask("door/unlock", "nonsense")
    site.stop()
    idle_broker.freeze()
    site.bridge = start_bridge(site.config)
    site.bridge.wait_log("ready on")
    site.place("A1B2C3D4")
    site.bridge.wait_log("does not answer")
    idle_broker.thaw()
    site.mqtt.wait("backlog/card_tapped/front")
    said = [h for h in site.mqtt.heard if h.topic.split("/")[0] not in ("status", "request")]
    kinds = {"info", "journal", "reader", "door", "event", "backlog", "response"}
    assert {each.topic.split("/")[0] for each in said} == kinds
    assert [each for each in said if not is_signed(each) or "sig" not in each.json] == []
    assert "not signed" not in site.bridge.log


def test_states_bear_the_run_and_a_rising_revision(site):
    site.ok("door/unlock", **UNLOCK)
    states = [each.json for each in site.mqtt.wait("door/main/state", 3)]
    run = site.ok("bridge/ping")["run"]
    assert {state["run"] for state in states} == {run}
    assert (revisions := [state["revision"] for state in states]) == sorted(set(revisions))
    site.restart()
    assert site.ok("bridge/ping")["run"] != run


def test_only_a_fresh_whole_request_on_its_own_topic_unlocks(site):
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
    assert [cause(site, "door/unlock", each) for _, each in refused] == [c for c, _ in refused]
    assert unlocks(site) == 0
    assert site.mqtt.ask("door/unlock", good)["request_sig"] == good[-66:-2].decode()
    assert unlocks(site) == 1
    for again in (good, good + b"\n", good[:-66] + good[-66:].upper()):
        response = site.mqtt.ask("door/unlock", again)
        assert response["error"]["cause"] == "replayed"
        assert "request_sig" not in response
    assert unlocks(site) == 1


def test_skew_is_named_with_the_bridges_time_and_a_little_is_allowed(site):
    error = site.mqtt.ask("bridge/ping", request("bridge/ping", ahead=3600.5))["error"]
    assert "ahead of the bridge's clock" in error["message"]
    assert "clock skew" in site.bridge.log
    assert datetime.fromisoformat(error["time"]) <= datetime.now(UTC)
    assert site.mqtt.ask("bridge/ping", request("bridge/ping", ahead=29))["status"] == "ok"


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_no_request_acts_twice_across_a_restart_with_the_clock_set_back(building, clock, ending):
    site = building(config=SIGNED)
    clock.set(3600)
    done, early = (request("door/unlock", ahead=each, **UNLOCK) for each in (3600, 7200))
    assert cause(site, "door/unlock", early) == "clock_skew"
    assert site.mqtt.ask("door/unlock", done)["status"] == "ok"
    clock.set(9000)
    assert site.mqtt.ask("bridge/ping", request("bridge/ping", ahead=9000))["status"] == "ok"
    site.restart(ending)
    for ahead, again in [(3600, done), (7200, early)]:
        clock.set(ahead)
        assert cause(site, "door/unlock", again) == "replayed"
    clock.set(0)
    assert unlocks(site) == 1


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


def test_refusals_are_reported_once_and_then_counted(site):
    for number in range(30):
        assert cause(site, "door/unlock", json.dumps({"id": number})) == "unsigned"
    assert site.bridge.log.count("refused") == 1
    site.stop()
    told = recorded(site.config.parent / "data", "request_refused")
    assert [(each["cause"], each["count"]) for each in told] == [("unsigned", 1), ("unsigned", 29)]


def test_without_its_record_the_bridge_only_reads_and_locks(site):
    site.stop()
    (record := site.config.parent / "data/requests.seen").chmod(0)
    site.start(program=[*UNPRIVILEGED, TAPGATE])
    assert site.code("door/unlock", **UNLOCK) == "journal_unavailable"
    assert site.tap(ANA)["reason"] == "allowed"
    assert site.ok("door/mode", door="main", mode="lockdown")["mode"] == "lockdown"
    record.chmod(0o600)
    wait_for(lambda: site.call("door/mode", door="main", mode="normal")["status"] == "ok")
    assert "can be kept again" in site.bridge.log


@pytest.mark.off_contract
def test_commands_sign_and_name_a_secret_that_differs(site, launch):
    assert site.command("door", "unlock", "main").returncode == 0
    status = site.command("status", "--json")
    assert status.returncode == 0
    assert '"sig"' not in status.stdout
    site.mqtt.publish("info", '{"api": 1}', retain=True)
    assert "Ana" in site.command("people", "list").stdout
    site.restart()
    watch = launch("watch", "-c", site.config)
    watch.wait_log("Watching")
    site.mqtt.publish("event/card_tapped/back", '{"seq": 1, "uid": "BAD0BAD0"}')
    site.tap()
    watch.wait_log("access_granted")
    assert "BAD0BAD0" not in watch.log
    assert "not signed" in watch.log
    site.configure(doors={"main": {}}, secret="another secret altogether")
    assert "has another secret" in site.command("people", "list").stderr
    assert "has another secret" in site.command("status").stderr
    site.configure(doors={"main": {}})
    assert "This bridge has a `secret`" in site.command("people", "list").stderr


@pytest.mark.process
@pytest.mark.real_limits
@pytest.mark.off_contract
def test_command_believes_no_borrowed_or_forged_response(site, launch):
    site.bridge.popen.send_signal(signal.SIGSTOP)
    call = launch("call", "-c", site.config, "wallet/transaction", "request_id=x", "id=7")
    sent = site.mqtt.wait("request/wallet/transaction")[0].json
    forged = {"id": 7, "status": "ok", "data": {"state": "applied"}}
    topic = "response/wallet/transaction"
    site.mqtt.publish(topic, sign(topic, forged))
    site.mqtt.publish(topic, sign(topic, forged | {"request_sig": sent["sig"]}, "a guess"))
    site.bridge.popen.send_signal(signal.SIGCONT)
    call.wait_log("not_found")
    assert "applied" not in call.log
