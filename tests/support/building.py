"""`Building`, through which tests of doors and attendance drive a bridge, and their sample data.

The fixtures `plan`, `building` and `school` in `tests/bridge/conftest.py` each make a `Building`.
The defaults here suit them: the door `main`, the person `ana` and the lesson `maths`.
"""

import signal

from tapgate.sim.cards.kinds import make_card
from tests.support.desk import BridgeHarness
from tests.support.waiting import wait_for

# Card UIDs.
ANA = "302D6303"
BEN = "046EF0BAE12280"
STRANGER = "A1B2C3D4"
PHONE = "08A1B2C3"  # A UID that starts with 08 is random, as a phone's is.

ANA_ON_STAFF = {"id": "ana", "name": "Ana García", "cards": [ANA], "groups": ["staff"]}
MATHS = {
    "id": "maths",
    "name": "Maths",
    "room": "lab",
    "group": "7b",
    "days": ["mon"],
    "from": "09:00",
    "to": "09:50",
}


def _event_topic(kind, simulated):
    return f"event/{kind}/{simulated.settings.id}"


class Building(BridgeHarness):
    """A bridge on simulated readers, with shortcuts for taps, doors, people and attendance.

    A parameter `reader` takes a reader's id, and defaults to the first reader.
    """

    _finished_taps = 0
    """How many taps at the first reader `present` and `lift` have seen to their end."""

    def set_person(self, **fields):
        """Add or change a person, who is Ana unless `id` is given. Other fields are kept."""
        return self.ok("person/set", person={"id": "ana", **fields}, merge=True)["person"]

    def people(self, **filters):
        return self.ok("person/list", **filters)["people"]

    def tap(self, uid=ANA, reader=None):
        """Do as `present` does, with a blank card that has this UID."""
        return self.tap_card(make_card(uid), reader)

    def tap_card(self, card, reader=None):
        """Put a card on a reader and take it away again.

        Returns the event of the access decision, or `card_tapped` if the reader has no door.
        """
        simulated = self._simulated_reader(reader)
        taps = self._count_events("card_tapped", simulated)
        removals = self._count_events("card_removed", simulated)
        simulated.place(card)
        tap = self.mqtt.wait(_event_topic("card_tapped", simulated), taps + 1)[-1].json
        simulated.lift()
        self.mqtt.wait(_event_topic("card_removed", simulated), removals + 1)
        self._finished_taps = self._count_events("card_removed")
        for message in self.mqtt.on("event/+/+"):
            event = message.json
            if event["seq"] > tap["seq"] and event["type"].startswith("access_"):
                return event
        return tap

    def lift(self):
        """Take away a card that has been placed, and wait until the bridge has seen it go.

        A reader that checks cards can answer a request before it reports the tap of that card, so
        this first waits for the tap.
        """
        self.mqtt.wait(_event_topic("card_tapped", self.reader), self._finished_taps + 1)
        self.reader.lift()
        self.ok("bridge/ping")
        wait_for(lambda: self._count_events("card_tapped") == self._count_events("card_removed"))
        self._finished_taps = self._count_events("card_tapped")

    def _simulated_reader(self, reader):
        return self.rig[reader] if reader else self.reader

    def _count_events(self, kind, simulated=None):
        """How many events of this kind have come from that reader, or else from the first."""
        return len(self.mqtt.on(_event_topic(kind, simulated or self.reader)))

    def tap_reason(self, uid=ANA, reader=None):
        """Tap a card, and return the reason of the decision."""
        return self.tap(uid, reader)["reason"]

    def explain(self, uid=ANA, door="main", **more):
        """Return the reason that a tap would get, without tapping."""
        return self.ok("access/explain", door=door, uid=uid, **more)["reason"]

    def wait_door_state(self, door="main", **wanted):
        """Wait until the door's state has the wanted fields, and return that state."""
        return self.mqtt.wait_state(f"door/{door}/state", **wanted)

    def wait_event(self, kind, count=1):
        """Wait for the `count`th event of this kind to be published, and return it."""
        return self.mqtt.wait(f"event/{kind}/+", count)[count - 1].json

    def publish_input(self, name, payload, retain=False):
        """Publish as a contact or a button does, and wait until the bridge has received it."""
        self.mqtt.publish(name, payload, retain)
        self.ok("bridge/ping")

    def restart(self, ending=signal.SIGTERM, **options):
        self.stop(ending)
        self.start(**options)

    def reload(self, **config):
        """Write a new config with these sections, and wait until the bridge has reloaded it."""
        count = self.bridge.log.count("config: reloaded")
        self.configure(**config)
        self.bridge.reload()
        self.bridge.wait_log("config: reloaded", count + 1)

    def watch_feedback(self, reader=None):
        """Return a list that collects the reader's lights and beeps from now on.

        Its entries are texts like "green on" and "beep for 80 ms".
        """
        feedback = []
        self._simulated_reader(reader).device.on_activity = feedback.append
        return feedback

    def set_time(self, wall):
        """Set the bridge's clock, and wait for attendance. The fixture `school` gives the clock."""
        self.clock.set_wall(wall)
        self.wait_for_attendance()

    def wait_for_attendance(self):
        """Wait until attendance has caught up with the taps and the clock, and made its events."""
        # The bridge answers any change of the roster only after that, so make a harmless one.
        self.ok("door/forgive", door="main")

    def tap_at(self, wall, uid=ANA, reader=None):
        self.set_time(wall)
        self.tap(uid, reader)
        self.wait_for_attendance()

    def register(self, lesson="maths", **more):
        """Return each person's status on the lesson's register, by their id."""
        marks = self.ok("attendance/register", lesson=lesson, **more)["marks"]
        return {mark["person"]: mark["status"] for mark in marks}

    def report(self, verb="attendance/report", **more):
        """Return the rows of a report, by default for all of 2040."""
        return self.ok(verb, **{"from": "2040-01-01", "to": "2040-12-31", **more})["rows"]

    def wait_relay(self, *payloads):
        """Wait until exactly these payloads have been published to the topic `relay`."""

        def sent():
            return [each.payload.decode() for each in self.mqtt.on("relay")]

        wait_for(lambda: sent() == list(payloads), sent)
