"""Parses the bridge's payloads about doors into frozen dataclasses.

The field names of `DoorInfo` and `DoorState` are a format: the panel and the diagnostics get them
through `asdict`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ..const import DOOR_MODES
from .fields import Fields, MalformedPayloadError

_ALARMS = ("forced", "held_open", "tampered")
_EVENT_TEXT_FIELDS = ("reader", "uid", "person", "name", "reason", "direction", "by", "mode")


@dataclass(frozen=True, slots=True)
class DoorInfo:
    """A door as the bridge's `info` describes it."""

    id: str
    name: str
    has: tuple[str, ...]
    """The output and the inputs that the door is wired to, such as `contact` and `bell`."""
    warnings: tuple[str, ...]

    @classmethod
    def from_fields(cls, fields: Fields, door_id: str) -> Self:
        return cls(
            id=door_id,
            name=fields.text("name", door_id),
            has=fields.ids("has"),
            warnings=fields.ids("warnings"),
        )


@dataclass(frozen=True, slots=True)
class DoorState:
    """The payload of `door/<id>/state`."""

    locked: bool
    open: bool | None
    mode: str | None
    """None for a mode that this version of the integration does not know."""
    forced: bool
    held_open: bool
    tampered: bool | None
    problem: str | None
    message: str | None
    own_mode: str | None
    """The mode to return to after a lockdown of all doors. None from a bridge too old for that."""
    bridge_lockdown: bool

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        return cls(
            locked=fields.get("locked", bool),
            open=fields.optional("open", bool),
            mode=_known_mode(fields.text("mode")),
            forced=fields.get("forced", bool, False),
            held_open=fields.get("held_open", bool, False),
            tampered=fields.optional("tampered", bool),
            problem=fields.optional_text("problem"),
            message=fields.optional_text("message"),
            own_mode=_known_mode(fields.optional_text("own_mode")),
            bridge_lockdown=fields.get("bridge_lockdown", bool, False),
        )

    @property
    def is_output_unreachable(self) -> bool:
        """Whether the bridge cannot reach the relay, so that the lock may be in either state."""
        return self.problem == "output"

    @property
    def problems(self) -> list[str]:
        """The names of the active alarms, followed by any fault."""
        problems = [alarm for alarm in _ALARMS if getattr(self, alarm)]
        if self.problem:
            problems.append(self.problem)
        return problems


def _known_mode(mode: str | None) -> str | None:
    return mode if mode in DOOR_MODES else None


@dataclass(frozen=True, slots=True)
class DoorEventData:
    """The door's part of an event, such as who was let in and why."""

    door: str
    details: Mapping[str, Any]
    """Every key is always present, so that a template need not know the type of the event."""

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        groups = fields.get("groups", list, [])
        if not all(isinstance(group, str) for group in groups):
            raise MalformedPayloadError("expected the ids of groups")
        details: dict[str, Any] = {name: fields.optional_text(name) for name in _EVENT_TEXT_FIELDS}
        details["groups"] = groups
        details["passback"] = fields.get("passback", bool, False)
        return cls(fields.text("door"), details)
