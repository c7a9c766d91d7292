"""What `tapgate broker-acl` prints, in force on Mosquitto."""

import subprocess

import pytest

from tests.support.building import ANA_ON_STAFF
from tests.support.mosquitto import Subscriber
from tests.support.signing import SECRET, TILL, request
from tests.support.waiting import wait_for

USERS = ("door", "homeassistant", "viewer", "till", "lamp")
DOOR = {"output": {"topic": "tapgate/relay"}, "contact": {"topic": "tapgate/contact"}}


@pytest.fixture
def guarded(plan, idle_broker, reserve_port, stack, tmp_path):
    """The building's own client is on the open listener. Returns a way to log in on the other."""
    port, users = reserve_port(), tmp_path / "users"
    mqtt = {"port": port, "username": "door", "password": "pw"}
    secrets = {"till": {"secret": TILL, "verbs": "wallet/debit"}}
    rig = plan(config={"mqtt": mqtt, "secret": SECRET, "secrets": secrets}, **DOOR)
    (tmp_path / "acl").write_text(rig.command("broker-acl").stdout)
    users.write_text("".join(f"{user}:pw\n" for user in USERS))
    subprocess.run(["mosquitto_passwd", "-U", users], check=True)
    idle_broker.kill()
    idle_broker.start(
        f"listener {port} 127.0.0.1", f"password_file {users}", f"acl_file {tmp_path / 'acl'}"
    )

    def log_in(user, root="tapgate/test"):
        stack.callback((client := Subscriber(port, root, (user, "pw"))).close)
        return client

    rig.mqtt = log_in("homeassistant")
    stack.callback((everything := Subscriber(idle_broker.port, "tapgate")).close)
    rig.start()
    return rig, log_in, everything


def test_each_user_can_do_its_own_work(guarded):
    rig, log_in, everything = guarded
    viewer, till = log_in("viewer"), log_in("till")
    rig.ok("group/set", group={"id": "staff", "doors": ["main"]})
    rig.ok("person/set", person=ANA_ON_STAFF)
    everything.publish("contact", "closed")
    rig.state(open=False)
    assert rig.reason() == "allowed"
    everything.wait("relay", 2)
    viewer.wait("event/access_granted/main")
    order = request("wallet/debit", TILL, reader="front", wallet="lunch", amount=1)
    assert till.ask("wallet/debit", order)["error"]["code"] == "no_card"
    assert till.ask("bridge/ping", request("bridge/ping", TILL))["status"] == "ok"
    assert rig.command("status").returncode == 0
    rig.tap()
    viewer.wait("event/access_granted/main", 2)
    assert {each.topic.split("/")[0] for each in viewer.heard} == {
        *("status", "info", "journal", "reader", "door", "event")
    }
    its_own = {"status", "info", "response/wallet/debit", "response/bridge/ping"}
    assert {each.topic for each in till.heard} == its_own
    assert rig.mqtt.on("request/#") == []
    assert "ERROR" not in rig.bridge.log


def test_nobody_can_publish_beyond_its_role(guarded):
    _, log_in, everything = guarded
    own = ["status", "info", "door/main/state", "event/access_granted/main", "response/door/lock"]
    topics = ["relay", "contact", "test/request/door/unlock", *(f"test/{each}" for each in own)]
    for user in USERS[1:]:
        client = log_in(user, "tapgate")
        for topic in topics:
            client.publish(topic, f"from {user}")
    everything.publish("last", "")
    wait_for(lambda: everything.on("last"))
    passed = [(h.topic, h.payload) for h in everything.heard if h.payload.startswith(b"from ")]
    assert passed == [("test/request/door/unlock", b"from homeassistant")]


@pytest.mark.parametrize(
    ("user", "message"), [("x\ntopic readwrite #", "cannot be"), ("tapgate", "two roles")]
)
def test_user_name_cannot_widen_the_acl(plan, user, message):
    done = plan().command("broker-acl", "--read-only", user)
    assert done.returncode == 1
    assert done.stdout == ""
    assert message in done.stderr
