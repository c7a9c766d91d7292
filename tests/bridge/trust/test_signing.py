"""A bridge with a secret signs what it publishes, and obeys only fresh, signed requests, once."""

import json
import signal
from datetime import UTC, datetime

import pytest

from tests.support.building import ANA
from tests.support.processes import TAPGATE, UNPRIVILEGED, journal_events
from tests.support.signing import SECRET, TILL, is_signed, request, sign, without_signature
from tests.support.waiting import wait_for

SECRETS = {"till": {"secret": TILL, "verbs": ["wallet/debit", "wallet/trans*"]}}
SIGNED = {"secret": SECRET, "secrets": SECRETS}
UNLOCK = {"door": "main", "seconds": 0.1}


@pytest.fixture
def rig(building):
    return building(config=SIGNED)


def refusal_cause(rig, verb, payload):
    """Send a request that must be refused as unauthorized, and return the cause."""
    error = rig.mqtt.ask(verb, payload)["error"]
    assert error["code"] == "unauthorized", error
    return error["cause"]


def lock_and_count_unlocks(rig):
    rig.ok("door/lock", door="main")
    return len(rig.events("door_unlocked"))


@pytest.mark.real_limits
def test_everything_that_the_bridge_publishes_is_signed_and_still_plain_json(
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
    published = [
        each for each in rig.mqtt.received if each.topic.split("/")[0] not in ("status", "request")
    ]
    kinds = {"info", "journal", "reader", "door", "event", "backlog", "response"}
    assert {each.topic.split("/")[0] for each in published} == kinds
    for message in published:
        assert is_signed(message)
        assert "sig" in message.json
    assert "not signed" not in rig.bridge.log


def test_states_carry_the_run_id_and_a_rising_revision(rig):
    rig.ok("door/unlock", **UNLOCK)
    states = [each.json for each in rig.mqtt.wait("door/main/state", 3)]
    run = rig.ok("bridge/ping")["run"]
    assert {state["run"] for state in states} == {run}
    revisions = [state["revision"] for state in states]
    assert revisions == sorted(set(revisions))
    rig.restart()
    assert rig.ok("bridge/ping")["run"] != run


def test_only_a_fresh_whole_request_on_its_own_topic_unlocks(rig):
    good = request("door/unlock", **UNLOCK)
    signature = json.loads(good)["sig"]
    for_other_bridge = sign("request/door/unlock", without_signature(good), root="tapgate/other")
    now = datetime.now(UTC)
    refused = [
        ("unsigned", json.dumps({"id": 1, "time": now.isoformat(), **UNLOCK})),
        ("unsigned", b""),
        ("unsigned", good[:-1] + b',"door":"main"}'),
        ("bad_signature", good.replace(b"0.1", b"9.1")),
        ("bad_signature", request("door/unlock", "another secret", **UNLOCK)),
        ("bad_signature", request("door/lock", door="main")),
        ("bad_signature", for_other_bridge),
        ("clock_skew", request("door/unlock", ahead=-31, **UNLOCK)),
        ("clock_skew", request("door/unlock", ahead=300, **UNLOCK)),
        ("clock_skew", request("door/unlock", time="0001-01-01T00:00:00+23:59", **UNLOCK)),
        ("clock_skew", request("door/unlock", time="9999-12-31T23:59:59-23:59", **UNLOCK)),
        ("incomplete", request("door/unlock", time=f"{now:%Y-%m-%dT%H:%M:%S}", **UNLOCK)),
        ("incomplete", request("door/unlock", time=now.timestamp(), **UNLOCK)),
        ("incomplete", request("door/unlock", id=None, **UNLOCK)),
        ("not_permitted", request("door/unlock", TILL, **UNLOCK)),
    ]
    for cause, payload in refused:
        assert refusal_cause(rig, "door/unlock", payload) == cause, payload
    assert lock_and_count_unlocks(rig) == 0
    assert rig.mqtt.ask("door/unlock", good)["request_sig"] == signature
    assert lock_and_count_unlocks(rig) == 1
    with_upper_case_signature = good.replace(signature.encode(), signature.upper().encode())
    for replay in (good, good + b"\n", with_upper_case_signature):
        response = rig.mqtt.ask("door/unlock", replay)
        assert response["error"]["cause"] == "replayed"
        assert "request_sig" not in response
    assert lock_and_count_unlocks(rig) == 1


def test_large_clock_skew_is_refused_with_the_bridges_time_and_a_small_one_is_allowed(rig):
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
    on_time = request("door/unlock", ahead=3600, **UNLOCK)
    early = request("door/unlock", ahead=7200, **UNLOCK)
    assert refusal_cause(rig, "door/unlock", early) == "clock_skew"
    assert rig.mqtt.ask("door/unlock", on_time)["status"] == "ok"
    clock.set(9000)
    assert rig.mqtt.ask("bridge/ping", request("bridge/ping", ahead=9000))["status"] == "ok"
    rig.restart(ending)
    for ahead, replay in [(3600, on_time), (7200, early)]:
        clock.set(ahead)
        assert refusal_cause(rig, "door/unlock", replay) == "replayed"
    clock.set(0)
    assert lock_and_count_unlocks(rig) == 1


def test_limited_secret_may_use_only_its_verbs_and_is_named_in_the_journal(desk):
    till = desk("rfid2", config=SIGNED)
    till.wallet(500)
    order = {"reader": "rfid2", "wallet": "lunch", "amount": 120}
    paid = till.mqtt.ask("wallet/debit", request("wallet/debit", TILL, id="bill 7", **order))
    assert paid["data"]["balance"] == 380
    response = till.mqtt.on("response/wallet/debit")[-1]
    assert is_signed(response, TILL)
    assert not is_signed(response)
    assert (
        refusal_cause(till, "wallet/credit", request("wallet/credit", TILL, **order))
        == "not_permitted"
    )
    lookup = request("wallet/transaction", TILL, request_id="bill 7")
    assert till.mqtt.ask("wallet/transaction", lookup)["data"]["state"] == "applied"
    accepted = till.events("request_accepted")
    assert [(each["signer"], each["verb"], each["wallet"]) for each in accepted] == [
        ("main", "wallet/init", "lunch"),
        ("till", "wallet/debit", "lunch"),
    ]
    assert accepted[-1]["request_id"] == "bill 7"
    refusal = till.mqtt.wait("event/request_refused/requests")[0].json
    assert refusal["signer"] == "till"
    assert refusal["verb"] == "wallet/credit"


def test_refusals_are_reported_once_and_then_counted(rig):
    for number in range(30):
        assert refusal_cause(rig, "door/unlock", json.dumps({"id": number})) == "unsigned"
    assert rig.bridge.log.count("refused") == 1
    rig.stop()
    events = journal_events(rig.config.parent / "data", "request_refused")
    counts = [(event["cause"], event["count"]) for event in events]
    assert counts == [("unsigned", 1), ("unsigned", 29)]


def test_bridge_only_reads_and_locks_while_it_cannot_use_its_replay_file(rig):
    rig.stop()
    replay_file = rig.config.parent / "data/requests.seen"
    replay_file.chmod(0)
    rig.start(program=[*UNPRIVILEGED, TAPGATE])
    assert rig.error_code("door/unlock", **UNLOCK) == "journal_unavailable"
    assert rig.tap(ANA)["reason"] == "allowed"
    assert rig.ok("door/mode", door="main", mode="lockdown")["mode"] == "lockdown"
    replay_file.chmod(0o600)
    wait_for(lambda: rig.call("door/mode", door="main", mode="normal")["status"] == "ok")
    assert "can be kept again" in rig.bridge.log


@pytest.mark.off_contract
def test_commands_sign_and_verify_and_say_when_their_secret_differs(rig, launch):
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
def test_command_ignores_a_response_that_is_forged_or_not_for_its_request(rig, launch):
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
