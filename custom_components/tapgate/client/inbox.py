"""What arrives on a bridge's topics. Without a secret, all of it is believed."""

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from ..const import LOGGER
from .bridge import Bridge, Signal
from .fields import Fields, MalformedError
from .messages import BridgeEvent

_QUIET_SECONDS = 600


def bytes_of(message: mqtt.ReceiveMessage) -> bytes:
    """All who subscribe with one filter get the payload as the first of them has asked for it."""
    payload = message.payload
    return payload.encode() if isinstance(payload, str) else bytes(payload)


class Inbox:
    def __init__(self, hass: HomeAssistant, bridge: Bridge) -> None:
        self._hass = hass
        self._bridge = bridge
        self._topics = f"{bridge.root}/#"
        self._says_online = False
        self._quiet_until = 0.0

    async def async_start(self) -> None:
        hass, on_unload = self._hass, self._bridge.entry.async_on_unload
        self._broker_changed(mqtt.is_connected(hass))
        on_unload(mqtt.async_subscribe_connection_status(hass, self._broker_changed))
        # With one subscription, messages keep their order, and whoever has heard `online` will
        # hear the response to a request.
        on_unload(await mqtt.async_subscribe(hass, self._topics, self._receive, 1, None))
        on_unload(self._bridge.async_close)

    @callback
    def _broker_changed(self, is_connected: bool) -> None:
        self._bridge.has_broker = is_connected
        if not is_connected:
            self._says_online = False
            self._bridge.async_expect(False)
        self._bridge.async_send(Signal.STATE)

    @callback
    def _receive(self, message: mqtt.ReceiveMessage) -> None:
        try:
            self._route(message.topic, bytes_of(message), is_retained=message.retain)
        except MalformedError as error:
            self._ignore(message.topic, error)

    def _ignore(self, topic: str, error: MalformedError) -> None:
        """Anyone can cause this without end, and must not fill the log."""
        log, now = LOGGER.debug, self._hass.loop.time()
        if now >= self._quiet_until:
            log, self._quiet_until = LOGGER.warning, now + _QUIET_SECONDS
        log("Ignored a message on %.200r: %s", topic, error)

    def _levels(self, topic: str) -> list[str]:
        return topic[len(self._bridge.root) + 1 :].split("/")

    def _route(self, topic: str, payload: bytes, *, is_retained: bool) -> None:
        match self._levels(topic):
            case ["status"] if payload in (b"online", b"offline", b""):
                self._take_status(is_online=payload == b"online")
            case ["info"] | ["journal", "state"] | ["reader" | "door" | "room", _, "state"]:
                self._take_state(topic, payload)
            case ["event" | "backlog" as channel, kind, source] if not is_retained:
                event = BridgeEvent.of(self._open(topic, payload))
                if (kind, source) != (event.type, event.source or source):
                    raise MalformedError("the event does not belong on this topic")
                self._take_event(event, is_live=channel == "event")
            case ["response", *verb] if not is_retained:
                self._take_response(topic, "/".join(verb), payload)

    def _open(self, topic: str, payload: bytes) -> Fields:
        return Fields.parse(payload)

    def _take_status(self, *, is_online: bool) -> None:
        self._says_online = is_online
        self._bridge.async_expect(is_online)

    def _take_state(self, topic: str, payload: bytes) -> None:
        levels = self._levels(topic)
        self._bridge.async_take_state(levels, self._open(topic, payload) if payload else None)
        if levels == ["info"]:
            self._bridge.async_expect(self._says_online)

    def _take_event(self, event: BridgeEvent, *, is_live: bool) -> None:
        self._bridge.async_note_answering(True)
        self._bridge.async_send(Signal.EVENT, event, is_live)

    def _take_response(self, topic: str, verb: str, payload: bytes) -> None:
        self._bridge.requests.async_respond(verb, Fields.parse(payload))
