"""The bridge's payloads about doors, as frozen values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ..const import MODES
from .fields import Fields, MalformedError

_TEXTS = ("reader", "uid", "person", "name", "reason", "direction", "by", "mode")


@dataclass(frozen=True, slots=True)
class DoorInfo:
    id: str
    name: str
    has: tuple[str, ...]
    """Its output and inputs."""
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, fields: Fields, door_id: str) -> Self:
        return cls(door_id, fields.text("name", door_id), fields.ids("has"), fields.ids("warnings"))


@dataclass(frozen=True, slots=True)
class DoorState:
    locked: bool
    open: bool | None
    mode: str | None
    forced: bool
    held_open: bool
    tampered: bool | None
    problem: str | None
    message: str | None
    own_mode: str | None
    """The mode beneath a lockdown of all doors. None from a bridge that has no such lockdown."""
    bridge_lockdown: bool

    @classmethod
    def of(cls, fields: Fields) -> Self:
        return cls(
            fields.get("locked", bool),
            fields.optional("open", bool),
            mode if (mode := fields.text("mode")) in MODES else None,
            fields.get("forced", bool, False),
            fields.get("held_open", bool, False),
            fields.optional("tampered", bool),
            fields.text("problem", "") or None,
            fields.text("message", "") or None,
            own_mode if (own_mode := fields.text("own_mode", "")) in MODES else None,
            fields.get("bridge_lockdown", bool, False),
        )

    @property
    def problems(self) -> list[str]:
        alarms = [name for name in ("forced", "held_open", "tampered") if getattr(self, name)]
        return [*alarms, *filter(None, [self.problem])]


@dataclass(frozen=True, slots=True)
class DoorNews:
    door: str
    details: Mapping[str, Any]
    """It has every field, so that a template need not know the type of the event."""

    @classmethod
    def of(cls, fields: Fields) -> Self:
        groups = fields.get("groups", list, [])
        if not all(isinstance(group, str) for group in groups):
            raise MalformedError("expected the ids of groups")
        details: dict[str, Any] = {name: fields.text(name, "") or None for name in _TEXTS}
        details |= {"groups": groups, "passback": fields.get("passback", bool, False)}
        return cls(fields.text("door"), details)
