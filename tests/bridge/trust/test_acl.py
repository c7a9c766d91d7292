"""On a real Mosquitto, the ACL that `tapgate broker-acl` prints keeps each user to its role."""

import subprocess

import pytest

from tests.support.building import ANA_ON_STAFF
from tests.support.mosquitto import Subscriber
from tests.support.signing import SECRET, TILL, request
from tests.support.waiting import wait_for

USERS = ("door", "homeassistant", "viewer", "till", "lamp")
DOOR = {"output": {"topic": "tapgate/relay"}, "contact": {"topic": "tapgate/contact"}}


@pytest.fixture
def broker_with_acl(plan, idle_broker, reserve_port, stack, tmp_path):
    """Start a bridge on a second listener of the broker, which has passwords and the ACL.

    Returns the rig, a function that connects a user to that listener, and a client on the first
    listener, which has no ACL.
    """
    port = reserve_port()
    users = tmp_path / "users"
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
        client = Subscriber(port, root, (user, "pw"))
        stack.callback(client.close)
        return client

    rig.mqtt = log_in("homeassistant")
    unrestricted = Subscriber(idle_broker.port, "tapgate")
    stack.callback(unrestricted.close)
    rig.start()
    return rig, log_in, unrestricted


def test_each_user_can_do_its_own_work(broker_with_acl):
    rig, log_in, unrestricted = broker_with_acl
    viewer, till = log_in("viewer"), log_in("till")
    rig.ok("group/set", group={"id": "staff", "doors": ["main"]})
    rig.ok("person/set", person=ANA_ON_STAFF)
    unrestricted.publish("contact", "closed")
    rig.wait_door_state(open=False)
    assert rig.tap_reason() == "allowed"
    unrestricted.wait("relay", 2)
    viewer.wait("event/access_granted/main")
    order = request("wallet/debit", TILL, reader="front", wallet="lunch", amount=1)
    assert till.ask("wallet/debit", order)["error"]["code"] == "no_card"
    assert till.ask("bridge/ping", request("bridge/ping", TILL))["status"] == "ok"
    assert rig.command("status").returncode == 0
    rig.tap()
    viewer.wait("event/access_granted/main", 2)
    viewer_topics = {"status", "info", "journal", "reader", "door", "event"}
    assert {each.topic.split("/")[0] for each in viewer.received} == viewer_topics
    till_topics = {"status", "info", "response/wallet/debit", "response/bridge/ping"}
    assert {each.topic for each in till.received} == till_topics
    assert rig.mqtt.on("request/#") == []
    assert "ERROR" not in rig.bridge.log


def test_nobody_can_publish_beyond_its_role(broker_with_acl):
    _, log_in, unrestricted = broker_with_acl
    topics = [
        "relay",
        "contact",
        "test/request/door/unlock",
        "test/status",
        "test/info",
        "test/door/main/state",
        "test/event/access_granted/main",
        "test/response/door/lock",
    ]
    for user in USERS[1:]:
        client = log_in(user, "tapgate")
        for topic in topics:
            client.publish(topic, f"from {user}")
    unrestricted.publish("last", "")
    wait_for(lambda: unrestricted.on("last"))
    delivered = [each for each in unrestricted.received if each.payload.startswith(b"from ")]
    assert [(each.topic, each.payload) for each in delivered] == [
        ("test/request/door/unlock", b"from homeassistant")
    ]


@pytest.mark.parametrize(
    ("user", "message"), [("x\ntopic readwrite #", "cannot be"), ("tapgate", "two roles")]
)
def test_user_name_cannot_widen_the_acl(plan, user, message):
    done = plan().command("broker-acl", "--read-only", user)
    assert done.returncode == 1
    assert done.stdout == ""
    assert message in done.stderr
