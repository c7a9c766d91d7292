"""A member's end of the activity lane."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Any, cast

from tapgate.access.access_control import AccessControl
from tapgate.common.errors import Code, RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.mqtt.connection import MqttConnection
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.scheduling import SITE_PAGE_PAUSE_SECONDS
from tapgate.site.activity.messages import (
    MAX_ORDERS,
    ORDER_VERBS,
    ActivityPage,
    ActivityPosition,
    ActivityReply,
    ActivityRequest,
    Failure,
    Order,
)
from tapgate.site.activity.pages import read_page
from tapgate.site.channel import EXCHANGE_SECONDS, LaneName, SiteTopics
from tapgate.site.lane import BROKER_CHECK_SECONDS, RETRY_SECONDS, Lane
from tapgate.site.membership import applied_position
from tapgate.site.pages import PositionFields, page_bytes_within
from tapgate.site.problems import HubRefusalError, SiteError

RunForHub = Callable[[str, Mapping[str, Any]], Future[Any]]
"""Starts a verb with these arguments, as a request would. It may raise RequestError."""

_BATCH_SECONDS = 0.25
"""In a rush of taps, those of this long share one exchange, and so one write at the hub."""
_HUB_BUSY_SECONDS = 1.0
_LOCK_SECONDS = 0.5
"""The longest wait for another change of the roster, such as the applying of a large import."""
_KEPT_ENTRIES = 20_000
"""The log keeps this many entries that the hub has, so that a hub which is restored from a recent
backup need not be sent everything. It is pruned when it has twice as many."""


class ActivityMember:
    """Sends this bridge's activity to its hub, and runs the hub's orders."""

    def __init__(
        self,
        topics: SiteTopics,
        secret: bytes,
        access: AccessControl,
        connection: MqttConnection,
        run_for_hub: RunForHub,
        wall_clock: WallClock,
    ) -> None:
        self.lane = Lane(LaneName.ACTIVITY, topics, secret, connection, self._step)
        self._hub = topics.hub
        self._access = access
        self._tables = access.database.read_for_lists
        self._connection = connection
        self._run_for_hub = run_for_hub
        self._wall_clock = wall_clock
        self._log = FaultLog("site")
        self._has_logged_fault = False
        self._is_position_known = False
        self._position: ActivityPosition | None = None
        """The position in the hub's last reply, if that had one."""
        self._applied: PositionFields | None = None
        """The `applied` of the last request that was answered."""
        self._outcomes: dict[str, Failure | None] = {}
        self._news_due_at = 0.0
        """When new rows may be sent. This and the next are on the monotonic clock."""
        self._exchange_due_at = 0.0
        """When an exchange is due even without any."""

    # The lane's thread

    def _step(self) -> float:
        if not self._connection.is_connected:
            return BROKER_CHECK_SECONDS
        if not self.lane.was_asked_to_exchange():
            due_at = self._news_due_at if self._has_news() else self._exchange_due_at
            if due_at > time.monotonic():
                return due_at - time.monotonic()
        try:
            pause = self._exchange()
            longest_pause = EXCHANGE_SECONDS
        except (SiteError, PacketTooLargeError) as error:
            self._note_failure(error)
            pause = longest_pause = RETRY_SECONDS
        self._news_due_at = time.monotonic() + pause
        self._exchange_due_at = time.monotonic() + longest_pause
        return 0

    def _has_news(self) -> bool:
        try:
            if not self._is_position_known:
                # The hub may take rows now that the copy of its roster has moved on.
                return applied_position(self._tables, self._hub) != self._applied
            latest = self._tables.activity_log.latest()
        except RequestError:
            return False
        if not latest:
            return True
        return self._position != {"revision": latest.revision, "token": latest.token, "scan": None}

    def _exchange(self) -> float:
        """Send one request, and take its reply. Returns the seconds until more may be sent."""
        # The outcomes are taken first, so that the page has the rows that their orders changed.
        outcomes = dict(list(self._outcomes.items())[:MAX_ORDERS])
        applied, page = self._read_rows()
        request: ActivityRequest = {
            "action": LaneName.ACTIVITY,
            "time": self._wall_clock.seconds(),
            "applied": applied,
            "page": page,
            "outcomes": outcomes,
        }
        reply = cast(ActivityReply, self.lane.link.exchange(request))
        before = (self._is_position_known, self._position)
        self._is_position_known = "position" in reply
        self._position = reply.get("position")
        self._applied = applied
        for order_id in outcomes:
            del self._outcomes[order_id]
        for order in reply["orders"]:
            self._start_order(order)

        if page and self._position == page["position"]:
            self._note_stored(page)
            return SITE_PAGE_PAUSE_SECONDS if page["more"] else _BATCH_SECONDS
        if before == (self._is_position_known, self._position):
            return _HUB_BUSY_SECONDS
        if self._is_position_known:
            self.lane.wake()  # Even an empty page tells the hub that its copy is complete.
        return 0

    def _read_rows(self) -> tuple[PositionFields | None, ActivityPage | None]:
        """Return the request's `applied` and `page`. The roster logs its own faults."""
        applied = None
        log = self._tables.activity_log
        try:
            applied = applied_position(self._tables, self._hub)
            if not (applied and self._is_position_known):
                return applied, None
            if not log.latest():
                self._start_tracking()
            # The latest passages through doors may be only in memory.
            is_saved = self._access.write_behind.save(_LOCK_SECONDS)
            latest = log.latest()
            if not latest:
                return applied, None
            max_bytes = page_bytes_within(self._connection.max_packet_bytes)
            page = read_page(log, latest, self._position, max_bytes)
        except RequestError:
            return applied, None
        return applied, page if is_saved or page["rows"] else None

    def _start_tracking(self) -> None:
        with self._access.database.writing(_LOCK_SECONDS) as tables:
            if not self.lane.is_stopping:  # The bridge may have left the site.
                tables.activity_log.start_tracking()

    def _note_stored(self, page: ActivityPage) -> None:
        if self._has_logged_fault:
            self._has_logged_fault = False
            self._log.working("the hub takes this bridge's attendance again")
        revision = page["position"]["revision"]
        try:
            if self._tables.activity_log.starts_before(revision - 2 * _KEPT_ENTRIES):
                with self._access.database.writing(_LOCK_SECONDS) as tables:
                    tables.activity_log.delete_before(revision - _KEPT_ENTRIES)
        except RequestError:
            pass  # The next exchange tries again.

    def _note_failure(self, error: SiteError | PacketTooLargeError) -> None:
        """The roster's lane reports a hub that cannot be reached, so that is not logged here."""
        if isinstance(error, PacketTooLargeError):
            cause = f"A request needs {error}. Raise the broker's `max_packet_size`."
        elif isinstance(error, HubRefusalError):
            cause = error.cause
        else:
            self._is_position_known = False  # No rows are sent until the hub answers again.
            return
        self._has_logged_fault = True
        self._log.failed(f"this bridge's attendance does not reach the hub. {cause}")

    def _start_order(self, order: Order) -> None:
        try:
            if order["verb"] not in ORDER_VERBS:
                raise RequestError(Code.UNKNOWN_VERB, "That bridge is too old for it. Upgrade it.")
            running = self._run_for_hub(order["verb"], order["arguments"])
        except RequestError as error:
            self._end_order(order["id"], error)
        else:
            running.add_done_callback(lambda done: self._end_order(order["id"], done.exception()))

    # Any thread

    def _end_order(self, order_id: str, error: BaseException | None) -> None:
        failure: Failure | None = None
        if isinstance(error, RequestError):
            failure = {"code": error.code, "message": str(error)}
        elif error:
            self._log.internal_error(error)
            failure = {"code": Code.INTERNAL_ERROR, "message": "That bridge's log has the details."}
        self._outcomes[order_id] = failure
        self.lane.wake()
