"""A bridge with a door `main`, a group `staff` that may open it, and Ana in that group."""

import signal

from tapgate.sim.cards.kinds import make_card
from tests.support.desk import Desk
from tests.support.waiting import wait_for

ANA, BEN, STRANGER, PHONE = "302D6303", "046EF0BAE12280", "A1B2C3D4", "08A1B2C3"
ANA_ON_STAFF = {"id": "ana", "name": "Ana García", "cards": [ANA], "groups": ["staff"]}
MATHS = {"id": "maths", "name": "Maths", "room": "lab", "group": "7b", "days": ["mon"]}
MATHS |= {"from": "09:00", "to": "09:50"}


def _topic(kind, simulated):
    return f"event/{kind}/{simulated.settings.id}"


class Building(Desk):
    _finished_taps = 0
    """How many taps at the first reader `present` and `lift` have seen to their end."""

    def person(self, **fields):
        return self.ok("person/set", person={"id": "ana", **fields}, merge=True)["person"]

    def people(self, **filters):
        return self.ok("person/list", **filters)["people"]

    def tap(self, uid=ANA, reader=None):
        return self.present(make_card(uid), reader)

    def present(self, card, reader=None):
        """Tap and leave. Returns the decision, or at a reader without a door, the tap."""
        simulated = self.rig[reader] if reader else self.reader
        taps = self._count("card_tapped", simulated)
        removals = self._count("card_removed", simulated)
        simulated.place(card)
        tap = self.mqtt.wait(_topic("card_tapped", simulated), taps + 1)[-1].json
        simulated.lift()
        self.mqtt.wait(_topic("card_removed", simulated), removals + 1)
        self._finished_taps = self._count("card_removed")
        later = [each.json for each in self.mqtt.on("event/+/+") if each.json["seq"] > tap["seq"]]
        return next((each for each in later if each["type"].startswith("access_")), tap)

    def lift(self):
        """Take away a card that has been placed, and wait until the bridge has seen it go.

        A reader that checks cards can answer a request before it reports the tap of that card, so
        this first waits for the tap.
        """
        self.mqtt.wait(_topic("card_tapped", self.reader), self._finished_taps + 1)
        self.reader.lift()
        self.ok("bridge/ping")
        wait_for(lambda: self._count("card_tapped") == self._count("card_removed"))
        self._finished_taps = self._count("card_tapped")

    def _count(self, kind, simulated=None):
        """How many events of this kind have come from that reader, or else from the first."""
        return len(self.mqtt.on(_topic(kind, simulated or self.reader)))

    def reason(self, uid=ANA, reader=None):
        return self.tap(uid, reader)["reason"]

    def explain(self, uid=ANA, door="main", **more):
        return self.ok("access/explain", door=door, uid=uid, **more)["reason"]

    def state(self, door="main", **wanted):
        return self.mqtt.wait_state(f"door/{door}/state", **wanted)

    def heard(self, kind, count=1):
        return self.mqtt.wait(f"event/{kind}/+", count)[count - 1].json

    def sense(self, name, payload, retain=False):
        """A contact or a button says something. Returns when the bridge has it."""
        self.mqtt.publish(name, payload, retain)
        self.ok("bridge/ping")

    def restart(self, ending=signal.SIGTERM, **options):
        self.stop(ending)
        self.start(**options)

    def reload(self, **config):
        count = self.bridge.log.count("config: reloaded")
        self.configure(**config)
        self.bridge.reload()
        self.bridge.wait_log("config: reloaded", count + 1)

    def news(self, reader=None):
        """What that module does from now on."""
        heard = []
        (self.rig[reader] if reader else self.reader).device.on_news = heard.append
        return heard

    def go_to(self, wall):
        """Set the bridge's `clock`, and return once attendance has caught up with it."""
        self.clock.set_wall(wall)
        self.settle()

    def settle(self):
        """Any change of the roster waits for attendance, and for its events."""
        self.ok("door/forgive", door="main")

    def tap_at(self, wall, uid=ANA, reader=None):
        self.go_to(wall)
        self.tap(uid, reader)
        self.settle()

    def register(self, lesson="maths", **more):
        marks = self.ok("attendance/register", lesson=lesson, **more)["marks"]
        return {mark["person"]: mark["status"] for mark in marks}

    def report(self, verb="attendance/report", **more):
        return self.ok(verb, **{"from": "2040-01-01", "to": "2040-12-31", **more})["rows"]

    def wait_relay(self, *payloads):
        def sent():
            return [each.payload.decode() for each in self.mqtt.on("relay")]

        wait_for(lambda: sent() == list(payloads), sent)
