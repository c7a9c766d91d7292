"""A running member: its lanes to the hub, and the copying of the roster on the first of them.

That lane hands the hub's replies to `Follower`. Another exchange follows at once whenever the
member has something new to say or to ask for.
"""

import contextlib
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import asdict
from typing import Any, cast
from zoneinfo import ZoneInfo

from tapgate.access.access_control import AccessControl
from tapgate.common.errors import RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.mqtt.connection import MqttConnection
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.mqtt.session import Message
from tapgate.mqtt.topics import OFFLINE, Topics
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.scheduling import site_page_pause
from tapgate.site import problems
from tapgate.site.activity.member import ActivityMember
from tapgate.site.activity.order_runner import RunForHub
from tapgate.site.channel import EXCHANGE_SECONDS, LaneName, SiteTopics
from tapgate.site.description import Description, describe_zone, zone_problem
from tapgate.site.enrolments import MemberEnrolments, WaitForCard
from tapgate.site.follower import Follower
from tapgate.site.lane import BROKER_CHECK_SECONDS, RETRY_SECONDS, Lane
from tapgate.site.messages import Reply, SyncRequest
from tapgate.site.problems import Problem, SiteError, SiteProblemCode
from tapgate.site.status import SiteInfo, SiteStatus, member_status
from tapgate.site.urgent.member import UrgentMember
from tapgate.store.blocklist_file import BlockedCard


class Member:
    """Follows one hub with one secret. `configure`, `start` and `stop` are for the main thread."""

    def __init__(
        self,
        topics: SiteTopics,
        secret: bytes,
        access: AccessControl,
        connection: MqttConnection,
        wait_for_card: WaitForCard,
        run_for_hub: RunForHub,
        catch_up: Callable[[], bool],
        on_status_changed: Callable[[], None],
        wall_clock: WallClock,
    ) -> None:
        self.hub_id = topics.hub
        self._topics = topics
        self._access = access
        self._connection = connection
        self._on_status_changed = on_status_changed
        self._wall_clock = wall_clock
        self._description = Description(topics.member)
        self._zone: Mapping[str, Any] = {}
        self._lane = Lane(LaneName.ROSTER, topics, secret, connection, self._step)
        self._urgent = UrgentMember(topics, secret, access, connection, on_status_changed)
        self._activity = ActivityMember(
            topics, secret, access, connection, run_for_hub, catch_up, wall_clock
        )
        self._hub_status_topic = Topics(topics.base_topic, topics.hub).status
        self._follower = Follower(
            topics.hub,
            topics.member,
            access.database,
            lambda edit: access.roster_writer.change(edit).result(),
        )
        self._enrolments = MemberEnrolments(
            wait_for_card,
            access.enrolments.cancel,
            lambda uid: access.roster.holder(uid) is not None,
            self._lane.wake,
        )
        self._subscriptions = contextlib.ExitStack()
        self._log = FaultLog("site")
        self._has_logged_contact = False
        self._is_online = False
        self._is_in_sync = False
        self._last_seen: float | None = None
        self._problem: Problem | None = None
        self._needs_join = False
        with contextlib.suppress(RequestError):
            self._needs_join = self._follower.needs_join
        access.blocklist.set_roster_is_copy(not self._needs_join)

    @property
    def info(self) -> SiteInfo | None:
        """None until the bridge's own roster has been merged with the hub's."""
        return None if self._needs_join else {"hub": self._topics.hub}

    def status(self) -> SiteStatus:
        lockdown = self._access.lockdown.current
        own = member_status(
            self._topics.member,
            self._description,
            is_online=self._is_online,
            is_in_sync=self._is_in_sync,
            last_seen=self._last_seen,
            problem=self._problem,
            is_locked_down=lockdown.is_on,
        )
        return {"hub": self._topics.hub, "lockdown": lockdown.is_site_on, "members": [own]}

    def configure(self, description: Description, zone: ZoneInfo | None) -> None:
        self._description = description
        self._zone = describe_zone(zone)
        self._lane.wake()

    def start(self) -> None:
        for topic in (*self._lane.link.subscriptions, self._hub_status_topic):
            listening = self._connection.devices.listening(topic, self._on_message)
            self._subscriptions.enter_context(listening)
        self._lane.start()
        self._urgent.lane.start()
        self._activity.lane.start()

    def stop(self) -> None:
        self._subscriptions.close()
        self._follower.close()
        self._urgent.stop()
        self._activity.lane.stop()
        self._lane.stop()
        self._enrolments.follow([])
        if self._is_online:
            self._lane.link.say_goodbye()

    def lockdown_changed(self) -> None:
        self._urgent.lane.wake()

    def blocklist_changed(self) -> None:
        self._urgent.lane.wake()
        if self._access.blocklist.cards():
            self._lane.wake()  # Only this lane can take a card off the list again.

    def transaction_committed(self) -> None:
        self._activity.lane.wake_to_check()

    def await_loss(self, uid: str) -> Future[list[str]] | None:
        return None if self._needs_join else self._urgent.await_loss(uid)

    # The MQTT thread

    def _on_message(self, message: Message | None) -> None:
        lanes = (self._urgent.lane, self._lane, self._activity.lane)
        if message and message.topic != self._hub_status_topic:
            for lane in lanes:
                lane.offer(message)
            return
        # The connection is lost, or the hub has come or gone.
        if message:
            self._urgent.note_hub_status(is_online=message.payload != OFFLINE)
        for lane in lanes:
            lane.start_over()

    # The thread of the roster's lane

    def _step(self) -> float:
        try:
            return self._exchange()
        except SiteError as error:
            # This problem is the hub's answer. The next request tells it, for its `site/status`.
            self._is_online = error.problem.code is SiteProblemCode.CANNOT_COPY
            self._is_in_sync = False
            self._set_problem(error.problem)
        except PacketTooLargeError as error:
            self._set_problem(problems.cannot_copy(f"A request to the hub needs {error}."))
        except RequestError as error:  # The roster cannot be read, and has logged why.
            self._set_problem(problems.cannot_copy(str(error)))
        finally:
            self._on_status_changed()
        return RETRY_SECONDS

    def _exchange(self) -> float:
        """Send one request, and take its reply. Returns the seconds until the next is due."""
        if not self._connection.is_connected:
            if self._is_online:
                self._is_online = False
                self._problem = problems.no_broker()  # The connection logs its own faults.
            return BROKER_CHECK_SECONDS
        request = self._request()
        blocked = self._access.blocklist.cards()
        reply = cast(Reply, self._lane.link.exchange(request))
        self._is_online = True
        self._last_seen = self._wall_clock.seconds()
        replied_at = time.monotonic()
        try:
            self._take(reply)
            self._update_blocklist(reply, blocked)
        except (ValueError, RequestError) as error:
            if self._lane.is_stopping:
                return 0
            self._is_in_sync = False
            self._set_problem(problems.cannot_copy(str(error)))
            return RETRY_SECONDS if request == self._request() else 0
        if request != self._request():
            return site_page_pause(time.monotonic() - replied_at) if reply.get("more") else 0
        has_work_left = request["erasing"] or self._access.blocklist.cards()
        return RETRY_SECONDS if has_work_left else EXCHANGE_SECONDS

    def _request(self) -> SyncRequest:
        return {
            "action": "sync",
            "description": asdict(self._description),
            "problem": asdict(self._problem) if self._problem and self._is_online else None,
            "erasing": not self._access.database.read_for_lists.erasures.is_empty(),
            "enrolments": self._enrolments.outcomes(),
            **self._follower.request(),
        }

    def _take(self, reply: Reply) -> None:
        topics = self._topics
        other_zone = zone_problem(topics.hub, reply["zone"], topics.member, self._zone)
        # Once it has joined, the member copies whatever its zone: a lost card must still reach it.
        if self._follower.has_joined or not other_zone:
            self._follower.take(reply)
        self._needs_join = self._follower.needs_join
        self._is_in_sync = "applied" in self._follower.request() and reply.get("more") is False
        if not reply.get("more"):
            self._enrolments.follow(reply["enrolments"])
        self._set_problem(self._follower.problem or other_zone)

    def _update_blocklist(self, reply: Reply, blocked: list[BlockedCard]) -> None:
        """`blocked` has the cards that were blocked when the reply's request was sent."""
        blocklist = self._access.blocklist
        if self._lane.is_stopping:
            return
        blocklist.set_roster_is_copy(not self._needs_join)
        if self._is_in_sync and (run := reply.get("has_all_losses_of")):
            blocklist.remove(card for card in blocked if card.hub_run == run)

    def _set_problem(self, problem: Problem | None) -> None:
        if problem:
            self._log.failed(problem.message)
        elif self._problem or not self._has_logged_contact:
            self._log.working(f"in touch with the hub '{self._topics.hub}'")
        self._has_logged_contact = True
        self._problem = problem
