"""The payload of the topic `site/state`, and the result of `site/status`.

The docstring of each class is published in the AsyncAPI document.
"""

from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

from tapgate.common.json_codec import optional_timestamp
from tapgate.events.json_types import TimeString
from tapgate.site.description import Description
from tapgate.site.preview import Preview
from tapgate.site.problems import Problem, SiteProblemCode


class SiteInfo(TypedDict):
    """The `hub` that changes this bridge's roster. The hub itself also lists its `members`."""

    hub: str
    members: NotRequired[Sequence[str]]


class MemberStatus(TypedDict):
    """A member of a site.

    It is `online` while it is in touch with the hub, and `in_sync` while it also has every change.
    `last_seen` is null if the two have not been in touch since this bridge started. `doors`,
    `readers`, `rooms`, which are those for lessons, and `visit_rooms` have the member's names by
    their ids. `lockdown` is whether it was in lockdown when it was last in touch, be it the site's
    or its own.
    """

    id: str
    name: str
    online: bool
    in_sync: bool
    last_seen: TimeString | None
    version: str | None
    problem: SiteProblemCode | None
    message: str | None
    lockdown: bool
    doors: Mapping[str, str]
    rooms: Mapping[str, str]
    visit_rooms: Mapping[str, str]
    readers: Mapping[str, str]
    preview: NotRequired[Preview]


class SiteStatus(TypedDict):
    """A site's `hub`, its `lockdown` and its `members`. A member lists only itself.

    Only the hub gives `hub_lockdown`, which says whether that bridge itself is in lockdown.
    """

    hub: str
    lockdown: bool
    hub_lockdown: NotRequired[bool]
    members: Sequence[MemberStatus]


def member_status(
    member: str,
    description: Description,
    *,
    is_online: bool,
    is_in_sync: bool,
    last_seen: float | None,
    problem: Problem | None,
    is_locked_down: bool,
) -> MemberStatus:
    return {
        "id": member,
        "name": description.name,
        "online": is_online,
        "in_sync": is_online and is_in_sync,
        "last_seen": optional_timestamp(last_seen),
        "version": description.version,
        "problem": problem.code if problem else None,
        "message": problem.message if problem else None,
        "lockdown": is_locked_down,
        "doors": description.doors,
        "rooms": description.rooms,
        "visit_rooms": description.visit_rooms,
        "readers": description.readers,
    }


def as_retained(status: SiteStatus) -> SiteStatus:
    """Leave out the previews, which name people, and times that would change twice a minute."""
    members = []
    for member in status["members"]:
        shown = member.copy()
        shown.pop("preview", None)
        if shown["online"]:
            shown["last_seen"] = None
        members.append(shown)
    return {**status, "members": members}
