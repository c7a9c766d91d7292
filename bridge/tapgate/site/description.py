"""What a member tells its hub about itself, so that the hub knows its doors, rooms and readers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, Literal
from zoneinfo import ZoneInfo

from tapgate.site import problems
from tapgate.site.problems import Problem

# The year is fixed, so that a bridge with a wrong clock gets the same result as any other.
_FIRST_SAMPLED_DAY = datetime(2027, 1, 1, 12, tzinfo=UTC)
_SAMPLED_WEEKS = 52

PlaceKind = Literal["doors", "rooms", "readers", "visit_rooms", "zones"]
"""The fields of a `Description` that have places."""


@dataclass(frozen=True, slots=True)
class Description:
    """A bridge, with the name of each of its places by id. The fields are sent and stored."""

    name: str
    version: str | None = None
    doors: Mapping[str, str] = field(default_factory=dict)
    rooms: Mapping[str, str] = field(default_factory=dict)
    """Only the rooms in which lessons are held."""
    readers: Mapping[str, str] = field(default_factory=dict)
    visit_rooms: Mapping[str, str] = field(default_factory=dict)
    zones: Mapping[str, str] = field(default_factory=dict)
    """The areas behind its doors. Each one's name is its id."""


def describe_zone(zone: ZoneInfo | None) -> dict[str, object]:
    """Return a time zone's `name`, and its `offsets` from UTC in minutes through a year.

    Zones are compared by their offsets, because the machine's own zone has no name to go by.
    """
    days = [_FIRST_SAMPLED_DAY + timedelta(weeks=week) for week in range(_SAMPLED_WEEKS)]
    local_days = [day.astimezone(zone) for day in days]
    offsets = [(day.utcoffset() or timedelta()) // timedelta(minutes=1) for day in local_days]
    name = zone.key if zone else f"{local_days[0].tzname()} (the machine's)"
    return {"name": name, "offsets": offsets}


def zone_problem(
    hub: str, hub_zone: Mapping[str, Any], member: str, member_zone: Mapping[str, Any]
) -> Problem | None:
    """Compare two results of `describe_zone`."""
    if hub_zone["offsets"] == member_zone["offsets"]:
        return None
    return problems.other_time_zone(hub, hub_zone["name"], member, member_zone["name"])
