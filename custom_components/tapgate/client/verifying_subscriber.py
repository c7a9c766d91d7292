"""Decides which messages to trust on the topics of a bridge that has a secret.

A valid signature is not enough, because anyone can publish again what the bridge once signed. Only
a response to a request of our own is known to be new. So everything else is checked against the
response to a ping, which gives the bridge's time and the id of its current run (each start of the
bridge is a new run).

- `status` is unsigned. It only prompts a ping.
- `info` and states count if they come from the run that answered, and are the latest of that run.
  Until there is such an `info`, an unconfirmed one is used, only to show the devices.
- A live event is passed on once, if it is recent. If its age or the bridge's run is in doubt, it is
  held until the next ping has been answered. An event from the backlog is not passed on. It prompts
  a ping, whose response in turn prompts a check of the journal for missed events.
"""

from datetime import datetime
from typing import NamedTuple

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from .bridge import BridgeClient, Signal
from .fields import Fields, MalformedPayloadError
from .messages import BridgeEvent
from .pings import PingScheduler
from .signed_states import SignedState, SignedStateStore
from .signing import Secret
from .subscriber import Subscriber

_MAX_DELIVERED_KEYS = 10_000
_QOS = 1

# An event's `seq` and `time`. The `seq` alone may be used again in another journal.
type _EventKey = tuple[int, datetime]


class _HeldEvent(NamedTuple):
    """A live event that waits for the outcome of a ping."""

    event: BridgeEvent
    ping_number: int


class VerifyingSubscriber(Subscriber):
    """A `Subscriber` that drops forged and replayed messages."""

    def __init__(
        self, hass: HomeAssistant, bridge: BridgeClient, secret: Secret, states: SignedStateStore
    ) -> None:
        super().__init__(hass, bridge)
        self._secret = secret
        self._states = states
        self._pings = PingScheduler(hass, bridge, on_result=self._on_ping_result)
        self._run_ping_number = 1
        """The number of the ping that will confirm the bridge's run. The first ping has number 1.

        Events wait for that ping. A new run may have a new journal, and until its `info` is
        applied, `EventCursor` could mistake a new event's `seq` for one that it has handled.
        """
        self._held_events: dict[_EventKey, _HeldEvent] = {}
        self._delivered: dict[_EventKey, None] = {}
        """The events passed on, oldest first.

        `EventCursor` also drops repeats, but it forgets all numbers when the journal changes.
        """

    async def async_start(self) -> None:
        on_unload = self._bridge.entry.async_on_unload
        await self._restore_states()
        on_unload(self._states.async_save)
        await super().async_start()
        on_unload(self._pings.async_start())
        on_unload(mqtt.async_on_subscribe_done(self._hass, self._topic_filter, _QOS, self._ping))

    async def _restore_states(self) -> None:
        stored = await self._states.async_load()
        for topic, payload in stored.items():
            # The secret or the bridge's id may have changed since the state was stored.
            is_own_topic = topic.startswith(f"{self._bridge.root_topic}/")
            if is_own_topic and self._secret.verify(topic, payload):
                self._add_state(SignedState.from_message(topic, payload, Fields.parse(payload)))

    @callback
    def _ping(self) -> None:
        self._pings.async_schedule()

    def _parse(self, topic: str, payload: bytes) -> Fields:
        if not self._secret.verify(topic, payload):
            raise MalformedPayloadError("it is not signed with the bridge's secret")
        return Fields.parse(payload)

    def _handle_status(self, *, is_online: bool) -> None:
        self._ping()

    def _handle_response(self, topic: str, verb: str, payload: bytes) -> None:
        if self._secret.verify(topic, payload):
            super()._handle_response(topic, verb, payload)
        else:
            # This is not worth a warning. A client that has a secret of its own gets its responses
            # signed with that.
            self._bridge.requests.async_handle_unverified_response(payload)

    # States

    def _handle_state(self, topic: str, payload: bytes) -> None:
        if not payload:
            # Anyone can clear a topic. The state of a reader, door or room that has left the config
            # is dropped when the next run is confirmed.
            return
        state = SignedState.from_message(topic, payload, self._parse(topic, payload))
        is_latest = self._add_state(state)
        if is_latest and state.run != self._states.confirmed_run:
            self._run_ping_number = self._pings.async_schedule()

    def _add_state(self, state: SignedState) -> bool:
        """Store a state, and apply it if it can be trusted. Returns whether it is the latest."""
        if not self._states.async_add(state):
            return False
        is_info = self._topic_levels(state.topic) == ["info"]
        if state.run == self._states.confirmed_run:
            self._apply_state(state)
            if is_info:
                self._ping()
        elif is_info and self._bridge.info is None:
            # An `info` that may be old is better than none: it lets the devices be shown.
            self._apply_state(state, is_confirmed=False)
        return True

    def _apply_state(self, state: SignedState, *, is_confirmed: bool = True) -> None:
        levels = self._topic_levels(state.topic)
        try:
            self._bridge.async_update_state(levels, state.fields, is_confirmed=is_confirmed)
        except MalformedPayloadError as error:
            self._log_ignored(state.topic, error)

    # Events

    def _handle_event(self, event: BridgeEvent, *, is_live: bool) -> None:
        key = (event.seq, event.time)
        if key in self._delivered:
            return
        if not is_live:
            self._ping()
        elif self._can_deliver_now(event):
            self._deliver(event)
        elif key not in self._held_events:
            self._held_events[key] = _HeldEvent(event, self._pings.async_schedule())

    def _can_deliver_now(self, event: BridgeEvent) -> bool:
        is_run_known = self._run_ping_number <= self._pings.last_completed
        return is_run_known and self._bridge.clock.async_is_recent(event.time)

    def _deliver(self, event: BridgeEvent) -> None:
        self._delivered[event.seq, event.time] = None
        if len(self._delivered) > _MAX_DELIVERED_KEYS:
            oldest = next(iter(self._delivered))
            del self._delivered[oldest]
        is_live = True
        self._bridge.async_notify(Signal.EVENT, event, is_live)
        if not self._bridge.is_online:
            self._ping()

    # Pings

    @callback
    def _on_ping_result(self, run: str | None) -> None:
        if run and run != self._states.confirmed_run:
            self._switch_to_run(run)
        self._bridge.async_set_present(run is not None)
        self._release_held_events()

    def _switch_to_run(self, run: str) -> None:
        stale_topics, states = self._states.async_confirm_run(run)
        for topic in stale_topics:
            self._bridge.async_update_state(self._topic_levels(topic), None)
        for state in states:
            self._apply_state(state)

    def _release_held_events(self) -> None:
        """For each held event whose wait is over: deliver it if it is recent, or else drop it."""
        for key, (event, ping_number) in list(self._held_events.items()):
            if ping_number <= self._pings.last_completed or self._can_deliver_now(event):
                del self._held_events[key]
                if self._bridge.clock.async_is_recent(event.time):
                    self._deliver(event)
