"""Subscribes to a bridge's topics, and hands each message to the `BridgeClient`.

`Subscriber` serves a bridge without a secret, and trusts every well-formed message. For a bridge
with a secret, `VerifyingSubscriber` overrides `_parse` and the `_handle_` methods.
"""

import logging

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from .bridge import BridgeClient, Signal
from .fields import Fields, MalformedPayloadError
from .messages import BridgeEvent

_LOGGER = logging.getLogger(__name__)

_WARNING_INTERVAL_SECONDS = 600


def payload_bytes(message: mqtt.ReceiveMessage) -> bytes:
    """Return a message's payload as bytes.

    The payload may be a string although we asked for bytes. Home Assistant gives all subscribers to
    one topic filter the payload in the form that the first of them asked for.
    """
    payload = message.payload
    return payload.encode() if isinstance(payload, str) else bytes(payload)


class Subscriber:
    """Sorts a bridge's messages by topic into status, states, events and responses."""

    def __init__(self, hass: HomeAssistant, bridge: BridgeClient) -> None:
        self._hass = hass
        self._bridge = bridge
        self._topic_filter = f"{bridge.root_topic}/#"
        self._is_status_online = False
        self._next_warning_at = 0.0

    async def async_start(self) -> None:
        """Subscribe, until the config entry is unloaded."""
        on_unload = self._bridge.entry.async_on_unload
        self._on_connection_change(mqtt.is_connected(self._hass))
        on_unload(mqtt.async_subscribe_connection_status(self._hass, self._on_connection_change))
        # A single subscription keeps the messages in order. It also means that once `online` has
        # arrived, the response to a request will arrive too.
        unsubscribe = await mqtt.async_subscribe(
            self._hass, self._topic_filter, self._on_message, qos=1, encoding=None
        )
        on_unload(unsubscribe)
        on_unload(self._bridge.async_close)

    @callback
    def _on_connection_change(self, is_connected: bool) -> None:
        if not is_connected:
            self._is_status_online = False
        self._bridge.async_set_broker_connected(is_connected)

    @callback
    def _on_message(self, message: mqtt.ReceiveMessage) -> None:
        try:
            self._dispatch(message.topic, payload_bytes(message), is_retained=message.retain)
        except MalformedPayloadError as error:
            self._log_ignored(message.topic, error)

    def _log_ignored(self, topic: str, error: MalformedPayloadError) -> None:
        """Log a bad message. Warnings are rate-limited, or anyone could fill the log."""
        level = logging.DEBUG
        now = self._hass.loop.time()
        if now >= self._next_warning_at:
            level = logging.WARNING
            self._next_warning_at = now + _WARNING_INTERVAL_SECONDS
        _LOGGER.log(level, "Ignored a message on %.200r: %s", topic, error)

    def _topic_levels(self, topic: str) -> list[str]:
        """Return the levels of a topic below the bridge's root."""
        return topic[len(self._bridge.root_topic) + 1 :].split("/")

    def _dispatch(self, topic: str, payload: bytes, *, is_retained: bool) -> None:
        # The bridge never retains an event or a response, so a retained one is dropped.
        match self._topic_levels(topic):
            case ["status"] if payload in (b"online", b"offline", b""):
                self._handle_status(is_online=payload == b"online")
            case (
                ["info"] | ["journal" | "site", "state"] | ["reader" | "door" | "room", _, "state"]
            ):
                self._handle_state(topic, payload)
            case ["event" | "backlog" as channel, event_type, source] if not is_retained:
                event = BridgeEvent.from_fields(self._parse(topic, payload))
                if event.type != event_type or (event.source and event.source != source):
                    raise MalformedPayloadError("the event does not belong on this topic")
                self._handle_event(event, is_live=channel == "event")
            case ["response", *verb_levels] if not is_retained:
                self._handle_response(topic, "/".join(verb_levels), payload)

    def _parse(self, topic: str, payload: bytes) -> Fields:
        return Fields.parse(payload)

    def _handle_status(self, *, is_online: bool) -> None:
        self._is_status_online = is_online
        self._bridge.async_set_present(is_online)

    def _handle_state(self, topic: str, payload: bytes) -> None:
        levels = self._topic_levels(topic)
        fields = self._parse(topic, payload) if payload else None
        self._bridge.async_update_state(levels, fields)
        if levels == ["info"]:
            # Being online takes both `status` and `info`, which may arrive in either order.
            self._bridge.async_set_present(self._is_status_online)

    def _handle_event(self, event: BridgeEvent, *, is_live: bool) -> None:
        self._bridge.async_set_responding(True)
        self._bridge.async_notify(Signal.EVENT, event, is_live)

    def _handle_response(self, topic: str, verb: str, payload: bytes) -> None:
        self._bridge.requests.async_handle_response(verb, Fields.parse(payload))
