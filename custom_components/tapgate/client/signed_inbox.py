"""What arrives on the topics of a bridge that has a secret.

Anyone can publish there, also what the bridge once signed. Only a response to a request of our own
is known to be new, so all else is measured against the answer to a ping:

- `status` is a reason to ping, and no more.
- `info` and states count if they are of the run that answered, and the latest of it.
- An event is passed on only while it is live, and only once. Any other is a reason to ask the
  journal for what has been missed.
"""

from datetime import datetime

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from .bridge import Bridge, Signal
from .fields import Fields, MalformedError
from .inbox import Inbox
from .messages import BridgeEvent
from .pings import Pings
from .signed_states import SignedState, SignedStates
from .signing import Secret

_MOST_REMEMBERED = 10_000

type _EventKey = tuple[int, datetime]


class SignedInbox(Inbox):
    def __init__(self, hass: HomeAssistant, bridge: Bridge, secret: Secret) -> None:
        super().__init__(hass, bridge)
        self._secret = secret
        self._states = SignedStates(hass, bridge.entry.entry_id)
        self._pings = Pings(hass, bridge, self._take_answer)
        self._run_known_by = 1
        """The ping that will tell which run this is. Another run may number its events anew."""
        self._held: dict[_EventKey, tuple[BridgeEvent, int]] = {}
        """Each with the ping that it waits for."""
        self._passed: dict[_EventKey, None] = {}
        """The ledger forgets its numbers when the journal changes."""

    async def async_start(self) -> None:
        on_unload = self._bridge.entry.async_on_unload
        for topic, payload in (await self._states.async_load()).items():
            # The secret or the bridge's id may have been changed since.
            if topic.startswith(f"{self._bridge.root}/") and self._is_signed(topic, payload):
                self._offer(SignedState.of(topic, payload, Fields.parse(payload)))
        on_unload(self._states.async_save)
        await super().async_start()
        on_unload(self._pings.async_start())
        on_unload(mqtt.async_on_subscribe_done(self._hass, self._topics, 1, self._ask))

    @callback
    def _ask(self) -> None:
        self._pings.async_ask()

    def _is_signed(self, topic: str, payload: bytes) -> bool:
        return self._secret.has_signed(topic, payload)

    def _open(self, topic: str, payload: bytes) -> Fields:
        if not self._is_signed(topic, payload):
            raise MalformedError("it is not signed with the bridge's secret")
        return Fields.parse(payload)

    def _take_status(self, *, is_online: bool) -> None:
        self._ask()

    def _take_response(self, topic: str, verb: str, payload: bytes) -> None:
        """Those for a client with a secret of its own are signed with that, and are no fault."""
        if self._is_signed(topic, payload):
            super()._take_response(topic, verb, payload)
        else:
            self._bridge.requests.async_note_unverified(payload)

    def _take_state(self, topic: str, payload: bytes) -> None:
        if not payload:
            return  # What has left the config goes with its run.
        state = SignedState.of(topic, payload, self._open(topic, payload))
        if self._offer(state) and state.run != self._states.run:
            self._run_known_by = self._pings.async_ask()

    def _offer(self, state: SignedState) -> bool:
        """Returns whether it is the latest of its run."""
        if not self._states.async_offer(state):
            return False
        is_info = self._levels(state.topic) == ["info"]
        if state.run == self._states.run:
            self._show(state)
            if is_info:
                self._ask()
        elif is_info and self._bridge.info is None:
            self._show(state, is_confirmed=False)
        return True

    def _show(self, state: SignedState, *, is_confirmed: bool = True) -> None:
        try:
            levels = self._levels(state.topic)
            self._bridge.async_take_state(levels, state.fields, is_confirmed=is_confirmed)
        except MalformedError as error:
            self._ignore(state.topic, error)

    def _take_event(self, event: BridgeEvent, *, is_live: bool) -> None:
        if (key := (event.seq, event.time)) in self._passed:
            return
        if not is_live:
            self._ask()
        elif self._is_beyond_doubt(event):
            self._pass_on(event)
        elif key not in self._held:
            self._held[key] = event, self._pings.async_ask()

    def _is_beyond_doubt(self, event: BridgeEvent) -> bool:
        is_run_known = self._run_known_by <= self._pings.settled
        return is_run_known and self._bridge.clock.async_is_recent(event.time)

    def _pass_on(self, event: BridgeEvent) -> None:
        self._passed[event.seq, event.time] = None
        if len(self._passed) > _MOST_REMEMBERED:
            del self._passed[next(iter(self._passed))]
        self._bridge.async_send(Signal.EVENT, event, True)
        if not self._bridge.is_online:
            self._ask()

    @callback
    def _take_answer(self, run: str | None) -> None:
        if run and run != self._states.run:
            gone, latest = self._states.async_confirm(run)
            for topic in gone:
                self._bridge.async_take_state(self._levels(topic), None)
            for state in latest:
                self._show(state)
        self._bridge.async_expect(run is not None)
        for key, (event, ping) in list(self._held.items()):
            if ping <= self._pings.settled or self._is_beyond_doubt(event):
                del self._held[key]
                if self._bridge.clock.async_is_recent(event.time):
                    self._pass_on(event)
