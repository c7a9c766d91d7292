"""Several bridges on one broker, for tests of a site. The fixture `site` makes a `Site`."""

import contextlib
import json
import shutil

from tapgate.readers.settings import ReaderSettings
from tests.support.building import ANA, ANA_ON_STAFF, Building
from tests.support.tcp_relay import TcpRelay
from tests.support.waiting import wait_for

HUB = "office"


def site_secret(member):
    return f"the secret of {member} and its hub"


class SiteBridge(Building):
    """A bridge with the reader `front` at the door `main`, and `class` in the room `lab`.

    It reaches the broker through `relay`, so that a test can cut it off.
    """

    def __init__(self, bridge_id, relay, *arguments):
        super().__init__(*arguments)
        self.id = bridge_id
        self.relay = relay
        self.data_dir = self.config.with_name("data")

    def configure(self, **sections):
        defaults = {
            "bridge": self.id,
            "timezone": "Europe/Madrid",
            "journal": {"retention_days": 36_500},
        }
        super().configure(**defaults | sections)

    def change_config(self, **sections):
        """Replace or, with None, remove some sections of the config, and reload it."""
        config = json.loads(self.config.read_text()) | sections
        self.config.write_text(
            json.dumps({key: each for key, each in config.items() if each is not None})
        )
        self.ok("bridge/reload")

    def cut_off(self):
        self.relay.is_refusing = True
        self.relay.cut()
        self.mqtt.wait_status("offline")

    def reconnect(self):
        self.relay.is_refusing = False
        self.mqtt.wait_status("online")

    def member(self, member_id=None):
        """Return a member's entry in `site/status`, by default this bridge's own."""
        members = self.ok("site/status")["members"]
        return next(each for each in members if each["id"] == (member_id or self.id))

    def wait_member(self, member_id=None, **wanted):
        """Wait until a member's entry has the wanted fields, and return it."""

        def matching():
            member = self.member(member_id)
            return member if wanted.items() <= member.items() else None

        return wait_for(
            matching, lambda: f"{wanted} in {self.member(member_id)}\n{self.bridge.log}"
        )

    def wait_preview(self, member_id, counts):
        """Wait until a member's preview has these counts."""

        def current():
            return self.member(member_id).get("preview", {})

        wait_for(lambda: current().get("counts") == counts, current)

    def wait_reason(self, reason, uid=ANA):
        """Wait until a tap of the card at the door `main` would get this reason."""
        wait_for(lambda: self.explain(uid) == reason, lambda: f"{reason}\n{self.bridge.log}")

    def names(self):
        """Return the name of each person, by their id."""
        return {person["id"]: person["name"] for person in self.people()}

    def records(self, kind):
        """Return the groups, holidays or lessons by their ids."""
        return {record["id"]: record for record in self.ok(f"{kind}/list")[f"{kind}s"]}

    def succeed(self, *words, **options):
        """Run a command that must exit with 0, and return what it has printed."""
        done = self.command(*words, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def fail(self, *words, **options):
        """Run a command that must exit with 1, and return all that it has printed."""
        done = self.command(*words, **options)
        assert done.returncode == 1, done.stdout + done.stderr
        return done.stdout + done.stderr


class Site:
    """Makes bridges. `hub` is the one that `start` has made the hub."""

    def __init__(self, folder, broker, stack, modules, subscribe, start_bridge):
        self.hub = None
        self._folder = folder
        self._broker = broker
        self._stack = stack
        self._modules = modules
        self._subscribe = subscribe
        self._start_bridge = start_bridge

    def plan(self, bridge_id, **sections):
        """Return a bridge that has its config, and is not running yet."""
        folder = self._folder / bridge_id
        folder.mkdir()
        timing = {"away_seconds": 0.1, "poll_ms": 30, "timeout_ms": 1000}
        rig = self._modules(
            ReaderSettings("front", "rfid2", f"{bridge_id}-front", door="main", **timing),
            ReaderSettings("class", "7941m3", f"{bridge_id}-class", room="lab", **timing),
        )
        relay = self._stack.enter_context(contextlib.closing(TcpRelay(self._broker.port)))
        mqtt = self._subscribe(f"tapgate/{bridge_id}")
        config = folder / "tapgate.yaml"
        bridge = SiteBridge(bridge_id, relay, rig, config, relay.port, mqtt, self._start_bridge)
        bridge.configure(doors={"main": {}}, **sections)
        return bridge

    def alone(self, bridge_id, **sections):
        """Start a bridge, which is part of no site unless `sections` say so."""
        bridge = self.plan(bridge_id, **sections)
        bridge.start()
        return bridge

    def start_hub(self, *member_ids, **sections):
        members = {each: {"secret": site_secret(each)} for each in member_ids}
        self.hub = self.alone(HUB, site={"members": members}, **sections)
        return self.hub

    def start_member(self, member_id, hub=HUB, secret=None, **sections):
        site = {"hub": hub, "secret": secret or site_secret(member_id)}
        return self.alone(member_id, site=site, **sections)

    def start(self, *member_ids, **hub_sections):
        """Start a hub and these members, wait until they are in sync, and return them all."""
        hub = self.start_hub(*member_ids, **hub_sections)
        members = [self.start_member(each) for each in member_ids]
        self.settle(*member_ids)
        return hub, *members

    def start_with_ana(self, *member_ids, **hub_sections):
        """Do as `start` does, and let Ana open the door `main` of every bridge."""
        bridges = self.start(*member_ids, **hub_sections)
        doors = ["main", *(f"{each}/main" for each in member_ids)]
        self.hub.ok("group/set", group={"id": "staff", "doors": doors})
        self.hub.ok("person/set", person=ANA_ON_STAFF)
        self.settle(*member_ids)
        return bridges

    @contextlib.contextmanager
    def hub_put_back_afterwards(self):
        """Take an image of the hub's data folder, and restart the hub on that after the block."""
        hub = self.hub
        image = self._folder / "image"
        hub.stop()
        shutil.copytree(hub.data_dir, image)
        hub.start()
        yield
        hub.stop()
        shutil.rmtree(hub.data_dir)
        image.rename(hub.data_dir)
        hub.start()

    def settle(self, *member_ids):
        """Wait until these members have all of the hub's changes."""
        for member_id in member_ids:
            self.hub.wait_member(member_id, in_sync=True, problem=None)

    def add(self, member_id, *options):
        """Run `site add` on the hub, and return the secret that it prints."""
        return self.hub.succeed("site", "add", member_id, *options).splitlines()[2]
