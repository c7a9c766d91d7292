"""On a real Mosquitto, a site works under the ACL that `tapgate broker-acl` prints."""

import contextlib
import subprocess

from tests.support.mosquitto import Subscriber
from tests.support.site import site_secret

MEMBERS = ("annex", "gym")


def test_site_works_under_its_acl_which_keeps_a_member_to_its_own_topics(
    site, broker, reserve_port, subscribe, stack, tmp_path
):
    port = reserve_port()
    users = tmp_path / "users"
    users.write_text("".join(f"{user}:pw\n" for user in ("office", *MEMBERS)))
    subprocess.run(["mosquitto_passwd", "-U", users], check=True)
    acl = tmp_path / "acl"
    acl.touch()
    broker.kill()
    broker.start(f"listener {port} 127.0.0.1", f"password_file {users}", f"acl_file {acl}")

    def plan(bridge_id, section):
        login = {"port": port, "username": bridge_id, "password": "pw"}
        return site.plan(bridge_id, mqtt=login, site=section)

    site.hub = plan(
        "office", {"members": {each: {"secret": site_secret(each)} for each in MEMBERS}}
    )
    annex, gym = (plan(each, {"hub": "office", "secret": site_secret(each)}) for each in MEMBERS)
    acl.write_text("".join(each.succeed("broker-acl") for each in (site.hub, annex, gym)))
    broker.reload()
    site.hub.start()
    annex.start()
    site.hub.set_person(name="Ana")
    site.settle("annex")
    assert annex.names() == {"ana": "Ana"}

    everything = subscribe("tapgate")
    as_gym = stack.enter_context(contextlib.closing(Subscriber(port, "tapgate", ("gym", "pw"))))
    for topic in ("office/request/person/remove", "site.office/annex/up", "site.office/gym/up"):
        as_gym.publish(topic, "from gym")
    everything.wait("site.office/gym/up")
    assert [each.topic for each in everything.received if each.payload == b"from gym"] == [
        "site.office/gym/up"
    ]
    site.hub.set_person(name="Ana García")
    as_gym.wait("site.office/gym/down", 2)
    assert as_gym.on("site.office/annex/#") == []
    annex.stop()
    site.hub.wait_member("annex", online=False)
