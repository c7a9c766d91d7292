"""A door's `output` and its inputs."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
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
from tapgate.readers.ports import has_baud_rate
from tapgate.readers.settings import ReaderSettings

_INVERT = {vol.Optional("invert", default="false"): values.flag}
_GPIO = Fields({"gpio": values.whole(0, 53), **_INVERT})
_ON, _OFF = ("on", "true", "1"), ("off", "false", "0")
_PRESSED: dict[str, tuple[str, ...]] = {"pressed": ("pressed", "press", "single", *_ON)}
# For each input, the key and the usual payloads of its active state, and of any idle one.
PAYLOADS: dict[str, dict[str, tuple[str, ...]]] = {
    "contact": {"open": ("open", *_ON), "closed": ("closed", "close", *_OFF)},
    "tamper": {"tampered": _ON, "clear": _OFF},
    "exit_button": _PRESSED,
    "bell": _PRESSED,
}


def output(folder: Path, readers: Sequence[ReaderSettings], value: object) -> OutputSettings:
    kind = _kind(value, ("gpio", "reader", "port", "topic"))
    if kind == "gpio":
        return GpioPin(**_GPIO(value))
    if kind == "topic":
        given = Fields({"topic": _topic, "unlock": _payload, "lock": _payload, **_INVERT})(value)
        if ("unlock" in given) != ("lock" in given):
            raise vol.Invalid("needs both `unlock` and `lock`, or neither for ON and OFF.")
        payloads = [given.get("unlock", "ON"), given.get("lock", "OFF")]
        if payloads[0] == payloads[1]:
            raise vol.Invalid("is the same as `unlock`, so locking would open the door.", ["lock"])
        return TopicOutput(given["topic"], *(payloads[::-1] if given["invert"] else payloads))
    line = values.one_of(LINES)
    if kind == "port":
        given = Fields({"port": port_from(folder), vol.Required("line"): line, **_INVERT})(value)
        device = os.path.realpath(given["port"])
        if twins := [each for each in readers if os.path.realpath(each.port) == device]:
            return _reader_pin(twins[0], given)
        _check_lines(given["port"])
        return PortPin(given["port"], given["line"], given["invert"])
    by_id = {reader.id: reader for reader in readers}
    given = Fields({"reader": values.one_of(by_id), "led": values.word, "line": line, **_INVERT})(
        value
    )
    return _reader_pin(by_id[given["reader"]], given)


def sensor(name: str, value: object) -> InputSettings:
    if _kind(value, ("gpio", "topic")) == "gpio":
        return GpioPin(**_GPIO(value))
    usual = PAYLOADS[name]
    schema = {"topic": _topic, "field": values.word, **dict.fromkeys(usual, values.word)}
    given = Fields(schema | (_INVERT if len(usual) > 1 else {}))(value)
    typed = {key: given[key].lower() for key in usual if key in given}
    if len(set(typed.values())) < len(typed):
        raise vol.Invalid(f"`{'` and `'.join(typed)}` are the same.")
    if 0 < len(typed) < len(usual):
        raise vol.Invalid(f"needs both `{'` and `'.join(usual)}`, or neither.")
    # Zigbee2MQTT's `contact` is true while the door is shut, unlike most other fields.
    if given.get("field") == name == "contact" and not typed:
        typed = {"open": "false", "closed": "true"}
    active, idle, *_ = *((typed[key],) if typed else usual[key] for key in usual), ()
    if given.get("invert"):
        active, idle = idle, active
    return TopicInput(given["topic"], given.get("field"), active, idle)


def clashes(door: DoorSettings, earlier: Sequence[DoorSettings]) -> Iterator[vol.Invalid]:
    taken = {place: f"{each.id}.{key}" for each in earlier for key, place in _places(each)}
    for key, place in _places(door):
        if place in taken:
            yield vol.Invalid(f"is already used by doors.{taken[place]}.", [key])
        taken[place] = f"{door.id}.{key}"
    for key, each in door.inputs.items():
        if isinstance(each, TopicInput) and any(place[0] == each.topic for place in taken):
            yield vol.Invalid("listens to the topic of an output, which is the bridge's.", [key])


def _places(door: DoorSettings) -> Iterator[tuple[str, tuple[object, ...]]]:
    for key, each in {"output": door.output, **door.inputs}.items():
        match each:
            case GpioPin(number):
                yield key, (number,)
            case ReaderPin(where, pin) | PortPin(where, pin):
                yield key, (None, where, pin)
            case TopicOutput(topic, unlock, lock):
                yield key, (topic, frozenset((unlock, lock)))


def _kind(value: object, kinds: Sequence[str]) -> str:
    found = [kind for kind in kinds if isinstance(value, dict) and kind in value]
    if len(found) != 1:
        raise vol.Invalid(f"expected one of `{'`, `'.join(kinds)}` below, like {{gpio: 17}}.")
    return found[0]


def _reader_pin(reader: ReaderSettings, given: Mapping[str, Any]) -> ReaderPin:
    if ("led" in given) == ("line" in given):
        raise vol.Invalid("needs either `led`, or `line` with rts or dtr.")
    if "line" in given:
        _check_lines(reader.port)
    elif given["led"] not in (leds := led_names(reader)):
        advice = suggest(given["led"], leds) if leds else "It has none that can be switched."
        raise vol.Invalid(f"{reader.id} has no such LED. {advice}", ["led"])
    return ReaderPin(reader.id, given.get("led") or given["line"], given["invert"])


def _check_lines(port: str) -> None:
    if not has_baud_rate(port):
        raise vol.Invalid("socket:// carries no RTS or DTR. Use rfc2217://.", ["line"])


def _topic(value: object) -> str:
    topic = values.word(value)
    if re.search(r"[+#]|^\$", topic) or not topic.isprintable() or len(topic) > 1000:
        raise vol.Invalid("expected one topic, without + or #.")
    return topic


def _payload(value: object) -> str:
    if isinstance(value, dict) and all(isinstance(each, str) for each in value.values()):
        raise vol.Invalid("""put single quotes round JSON, like '{"state": "ON"}'.""")
    return values.text(value)
