"""Everything outside Home Assistant: the readers, the bridge, the broker and a second client."""

import json
import signal

from tapgate.sim.cards.kinds import make_card
from tests.support.processes import journal_events, write_config
from tests.support.waiting import wait_for

ALICE, BOB, PHONE = "302D6303", "046EF0BAE12280", "08A1B2C3"


class Rig:
    """Starts and stops the bridge, moves cards on its readers, and publishes on its topics."""

    def __init__(self, readers, broker, start_bridge, subscribe, clock, folder):
        self.readers = readers
        self.broker = broker
        self.data_dir = folder / "data"
        self.bridge = None
        self.feedback = []
        """What the readers' LEDs and buzzers have done, such as "front: green on"."""
        self.clock = clock
        self._start_bridge = start_bridge
        self._subscribe = subscribe
        self._config = folder / "tapgate.yaml"
        self._mqtt = self._mqtt_broker = None
        self._taps = 0
        for name, reader in readers.items():
            reader.device.on_activity = lambda text, name=name: self.feedback.append(
                f"{name}: {text}"
            )

    @property
    def mqtt(self):
        """Another client of the broker that is running now."""
        if self._mqtt_broker is not self.broker.process:
            self._mqtt = self._subscribe()
            self._mqtt_broker = self.broker.process
        return self._mqtt

    def start_bridge(self, readers=None, patch="", **settings):
        readers = self._configure(readers, settings)
        self.bridge = self._start_bridge(self._config, patch=patch)
        self.bridge.wait_log("ready on", len(readers))

    def reload_bridge(self, readers=None, **settings):
        self._configure(readers, settings)
        reloads = self.bridge.log.count("config: reloaded")
        self.bridge.reload()
        self.bridge.wait_log("config: reloaded", reloads + 1)

    def stop_bridge(self, ending=signal.SIGTERM):
        self.bridge.stop(ending)

    def place(self, reader, uid=None):
        """Put a card down, by default a new one, and wait until the journal has the tap."""
        self._taps += 1
        uid = uid or f"A0{self._taps:06X}"
        self._move(reader, make_card(uid), "card_tapped")
        return uid

    def tap(self, reader, uid=None):
        uid = self.place(reader, uid)
        self._move(reader, None, "card_removed")
        return uid

    def last_tap(self):
        return journal_events(self.data_dir)[-1]

    def publish_altered(self, topic, payload, retain=False, root=None, **changes):
        """Publish a payload with some fields changed. With a `root`, do so as another bridge."""
        client = self._subscribe(root) if root else self.mqtt
        client.publish(topic, json.dumps(payload | changes), retain)

    def _configure(self, readers, settings):
        readers = readers or [reader.settings for reader in self.readers.values()]
        write_config(self._config, readers, self.broker.port, **{"name": "School", **settings})
        return readers

    def _move(self, reader, card, kind):
        before = len(journal_events(self.data_dir, kind))
        self.readers[reader].place(card)
        wait_for(lambda: len(journal_events(self.data_dir, kind)) > before)
