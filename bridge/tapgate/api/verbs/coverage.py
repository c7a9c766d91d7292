"""Which bridges a request about attendance covers. At a site's hub, that is by default all of them.

Before the hub answers from its copies, it fetches the members' latest rows. Any other bridge covers
only itself. In a site, the result has `bridges`, which says how complete each bridge's rows are.
"""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import NotRequired, Self, TypedDict, TypeVar

from tapgate.api.verbs.context import RequestContext
from tapgate.attendance.queries import AttendanceQueries
from tapgate.common.errors import configured
from tapgate.common.json_codec import timestamp_from_seconds
from tapgate.runtime.futures import then
from tapgate.runtime.worker import Worker
from tapgate.site.activity.freshness import BridgeFreshness, RowsState
from tapgate.site.hub import Hub
from tapgate.site.known_member import KnownMember
from tapgate.store.roster.activity.sources import OWN_BRIDGE

ResultT = TypeVar("ResultT")


class Freshness(TypedDict):
    """The field that a result has in a site."""

    bridges: NotRequired[Sequence[BridgeFreshness]]


@dataclass(frozen=True, slots=True)
class Coverage:
    """The bridges that one request is about. Make one with `coverage_of`."""

    context: RequestContext
    hub: Hub | None
    members: Sequence[KnownMember]
    has_own_rows: bool

    @property
    def stored_ids(self) -> list[str]:
        """The bridges' ids as the roster's queries take them."""
        member_ids = [member.id for member in self.members]
        return [OWN_BRIDGE, *member_ids] if self.has_own_rows else member_ids

    def without(self, member_ids: Collection[str]) -> Self:
        return replace(self, members=[each for each in self.members if each.id not in member_ids])

    def queries(self) -> AttendanceQueries:
        attendance = self.context.attendance
        if not self.hub:
            return attendance.queries
        return attendance.site_queries(self.context.site.members_places("rooms"))

    def run(
        self, worker: Worker, read: Callable[[Freshness], ResultT], *, is_first_page: bool = True
    ) -> Future[ResultT]:
        """Call `read` on the worker's thread, with the fields that it must add to its result."""

        def start(_: None = None) -> Future[ResultT]:
            return worker.submit(lambda: read(self._freshness()))

        if self.hub and is_first_page:
            return then(self.hub.activity.refresh(self.members), start)
        return start()

    def _freshness(self) -> Freshness:
        site = self.context.site
        if not site.is_in_site:
            return {}
        hub = self.hub
        bridges = [hub.activity.freshness(member) for member in self.members] if hub else []
        if self.has_own_rows:
            is_caught_up = self.context.attendance.catch_up()
            now = timestamp_from_seconds(self.context.wall_clock.seconds())
            own: BridgeFreshness = {
                "id": site.bridge,
                "name": site.description.name,
                "state": RowsState.CURRENT if is_caught_up else RowsState.BEHIND,
                "as_of": now if is_caught_up else None,
            }
            bridges.insert(0, own)
        return {"bridges": bridges}


def coverage_of(
    context: RequestContext, *, bridge: str | None = None, place: str | None = None
) -> Coverage:
    """Return the coverage of a request that may be limited to a bridge, or to a room or zone.

    Raises `not_found` for an unknown bridge, and at a member `managed_by_site` for another one.
    """
    site = context.site
    hub = site.hub
    if place and not bridge:
        bridge = place.rpartition("/")[0] if site.is_in_site and "/" in place else site.bridge
    if bridge == site.bridge or not (bridge or hub):
        return Coverage(context, hub, [], has_own_rows=True)
    hub = site.require_hub()
    if not bridge:
        return Coverage(context, hub, list(hub.members.values()), has_own_rows=True)
    if bridge in hub.members:
        return Coverage(context, hub, [hub.members[bridge]], has_own_rows=False)
    # The hub keeps the rows of a former member.
    if not context.access.database.read_for_taps.activity_copies.copied_to(bridge):
        configured("bridge", bridge, dict.fromkeys([site.bridge, *hub.members]))
    return Coverage(context, hub, [], has_own_rows=False)
