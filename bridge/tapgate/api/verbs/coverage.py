"""Which bridges a request about attendance covers. At a site's hub, that is by default all of them.

Before the hub answers from its copies, it fetches the members' latest rows. The result then has
`bridges`, which says how complete each bridge's rows are. Any other bridge covers only itself.
"""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import NotRequired, TypedDict, TypeVar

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


class Covered(TypedDict):
    """The field that a hub adds to a result."""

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

    def queries(self) -> AttendanceQueries:
        attendance = self.context.attendance
        if not self.hub:
            return attendance.queries
        return attendance.site_queries(self.context.site.members_places("rooms"))

    def read(
        self, worker: Worker, read: Callable[[Covered], ResultT], *, is_first_page: bool = True
    ) -> Future[ResultT]:
        """Call `read` on the worker's thread, with the fields that it must add to its result."""

        def start(_: None = None) -> Future[ResultT]:
            return worker.submit(lambda: read(self._freshness()))

        if self.hub and is_first_page:
            return then(self.hub.activity.refresh(self.members), start)
        return start()

    def _freshness(self) -> Covered:
        if not self.hub:
            return {}
        bridges = [self.hub.activity.freshness(member) for member in self.members]
        if self.has_own_rows:
            site = self.context.site
            now = timestamp_from_seconds(self.context.wall_clock.seconds())
            own: BridgeFreshness = {
                "id": site.bridge,
                "name": site.name,
                "state": RowsState.CURRENT,
                "as_of": now,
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


def order_member(
    context: RequestContext, member_id: str, verb: str, arguments: Mapping[str, object]
) -> Future[None]:
    """At a hub, pass a request on to the member whose rows it changes."""
    hub = context.site.require_hub()
    given = {name: value for name, value in arguments.items() if value is not None}
    return hub.activity.order(configured("member", member_id, hub.members), verb, given)
