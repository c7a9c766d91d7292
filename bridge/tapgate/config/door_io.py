"""Validates how a door is wired: its `output`, and its inputs such as `contact` and `bell`.

An output drives the lock's relay. It is a GPIO pin, a reader's LED pin, the RTS or DTR line of a
serial port, or an MQTT topic. An input is a GPIO pin or an MQTT topic.
"""

import os
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate.access.settings import (
    DoorSettings,
    GpioPin,
    InputSettings,
    OutputSettings,
    PortPin,
    ReaderPin,
    TopicInput,
    TopicOutput,
)
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.config.readers import port_from
from tapgate.readers.models import led_names
from tapgate.readers.modem_lines import LINES
from tapgate.readers.ports import can_set_baud_rate
from tapgate.readers.settings import ReaderSettings

_MAX_TOPIC_LENGTH = 1000
_INVERT_FIELD = {vol.Optional("invert", default="false"): values.flag}
_GPIO_FIELDS = Fields({"gpio": values.whole_number(0, 53), **_INVERT_FIELD})

_ON = ("on", "true", "1")
_OFF = ("off", "false", "0")
_PRESSED = ("pressed", "press", "single", *_ON)
# The states of each input, with the payloads that mean them by default. The active state comes
# first, and a button has no other. A state's name is also the key that sets its payload.
_DEFAULT_PAYLOADS: dict[str, dict[str, tuple[str, ...]]] = {
    "contact": {"open": ("open", *_ON), "closed": ("closed", "close", *_OFF)},
    "tamper": {"tampered": _ON, "clear": _OFF},
    "exit_button": {"pressed": _PRESSED},
    "bell": {"pressed": _PRESSED},
}


def parse_output(value: object, folder: Path, readers: Sequence[ReaderSettings]) -> OutputSettings:
    kind = _wiring_kind(value, ("gpio", "reader", "port", "topic"))
    if kind == "gpio":
        return GpioPin(**_GPIO_FIELDS(value))
    if kind == "topic":
        return _topic_output(value)
    if kind == "port":
        return _port_output(value, folder, readers)
    return _reader_output(value, readers)


def parse_input(value: object, name: str) -> InputSettings:
    """Validate the input that a door has under the key `name`."""
    if _wiring_kind(value, ("gpio", "topic")) == "gpio":
        return GpioPin(**_GPIO_FIELDS(value))
    return _topic_input(value, name)


def wiring_conflicts(door: DoorSettings, earlier: Sequence[DoorSettings]) -> Iterator[vol.Invalid]:
    """Yield an error for each pin or output topic that this door or an earlier one uses already."""
    users: dict[Hashable, str] = {}
    for other in earlier:
        for key, resource in _exclusive_resources(other):
            users[resource] = f"doors.{other.id}.{key}"
    for key, resource in _exclusive_resources(door):
        if resource in users:
            yield vol.Invalid(f"is already used by {users[resource]}.", [key])
        users[resource] = f"doors.{door.id}.{key}"

    outputs = [each.output for each in (*earlier, door)]
    output_topics = {output.topic for output in outputs if isinstance(output, TopicOutput)}
    for key, wire in door.inputs.items():
        if isinstance(wire, TopicInput) and wire.topic in output_topics:
            yield vol.Invalid("listens to the topic of an output, which is the bridge's.", [key])


def _exclusive_resources(door: DoorSettings) -> Iterator[tuple[str, Hashable]]:
    """Yield each key of the door's wiring, with what it uses that nothing else may use.

    Inputs may share a topic. So may outputs, if their payloads differ.
    """
    for key, wire in {"output": door.output, **door.inputs}.items():
        match wire:
            case GpioPin(number):
                yield key, ("gpio", number)
            case ReaderPin(reader_or_port, pin) | PortPin(reader_or_port, pin):
                yield key, ("pin", reader_or_port, pin)
            case TopicOutput(topic, unlock, lock):
                yield key, ("topic", topic, frozenset((unlock, lock)))


def _wiring_kind(value: object, kinds: Sequence[str]) -> str:
    """Return the one key of `kinds` that the mapping has."""
    present = [kind for kind in kinds if isinstance(value, dict) and kind in value]
    if len(present) != 1:
        choices = ", ".join(f"`{kind}`" for kind in kinds)
        raise vol.Invalid(f"expected one of {choices} below, like {{gpio: 17}}.")
    return present[0]


def _topic_output(value: object) -> TopicOutput:
    fields = Fields({"topic": _topic, "unlock": _payload, "lock": _payload, **_INVERT_FIELD})
    given = fields(value)
    if ("unlock" in given) != ("lock" in given):
        raise vol.Invalid("needs both `unlock` and `lock`, or neither for ON and OFF.")
    unlock = given.get("unlock", "ON")
    lock = given.get("lock", "OFF")
    if unlock == lock:
        raise vol.Invalid("is the same as `unlock`, so locking would open the door.", ["lock"])
    if given["invert"]:
        unlock, lock = lock, unlock
    return TopicOutput(given["topic"], unlock, lock)


def _port_output(
    value: object, folder: Path, readers: Sequence[ReaderSettings]
) -> PortPin | ReaderPin:
    """Validate a port's RTS or DTR. If a reader has that port, the line becomes the reader's."""
    fields = Fields(
        {"port": port_from(folder), vol.Required("line"): values.one_of(LINES), **_INVERT_FIELD}
    )
    given = fields(value)
    device = os.path.realpath(given["port"])
    for reader in readers:
        if os.path.realpath(reader.port) == device:
            return _reader_pin(reader, given)
    _require_modem_lines(given["port"])
    return PortPin(given["port"], given["line"], given["invert"])


def _reader_output(value: object, readers: Sequence[ReaderSettings]) -> ReaderPin:
    readers_by_id = {reader.id: reader for reader in readers}
    fields = Fields(
        {
            "reader": values.one_of(readers_by_id),
            "led": values.word,
            "line": values.one_of(LINES),
            **_INVERT_FIELD,
        }
    )
    given = fields(value)
    return _reader_pin(readers_by_id[given["reader"]], given)


def _reader_pin(reader: ReaderSettings, given: Mapping[str, Any]) -> ReaderPin:
    if ("led" in given) == ("line" in given):
        raise vol.Invalid("needs either `led`, or `line` with rts or dtr.")
    if "line" in given:
        _require_modem_lines(reader.port)
        return ReaderPin(reader.id, given["line"], given["invert"])
    leds = led_names(reader)
    if given["led"] not in leds:
        advice = suggest(given["led"], leds) if leds else "It has none that can be switched."
        raise vol.Invalid(f"{reader.id} has no such LED. {advice}", ["led"])
    return ReaderPin(reader.id, given["led"], given["invert"])


def _require_modem_lines(port: str) -> None:
    if not can_set_baud_rate(port):
        raise vol.Invalid("socket:// carries no RTS or DTR. Use rfc2217://.", ["line"])


def _topic_input(value: object, name: str) -> TopicInput:
    states = list(_DEFAULT_PAYLOADS[name])
    is_button = len(states) == 1
    schema: dict[Any, Any] = {"topic": _topic, "field": values.word}
    schema |= dict.fromkeys(states, values.word)
    if not is_button:
        schema |= _INVERT_FIELD
    given = Fields(schema)(value)

    payloads = _payloads_by_state(name, given)
    active = payloads[states[0]]
    idle = () if is_button else payloads[states[1]]
    if given.get("invert"):
        active, idle = idle, active
    return TopicInput(given["topic"], given.get("field"), active, idle)


def _payloads_by_state(name: str, given: Mapping[str, Any]) -> dict[str, tuple[str, ...]]:
    """Return the payloads that the config sets for all of an input's states, or the defaults."""
    defaults = _DEFAULT_PAYLOADS[name]
    custom = {state: (given[state].lower(),) for state in defaults if state in given}
    if not custom:
        # Zigbee2MQTT's `contact` is true while the door is shut, unlike most other fields.
        if name == "contact" and given.get("field") == "contact":
            return {"open": ("false",), "closed": ("true",)}
        return defaults
    all_states = " and ".join(f"`{state}`" for state in defaults)
    if len(custom) < len(defaults):
        raise vol.Invalid(f"needs both {all_states}, or neither.")
    if len(set(custom.values())) < len(custom):
        raise vol.Invalid(f"{all_states} are the same.")
    return dict(custom)


def _topic(value: object) -> str:
    topic = values.word(value)
    if re.search(r"[+#]|^\$", topic) or not topic.isprintable() or len(topic) > _MAX_TOPIC_LENGTH:
        raise vol.Invalid("expected one topic, without + or #.")
    return topic


def _payload(value: object) -> str:
    # YAML reads JSON without quotes as a mapping.
    if isinstance(value, dict) and all(isinstance(each, str) for each in value.values()):
        raise vol.Invalid("""put single quotes round JSON, like '{"state": "ON"}'.""")
    return values.text(value)
