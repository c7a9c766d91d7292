"""A member's end of the activity lane."""

import contextlib
import time
from collections.abc import Callable
from typing import NamedTuple, cast

from tapgate.access.access_control import AccessControl
from tapgate.common import json_codec
from tapgate.common.errors import RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.mqtt.connection import MqttConnection
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.scheduling import site_page_pause
from tapgate.site.activity.messages import (
    ActivityPage,
    ActivityPosition,
    ActivityReply,
    ActivityRequest,
)
from tapgate.site.activity.order_runner import OrderRunner, RunForHub
from tapgate.site.activity.pages import next_page
from tapgate.site.channel import EXCHANGE_SECONDS, LaneName, SiteTopics
from tapgate.site.lane import BROKER_CHECK_SECONDS, RETRY_SECONDS, Lane
from tapgate.site.membership import applied_position
from tapgate.site.pages import PositionFields, page_bytes_within
from tapgate.site.problems import HubRefusalError, SiteError

_BATCH_SECONDS = 0.25
"""In a rush of taps, those of this long share one exchange, and so one write at the hub."""
_HUB_BUSY_SECONDS = 1.0
_LOCK_SECONDS = 0.5
"""The longest wait for another change of the roster, such as the applying of a large import."""
_KEPT_ENTRIES = 20_000
"""The log keeps this many entries that the hub has, so that a hub which is restored from a recent
backup need not be sent everything. It is pruned when it has twice as many."""


class _HubState(NamedTuple):
    """What the hub's last reply has said. Until there is one, no rows are sent."""

    takes_rows: bool = False
    position: ActivityPosition | None = None


class ActivityMember:
    """Sends this bridge's activity to its hub, and runs the hub's orders. It has its own thread."""

    def __init__(
        self,
        topics: SiteTopics,
        secret: bytes,
        access: AccessControl,
        connection: MqttConnection,
        run_for_hub: RunForHub,
        catch_up: Callable[[], bool],
        wall_clock: WallClock,
    ) -> None:
        """`catch_up` waits a moment for the latest taps to be stored, and says whether they are."""
        self.lane = Lane(LaneName.ACTIVITY, topics, secret, connection, self._step)
        self._hub = topics.hub
        self._database = access.database
        self._tables = access.database.read_for_lists
        self._connection = connection
        self._orders = OrderRunner(run_for_hub, self.lane.wake)
        self._catch_up = catch_up
        self._wall_clock = wall_clock
        self._log = FaultLog("site")
        self._has_logged_fault = False
        self._at_hub = _HubState()
        self._last_applied: PositionFields | None = None
        """The `applied` of the last request."""
        self._news_due_at = 0.0
        """When new rows may be sent. This and the next are on the monotonic clock."""
        self._exchange_due_at = 0.0
        """When an exchange is due even without any."""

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
            self._log_failure(error)
            self._at_hub = _HubState()
            pause = longest_pause = RETRY_SECONDS
        self._news_due_at = time.monotonic() + pause
        self._exchange_due_at = time.monotonic() + longest_pause
        return 0

    def _has_news(self) -> bool:
        try:
            if not self._at_hub.takes_rows:
                # The hub may take them once the copy of its roster has moved on.
                return applied_position(self._tables, self._hub) != self._last_applied
            latest = self._tables.activity_log.latest()
        except RequestError:
            return False
        if not latest:
            return True
        complete = {"revision": latest.revision, "token": latest.token, "scan": None}
        return self._at_hub.position != complete

    def _exchange(self) -> float:
        """Send one request, and take its reply. Returns the seconds until more may be sent."""
        started_at = time.monotonic()
        request = self._request()
        self._last_applied = request["applied"]
        reply = cast(ActivityReply, self.lane.link.exchange(request))
        self._orders.mark_delivered(request["outcomes"])
        for order in reply["orders"]:
            self._orders.start(order)
        before = self._at_hub
        self._at_hub = _HubState(reply["takes_rows"], reply["position"])

        page = request["page"]
        if page and self._at_hub.position == page["position"]:
            self._after_stored(page)
            # The time includes the hub's work, so the hub's taps get their pause too.
            work_seconds = time.monotonic() - started_at
            return site_page_pause(work_seconds) if page["more"] else _BATCH_SECONDS
        if self._at_hub == before:
            return _HUB_BUSY_SECONDS
        if self._at_hub.takes_rows:
            self.lane.wake()  # Even an empty page tells the hub that its copy is complete.
        return 0

    def _request(self) -> ActivityRequest:
        # The page is read last, so that it has the rows that the orders and the taps have changed.
        outcomes = self._orders.next_outcomes()
        request: ActivityRequest = {
            "action": LaneName.ACTIVITY,
            "outcomes": outcomes,
            "is_caught_up": self._catch_up(),
            "time": self._wall_clock.seconds(),
            "applied": None,
            "page": None,
        }
        with contextlib.suppress(RequestError):  # The roster logs its own faults.
            request["applied"] = applied_position(self._tables, self._hub)
            if request["applied"] and self._at_hub.takes_rows:
                request["page"] = self._read_page(len(json_codec.encode(outcomes)))
        return request

    def _read_page(self, taken_bytes: int) -> ActivityPage | None:
        log = self._tables.activity_log
        if not log.latest():
            with self._database.writing(_LOCK_SECONDS) as tables:
                if not self.lane.is_stopping:  # The bridge may have left the site.
                    tables.activity_log.start_tracking()
        latest = log.latest()
        if not latest:
            return None
        max_bytes = page_bytes_within(self._connection.max_packet_bytes) - taken_bytes
        return next_page(log, latest, self._at_hub.position, max_bytes)

    def _after_stored(self, page: ActivityPage) -> None:
        if self._has_logged_fault:
            self._has_logged_fault = False
            self._log.working("the hub takes this bridge's attendance again")
        revision = page["position"]["revision"]
        with contextlib.suppress(RequestError):  # The next exchange tries again.
            if self._tables.activity_log.starts_before(revision - 2 * _KEPT_ENTRIES):
                with self._database.writing(_LOCK_SECONDS) as tables:
                    tables.activity_log.delete_before(revision - _KEPT_ENTRIES)

    def _log_failure(self, error: SiteError | PacketTooLargeError) -> None:
        if isinstance(error, PacketTooLargeError):
            cause = f"A request needs {error}. Raise the broker's `max_packet_size`."
        elif isinstance(error, HubRefusalError):
            cause = error.cause
        else:
            return  # The roster's lane reports a hub that cannot be reached.
        self._has_logged_fault = True
        self._log.failed(f"this bridge's attendance does not reach the hub. {cause}")
