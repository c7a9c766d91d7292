"""Reads a door's contact or button from the messages on an MQTT topic."""

import json
import logging
import re
from collections.abc import Callable

from tapgate.access.settings import TopicInput
from tapgate.mqtt.client import json_object
from tapgate.mqtt.session import Message

_LOGGER = logging.getLogger(__name__)


def printable_payload(payload: str) -> str:
    """The payload as it may be logged: hidden if it may hold the PIN or password of a keypad."""
    may_hold_secret = re.search(r"(?i)\d{4}|pin|code|pass|secret|token|key|auth", payload)
    return "(not shown)" if may_hold_secret or not payload.isprintable() else payload[:80]


class TopicListener:
    """Turns the messages of one input into calls of `on_change`, on the MQTT thread.

    That gets True for an active payload, False for an idle one, and None when the broker is lost.
    """

    def __init__(
        self, settings: TopicInput, is_button: bool, on_change: Callable[[bool | None], None]
    ) -> None:
        self._settings = settings
        self._is_button = is_button
        self._on_change = on_change
        self._has_warned = False

    def __call__(self, message: Message | None) -> None:
        if message is None:
            self._on_change(None)
            return
        if self._is_button and (message.retained or message.may_be_old):
            return  # An old press of the exit button must not unlock the door.
        value = self._value_in(message.payload)
        if value in self._settings.active:
            self._on_change(True)
        elif value in self._settings.idle:
            self._on_change(False)
        elif value and not self._is_button:  # A button's topic may carry other actions too.
            self._warn_once(value, message.topic)

    def _warn_once(self, value: str, topic: str) -> None:
        if self._has_warned:
            return
        self._has_warned = True
        expected = ", ".join((*self._settings.active, *self._settings.idle))
        shown = printable_payload(value)
        _LOGGER.warning("mqtt: ignored the payload %s on %s. Expected: %s.", shown, topic, expected)

    def _value_in(self, payload: bytes) -> str:
        """The payload, or its configured JSON field, in lower case. Empty if that is missing."""
        if not self._settings.field:
            return payload.decode(errors="replace").strip().lower()
        value: object = json_object(payload)
        for name in self._settings.field.split("."):
            value = value.get(name) if isinstance(value, dict) else None
        if value is None:
            return ""
        text = value if isinstance(value, str) else json.dumps(value)
        return text.strip().lower()
