"""The hub's end of the activity lane."""

import contextlib
import time
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.common.json_codec import optional_timestamp
from tapgate.common.wall_clock import WallClock
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.runtime.futures import all_done
from tapgate.site.activity.freshness import BridgeFreshness
from tapgate.site.activity.messages import ActivityPage, ActivityReply
from tapgate.site.activity.orders import OpenOrders, out_of_touch
from tapgate.site.activity.pages import store_page, takes_rows
from tapgate.site.channel import LaneName, Request
from tapgate.site.known_member import KnownMember
from tapgate.site.member_requests import parse_request
from tapgate.site.pages import Position
from tapgate.store.roster.database import RosterDatabase

PING_SECONDS = 2.0
"""How long a report or a roll call waits for a member, before it calls that one silent."""

_ORDER_SECONDS = 5.0
_ORDER_CHECK_SECONDS = 0.05
_LOCK_SECONDS = 0.5


class ActivityHub:
    """Stores the members' activity, passes orders on to them, and knows how fresh their rows are.

    `start` and `stop` are for the main thread. Any thread may call the others.
    """

    def __init__(
        self,
        database: RosterDatabase,
        members: Callable[[], Collection[KnownMember]],
        send: Callable[[KnownMember, bytes], None],
        wall_clock: WallClock,
    ) -> None:
        self._database = database
        self._tables = database.read_for_lists
        self._members = members
        self._send = send
        self._wall_clock = wall_clock
        self._is_roster_busy = False
        self._loop = BackgroundLoop("site activity", self._step, grace_seconds=DISK_GRACE_SECONDS)
        self.heartbeat = self._loop.heartbeat

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._loop.stop()
        for member in self._members():
            member.activity.orders.close()

    def wake(self) -> None:
        """Call this when a member has a request on this lane."""
        self._loop.wake()

    def order(self, member: KnownMember, verb: str, arguments: Mapping[str, Any]) -> Future[None]:
        """Have a member run one of the `ORDER_VERBS`. The future ends as that request does."""
        return self._add_order(member, lambda orders: orders.add(verb, arguments, _ORDER_SECONDS))

    def refresh(self, members: Collection[KnownMember]) -> Future[None]:
        """Fetch the members' latest rows. The future ends when each has answered, or is silent."""
        pings = []
        for member in members:
            with contextlib.suppress(RequestError):  # It is known to be silent.
                pings.append(self._add_order(member, lambda orders: orders.add_ping(PING_SECONDS)))
        return all_done(pings)

    def freshness(self, member: KnownMember) -> BridgeFreshness:
        """Raises `roster_unavailable`."""
        complete_at = member.activity.complete_at
        if complete_at is None and (stored := self._tables.activity_copies.copied_to(member.id)):
            complete_at = stored.complete_at
        return {
            "id": member.id,
            "name": member.description.name,
            "state": member.activity.state(time.monotonic()),
            "as_of": optional_timestamp(complete_at),
        }

    def _add_order(
        self, member: KnownMember, add: Callable[[OpenOrders], Future[None]]
    ) -> Future[None]:
        if member.activity.is_known_silent:
            self._send_hint(member)  # If it is back, it answers, and the next order reaches it.
            raise out_of_touch(member.id, was_sent=False)
        outcome = add(member.activity.orders)
        self._send_hint(member)
        self._loop.wake()
        return outcome

    def _send_hint(self, member: KnownMember) -> None:
        self._send(member, LaneName.ACTIVITY.hint)

    # The lane's thread

    def _step(self) -> float | None:
        members = [(member, member.activity) for member in self._members()]
        for member, activity in members:
            if activity.requests:
                self._answer(member, activity.requests.popleft())
        for _, activity in members:
            now = time.monotonic()
            if activity.orders.has_due(now):
                activity.is_known_silent = True
                activity.orders.end_due(now)
        if any(activity.requests for _, activity in members):
            return 0
        has_orders = any(not activity.orders.is_empty for _, activity in members)
        return _ORDER_CHECK_SECONDS if has_orders else None

    def _answer(self, member: KnownMember, request: Request) -> None:
        reply: Mapping[str, object]
        try:
            _, fields = parse_request(request.fields)
            reply = self._take(member, fields)
        except ValueError as error:
            reply = {"error": str(error)}
        with contextlib.suppress(PacketTooLargeError):
            self._send(member, member.channel.reply(request, reply))
        if member.activity.orders.has_unsent:
            self._send_hint(member)

    def _take(self, member: KnownMember, fields: Mapping[str, Any]) -> ActivityReply:
        page: ActivityPage | None = fields["page"]
        reply: ActivityReply = {"orders": [], "takes_rows": False, "position": None}
        with contextlib.suppress(RequestError):  # The roster has logged why it cannot be read.
            if page and page["position"] != page["after"]:
                self._store(member.id, fields["applied"], page)
            if takes_rows(self._tables, fields["applied"]):
                stored = self._tables.activity_copies.copied_to(member.id)
                reply["takes_rows"] = True
                reply["position"] = stored.position if stored else None
        has_last_page = bool(page and not page["more"] and reply["position"] == page["position"])
        if page and not page["after"]:
            member.activity.complete_at = None  # The roll call's rows are being replaced.
        member.activity.note_request(
            is_complete=has_last_page and fields["is_caught_up"],
            its_time=fields["time"],
            hubs_time=self._wall_clock.seconds(),
            now=time.monotonic(),
        )
        member.activity.orders.take_outcomes(fields["outcomes"])
        reply["orders"] = member.activity.orders.take_unsent()
        return reply

    def _store(self, member_id: str, applied: Position | None, page: ActivityPage) -> None:
        """Store a page if that can be done now. If not, the member sends it again."""
        # During an import, waiting for each member in turn would make them all look silent.
        timeout = 0 if self._is_roster_busy else _LOCK_SECONDS
        try:
            with self._database.writing(timeout) as tables:
                store_page(tables, member_id, applied, page, self._wall_clock.seconds())
        except RequestError as error:
            self._is_roster_busy = error.code is Code.BUSY
        else:
            self._is_roster_busy = False
