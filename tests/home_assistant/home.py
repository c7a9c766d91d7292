"""Home Assistant as a user sets it up, and what has happened in it."""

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
from tests.support.waiting import PATIENCE

FRONT_CARD = "event.front_door_card"
# What Home Assistant's MQTT client logs when a test kills the broker. The last comes only if the
# broker had not yet read all that the client had sent.
_BROKER_IS_GONE = (
    "Error returned from MQTT server",
    "Failed to connect to MQTT server",
    "failed to receive on socket",
)


async def until(condition, what=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Waited in vain. {what()}"
        await asyncio.sleep(0.01)
    return result


def uids(events):
    return [event.data["uid"] for event in events if event.data["type"] == "card_tapped"]


def sentences(home, events):
    """What the logbook makes of those events."""
    describers = {}
    logbook.async_describe_events(
        home.hass, lambda _, kind, describe: describers.update({kind: describe})
    )
    entries = (describers[event.event_type](event) for event in events)
    return [f"{entry['name']} {entry['message']}" for entry in entries]


class Home:
    def __init__(self, hass, site):
        self.hass = hass
        self.site = site
        self.entry = None
        self.expected = list(_BROKER_IS_GONE)
        """Errors that may be logged."""
        self.live = async_capture_events(hass, "tapgate_event")
        self.missed = async_capture_events(hass, "tapgate_missed_event")
        self.scans = async_capture_events(hass, "tag_scanned")
        self.runs = async_mock_service(hass, "test", "run")

    async def connect(self, start_bridge):
        """Start the broker and the bridge, and add MQTT, but not yet the bridge."""
        self.site.broker.start()
        start_bridge(self.site)
        self.site.mqtt.wait_status("online")
        await self.add_mqtt()
        await until(lambda: mqtt.is_connected(self.hass))
        return self

    async def set_up(self, start_bridge, **entry):
        await self.connect(start_bridge)
        await self.add_bridge(**entry)
        await self.until_ready()
        return self

    async def add_mqtt(self):
        data = {"broker": "127.0.0.1", "port": self.site.broker.port, "protocol": "5"}
        entry = MockConfigEntry(domain="mqtt", data=data, version=2, options={"birth_message": {}})
        entry.add_to_hass(self.hass)
        assert await self.hass.config_entries.async_setup(entry.entry_id)

    async def add_bridge(self, bridge_id="test", **more):
        data = {"bridge_id": bridge_id, "base_topic": "tapgate", **more}
        entry = MockConfigEntry(
            domain="tapgate", title="School", data=data, unique_id=f"tapgate/{bridge_id}"
        )
        entry.add_to_hass(self.hass)
        await self.hass.config_entries.async_setup(entry.entry_id)
        self.entry = self.entry or entry
        return entry

    async def stop(self):
        assert await self.hass.config_entries.async_unload(self.entry.entry_id)
        # The client unsubscribes a moment later, and before it makes a later subscription.
        topic, is_done = f"marker/{time.monotonic()}", asyncio.Event()
        await mqtt.async_subscribe(self.hass, topic, lambda message: None)
        mqtt.async_on_subscribe_done(self.hass, topic, 0, is_done.set)
        await until(is_done.is_set)

    async def start(self):
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.until_ready()

    async def until_ready(self):
        """Every reader is available, and no request to the bridge is under way."""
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

    async def automate(self, *automations):
        assert await async_setup_component(self.hass, "automation", {"automation": [*automations]})

    def on(self, kind, *devices, target=None, **options):
        """An automation whose runs show in `runs`."""
        target = target or {"device_id": [self.devices[device].id for device in devices]}
        data = {"uid": "{{ 'uid ' ~ trigger.uid }}", "reader": "{{ trigger.reader }}"}
        return {
            "mode": "parallel",
            "triggers": [{"trigger": f"tapgate.{kind}", "target": target, "options": options}],
            "actions": [{"action": "test.run", "data": data}],
        }

    @property
    def ran(self):
        return [(run.data["reader"], run.data["uid"][4:]) for run in self.runs]

    async def tap(self, reader, uid=None):
        """Tap, and wait until Home Assistant has acted on that and on all that came before it."""
        before = len(self.live)
        uid = await asyncio.to_thread(self.site.tap, reader, uid)
        wanted = {"type": "card_removed", "uid": uid}.items()
        await until(lambda: any(wanted <= event.data.items() for event in self.live[before:]))
        await self.hass.async_block_till_done()
        return uid
