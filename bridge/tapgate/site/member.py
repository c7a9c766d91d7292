"""A running member: the thread that exchanges messages with the hub, and hands them to `Follower`.

An exchange starts when the bridge or the hub comes online, on a hint from the hub, and every 30 s.
Another follows at once whenever the member has something new to say or to ask for.
"""

import contextlib
import queue
import threading
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, cast
from zoneinfo import ZoneInfo

from tapgate.access.access_control import AccessControl
from tapgate.common.errors import RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.mqtt.connection import MqttConnection
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.mqtt.session import Message
from tapgate.mqtt.topics import Topics
from tapgate.runtime.background_loop import BackgroundLoop
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.scheduling import SITE_PAGE_PAUSE_SECONDS
from tapgate.site import problems
from tapgate.site.channel import EXCHANGE_SECONDS, HINT, MAX_MESSAGE_BYTES, SiteTopics
from tapgate.site.description import Description, describe_zone, zone_problem
from tapgate.site.enrolments import MemberEnrolments, WaitForCard
from tapgate.site.follower import Follower
from tapgate.site.link import HubLink
from tapgate.site.messages import Reply, SyncRequest
from tapgate.site.problems import Problem, SiteError, SiteProblemCode
from tapgate.site.status import SiteInfo, SiteStatus, member_status

_RETRY_SECONDS = 5.0
_BROKER_CHECK_SECONDS = 0.25
_MIN_PAUSE_SECONDS = 0.01
"""The pause before every exchange, which limits what a flood of hints can cause."""
_STOP_SECONDS = 5.0
"""The thread may be waiting for a long erasure, which must not hold up a reload."""
_MAX_WAITING_MESSAGES = 8


class _InterruptedError(Exception):
    """The reply to a request can no longer come, or is no longer wanted."""


class Member:
    """Follows one hub with one secret. `configure`, `start` and `stop` are for the main thread."""

    def __init__(
        self,
        topics: SiteTopics,
        secret: bytes,
        access: AccessControl,
        connection: MqttConnection,
        wait_for_card: WaitForCard,
        on_status_changed: Callable[[], None],
        wall_clock: WallClock,
    ) -> None:
        self._topics = topics
        self._access = access
        self._connection = connection
        self._on_status_changed = on_status_changed
        self._wall_clock = wall_clock
        self._description = Description(topics.member)
        self._zone: Mapping[str, Any] = {}
        self._inbox: queue.Queue[Message | None] = queue.Queue(_MAX_WAITING_MESSAGES)
        """The messages from the hub. None interrupts the wait for a reply."""
        self._link = HubLink(topics, secret, connection.publish, self._receive)
        self._hub_status_topic = Topics(topics.base_topic, topics.hub).status
        self._follower = Follower(
            topics.hub,
            topics.member,
            access.database,
            lambda edit: access.roster_writer.change(edit).result(),
        )
        self._loop = BackgroundLoop("site", self._step, pause_seconds=_MIN_PAUSE_SECONDS)
        self._enrolments = MemberEnrolments(
            wait_for_card,
            access.enrolments.cancel,
            lambda uid: access.roster.holder(uid) is not None,
            self._loop.wake,
        )
        self._subscriptions = contextlib.ExitStack()
        self._stopping = threading.Event()
        self._log = FaultLog("site")
        self._has_logged_contact = False
        self._is_online = False
        self._is_in_sync = False
        self._last_seen: float | None = None
        self._problem: Problem | None = None
        self._needs_join = False
        with contextlib.suppress(RequestError):
            self._needs_join = self._follower.needs_join

    @property
    def info(self) -> SiteInfo | None:
        """None until the bridge's own roster has been merged with the hub's."""
        return None if self._needs_join else {"hub": self._topics.hub}

    def status(self) -> SiteStatus:
        own = member_status(
            self._topics.member,
            self._description,
            is_online=self._is_online,
            is_in_sync=self._is_in_sync,
            last_seen=self._last_seen,
            problem=self._problem,
        )
        return {"hub": self._topics.hub, "members": [own]}

    def configure(self, description: Description, zone: ZoneInfo | None) -> None:
        self._description = description
        self._zone = describe_zone(zone)
        self._loop.wake()

    def start(self) -> None:
        for topic in (*self._link.subscriptions, self._hub_status_topic):
            listening = self._connection.devices.listening(topic, self._on_message)
            self._subscriptions.enter_context(listening)
        self._loop.start()

    def stop(self) -> None:
        self._subscriptions.close()
        self._follower.close()
        self._stopping.set()
        self._put(None)
        self._loop.stop(_STOP_SECONDS)
        self._enrolments.follow([])
        if self._is_online:
            self._link.say_goodbye()

    # The MQTT thread

    def _on_message(self, message: Message | None) -> None:
        if message is None or message.topic == self._hub_status_topic:
            # The connection is lost, or the hub has come or gone. Any request is then sent again.
            self._put(None)
            self._loop.wake()
        elif message.payload == HINT:
            self._loop.wake()
        elif len(message.payload) <= MAX_MESSAGE_BYTES:
            self._put(message)

    def _put(self, message: Message | None) -> None:
        with contextlib.suppress(queue.Full):
            self._inbox.put_nowait(message)

    # The member's thread

    def _receive(self, seconds: float) -> Message | None:
        try:
            message = self._inbox.get(timeout=max(seconds, 0))
        except queue.Empty:
            return None
        if message is None or self._stopping.is_set():
            raise _InterruptedError
        return message

    def _step(self) -> float:
        try:
            return self._exchange()
        except _InterruptedError:
            return 0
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
        return _RETRY_SECONDS

    def _exchange(self) -> float:
        """Send one request, and take its reply. Returns the seconds until the next is due."""
        if not self._connection.is_connected:
            if self._is_online:
                self._is_online = False
                self._problem = problems.no_broker()  # The connection logs its own faults.
            return _BROKER_CHECK_SECONDS
        request = self._request()
        reply = cast(Reply, self._link.exchange(request))
        self._is_online = True
        self._last_seen = self._wall_clock.seconds()
        try:
            self._take(reply)
        except (ValueError, RequestError) as error:
            if self._stopping.is_set():
                raise _InterruptedError from error
            self._is_in_sync = False
            self._set_problem(problems.cannot_copy(str(error)))
            return _RETRY_SECONDS if request == self._request() else 0
        if request != self._request():
            return SITE_PAGE_PAUSE_SECONDS if reply.get("more") else 0
        return _RETRY_SECONDS if request["erasing"] else EXCHANGE_SECONDS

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

    def _set_problem(self, problem: Problem | None) -> None:
        if problem:
            self._log.failed(problem.message)
        elif self._problem or not self._has_logged_contact:
            self._log.working(f"in touch with the hub '{self._topics.hub}'")
        self._has_logged_contact = True
        self._problem = problem
