"""Drives Home Assistant as a user would, and records what happens in it."""

import asyncio
import time

from homeassistant.components import mqtt
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_capture_events,
    async_mock_service,
)

from custom_components.tapgate import logbook
from tests.support.waiting import TIMEOUT_SECONDS

FRONT_CARD = "event.front_door_card"
# What Home Assistant's MQTT client logs when a test kills the broker. The last comes only if the
# broker had not yet read all that the client had sent.
_BROKER_IS_GONE = (
    "Error returned from MQTT server",
    "Failed to connect to MQTT server",
    "failed to receive on socket",
)


async def until(condition, describe=lambda: ""):
    """Wait until `condition` returns something true, and return that."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Waited in vain. {describe()}"
        await asyncio.sleep(0.01)
    return result


def tapped_uids(events):
    return [event.data["uid"] for event in events if event.data["type"] == "card_tapped"]


def logbook_lines(home, events):
    """Return the logbook's sentence for each bus event."""
    describers = {}
    logbook.async_describe_events(
        home.hass, lambda _, kind, describe: describers.update({kind: describe})
    )
    entries = (describers[event.event_type](event) for event in events)
    return [f"{entry['name']} {entry['message']}" for entry in entries]


class Home:
    """Home Assistant under test. `live`, `missed`, `scans` and `runs` collect what it does."""

    def __init__(self, hass, rig):
        self.hass = hass
        self.rig = rig
        self.entry = None
        self.expected_errors = list(_BROKER_IS_GONE)
        """Parts of the error messages that this test may log."""
        self.live = async_capture_events(hass, "tapgate_event")
        self.missed = async_capture_events(hass, "tapgate_missed_event")
        self.scans = async_capture_events(hass, "tag_scanned")
        self.runs = async_mock_service(hass, "test", "run")

    async def connect(self, start_bridge):
        """Start the broker and the bridge, and add MQTT, but not yet the bridge."""
        self.rig.broker.start()
        start_bridge(self.rig)
        self.rig.mqtt.wait_status("online")
        await self.add_mqtt()
        await until(lambda: mqtt.is_connected(self.hass))
        return self

    async def set_up(self, start_bridge, **entry):
        await self.connect(start_bridge)
        await self.add_bridge(**entry)
        await self.until_ready()
        return self

    async def add_mqtt(self):
        data = {"broker": "127.0.0.1", "port": self.rig.broker.port, "protocol": "5"}
        entry = MockConfigEntry(domain="mqtt", data=data, version=2, options={"birth_message": {}})
        entry.add_to_hass(self.hass)
        assert await self.hass.config_entries.async_setup(entry.entry_id)

    async def add_bridge(self, bridge_id="test", title="School", **more):
        data = {"bridge_id": bridge_id, "base_topic": "tapgate", **more}
        entry = MockConfigEntry(
            domain="tapgate", title=title, data=data, unique_id=f"tapgate/{bridge_id}"
        )
        entry.add_to_hass(self.hass)
        await self.hass.config_entries.async_setup(entry.entry_id)
        self.entry = self.entry or entry
        return entry

    async def stop(self):
        """Unload the integration, and wait until the broker no longer sends it anything."""
        assert await self.hass.config_entries.async_unload(self.entry.entry_id)
        # The MQTT client unsubscribes a moment later, but before it makes any newer subscription.
        topic = f"marker/{time.monotonic()}"
        is_done = asyncio.Event()
        await mqtt.async_subscribe(self.hass, topic, lambda message: None)
        mqtt.async_on_subscribe_done(self.hass, topic, 0, is_done.set)
        await until(is_done.is_set)

    async def start(self):
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.until_ready()

    async def until_ready(self):
        """Wait until every reader is available, and no request to the bridge is under way."""
        for reader in ("front_door", "back_door", "till"):
            await self.until_state(f"binary_sensor.{reader}_connectivity", "on")
        await until(lambda: not self.entry._background_tasks)

    def flows(self, source):
        flows = self.hass.config_entries.flow.async_progress_by_handler("tapgate")
        return [flow for flow in flows if flow["context"]["source"] == source]

    def state(self, entity_id):
        state = self.hass.states.get(entity_id)
        return state and state.state

    async def until_state(self, entity_id, wanted):
        await until(lambda: self.state(entity_id) == wanted, self.hass.states.async_all)

    @property
    def devices(self):
        found = dr.async_entries_for_config_entry(dr.async_get(self.hass), self.entry.entry_id)
        return {device.name: device for device in found}

    def entities(self, device):
        found = er.async_entries_for_device(er.async_get(self.hass), self.devices[device].id, True)
        return {entity.entity_id for entity in found}

    async def call(self, action, **data):
        await self.hass.services.async_call(*action.split("."), data, blocking=True)

    async def add_automations(self, *automations):
        assert await async_setup_component(self.hass, "automation", {"automation": [*automations]})

    def automation_for(self, kind, *devices, target=None, **options):
        """Return an automation with the trigger `tapgate.<kind>`, whose runs show in `runs`."""
        target = target or {"device_id": [self.devices[device].id for device in devices]}
        # Without the prefix, a template would turn a UID of only digits into a number.
        data = {"uid": "{{ 'uid ' ~ trigger.uid }}", "reader": "{{ trigger.reader }}"}
        return {
            "mode": "parallel",
            "triggers": [{"trigger": f"tapgate.{kind}", "target": target, "options": options}],
            "actions": [{"action": "test.run", "data": data}],
        }

    @property
    def triggered(self):
        """The reader and the UID of each run of an `automation_for`."""
        return [(run.data["reader"], run.data["uid"].removeprefix("uid ")) for run in self.runs]

    async def tap(self, reader, uid=None):
        """Tap, and wait until Home Assistant has acted on that and on all that came before it."""
        before = len(self.live)
        uid = await asyncio.to_thread(self.rig.tap, reader, uid)
        wanted = {"type": "card_removed", "uid": uid}.items()
        await until(lambda: any(wanted <= event.data.items() for event in self.live[before:]))
        await self.hass.async_block_till_done()
        return uid
