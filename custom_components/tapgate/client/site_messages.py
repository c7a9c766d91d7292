"""Parses the payload of `site/state`, with the state of each member, and of `site/lockdown`.

The field names of `MemberState` are a format: the panel gets them through `asdict`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from .fields import Fields, MalformedPayloadError, is_id

_MAX_MESSAGE_LENGTH = 1000


@dataclass(frozen=True, slots=True)
class MemberState:
    """A member of a site. The mappings have its names for its places by their ids."""

    id: str
    name: str
    online: bool
    in_sync: bool
    lockdown: bool
    last_seen: str | None
    """When a member that is not online was last in touch, if that is known."""
    problem: str | None
    message: str | None
    doors: Mapping[str, str]
    rooms: Mapping[str, str]
    visit_rooms: Mapping[str, str]
    readers: Mapping[str, str]

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        member_id = fields.text("id")
        if not is_id(member_id):
            raise MalformedPayloadError("expected an id")
        has_last_seen = fields.optional("last_seen", str) is not None
        return cls(
            id=member_id,
            name=fields.text("name", member_id),
            online=fields.get("online", bool),
            in_sync=fields.get("in_sync", bool),
            lockdown=fields.get("lockdown", bool, False),
            last_seen=fields.time("last_seen").isoformat() if has_last_seen else None,
            problem=fields.optional_text("problem"),
            message=fields.get("message", str, "")[:_MAX_MESSAGE_LENGTH] or None,
            doors=_names(fields.section("doors")),
            rooms=_names(fields.section("rooms")),
            visit_rooms=_names(fields.section("visit_rooms")),
            readers=_names(fields.section("readers")),
        )


@dataclass(frozen=True, slots=True)
class SiteLockdownResult:
    """A hub's response to `site/lockdown`. All fields but the last have the ids of bridges."""

    confirmed: tuple[str, ...]
    pending: tuple[str, ...]
    locked_down: tuple[str, ...]
    not_saved: tuple[str, ...]
    unreachable_doors: tuple[str, ...]

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        return cls(
            confirmed=fields.ids("confirmed"),
            pending=fields.ids("pending"),
            locked_down=fields.ids("locked_down"),
            not_saved=fields.ids("not_saved"),
            unreachable_doors=tuple(map(str, fields.get("unreachable_doors", list, []))),
        )

    def unreachable_doors_of(self, member_id: str | None) -> list[str]:
        """Return the ids that those doors have on a member or, without one, on the hub."""
        names = [name.rpartition("/") for name in self.unreachable_doors]
        return [door for owner, _, door in names if owner == (member_id or "")]


def parse_members(fields: Fields) -> dict[str, MemberState]:
    """Return the members by their ids. A member's own `site/state` has only that member."""
    members = [MemberState.from_fields(Fields(each)) for each in fields.get("members", list)]
    return {member.id: member for member in members}


def _names(section: Fields) -> dict[str, str]:
    return {place_id: section.text(place_id) for place_id in section.raw}
