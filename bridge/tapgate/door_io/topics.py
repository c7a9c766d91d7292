"""Contacts and buttons that speak MQTT."""

import json
import logging
import re
from collections.abc import Callable

from tapgate.access.settings import TopicInput
from tapgate.mqtt.client import json_object
from tapgate.mqtt.session import Message

_LOGGER = logging.getLogger(__name__)


def printable_payload(payload: str) -> str:
    """The payload, unless it may hold the PIN or password of a lock or a keypad."""
    may_hold_secret = re.search(r"(?i)\d{4}|pin|code|pass|secret|token|key|auth", payload)
    return "(not shown)" if may_hold_secret or not payload.isprintable() else payload[:80]


class TopicListener:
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
        elif self._is_button and (message.retained or message.may_be_old):
            return
        elif (value := self._value(message.payload)) in self._settings.active:
            self._on_change(True)
        elif value in self._settings.idle:
            self._on_change(False)
        elif value and not (self._is_button or self._has_warned):
            self._has_warned = True
            known = ", ".join((*self._settings.active, *self._settings.idle))
            shown = f"{printable_payload(value)} on {message.topic}"
            _LOGGER.warning("mqtt: ignored the payload %s. Expected: %s.", shown, known)

    def _value(self, payload: bytes) -> str:
        if not self._settings.field:
            return payload.decode(errors="replace").strip().lower()
        value: object = json_object(payload)
        for name in self._settings.field.split("."):
            value = value.get(name) if isinstance(value, dict) else None
        if value is None:
            return ""
        return (value if isinstance(value, str) else json.dumps(value)).strip().lower()
