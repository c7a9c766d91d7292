"""What a hub knows of one of its members."""

import contextlib
import time
from collections import deque
from collections.abc import Collection, Mapping
from dataclasses import asdict
from math import inf
from typing import Any

from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import RequestError
from tapgate.common.rate_limit import RateLimit
from tapgate.runtime.fault_log import FaultLog
from tapgate.site import problems
from tapgate.site.activity.lane_state import ActivityLaneState
from tapgate.site.channel import (
    MAX_SILENCE_SECONDS,
    MAX_WAITING_REQUESTS,
    HubChannel,
    LaneName,
    Request,
)
from tapgate.site.description import Description
from tapgate.site.joining.accepting import Upload
from tapgate.site.preview import Preview
from tapgate.site.problems import Problem
from tapgate.site.status import MemberStatus, member_status
from tapgate.site.urgent.messages import LockdownReport
from tapgate.store.roster.notes import MEMBER_NOTE_PREFIX


class KnownMember:
    """One member's channel, and what its latest request said.

    Its description is stored, so that its doors can be given to a group while it is cut off. So is
    whether it has joined with the present secret. Nothing else outlasts the hub's run.
    """

    def __init__(self, channel: HubChannel, notes: WriteBehindState) -> None:
        self.id = channel.topics.member
        self.channel = channel
        self.requests: deque[Request] = deque(maxlen=MAX_WAITING_REQUESTS)
        self.urgent_requests: deque[Request] = deque(maxlen=MAX_WAITING_REQUESTS)
        self.activity = ActivityLaneState(self.id)
        self.lockdown: LockdownReport | None = None
        self.refusal_rate = RateLimit(20, 50)
        self.preview: Preview | None = None
        self.confirmed_plan: str | None = None
        self.upload = Upload()
        self._notes = notes
        self._log = FaultLog(f"site: {self.id}")
        self._note: dict[str, Any] | None = None
        self._revision: int | None = None
        """The revision up to which the member has applied every change, and erased its journal."""
        self._reported_problem: Problem | None = None
        self._refusal: tuple[Problem, float] | None = None
        self._known_since = time.monotonic()
        self._arrived_at = -inf
        """When the latest request came in. This and the next two are on the monotonic clock."""
        self._heard_at = -inf
        """The same for the latest `sync` request that has been taken in."""
        self._left_at = -inf
        self._urgent_arrived_at = -inf
        self._urgent_heard_at = -inf
        """As `_arrived_at` and `_heard_at`, for the urgent lane."""
        self._blocked: Collection[str] | None = ()
        """The cards that the member has said it blocks, or None if it takes no lost cards."""
        self._loss_outcomes: dict[str, list[str]] = {}
        self._last_seen: float | None = None
        self._logged: tuple[bool, Problem | None] = (False, None)

    @property
    def description(self) -> Description:
        with contextlib.suppress(RequestError):
            if stored := self._stored().get("description"):
                return Description(**stored)
        return Description(self.id)

    @property
    def may_merge(self) -> bool:
        """Whether the member may still add its own roster, which it may once for each secret."""
        return self._stored().get("joined_with") != self.channel.secret_digest

    @property
    def is_online(self) -> bool:
        return self._is_recent(self._heard_at)

    @property
    def is_listening(self) -> bool:
        """Whether it is online or on the urgent lane, which works with a damaged roster too."""
        return self.is_online or self._is_recent(self._urgent_heard_at)

    @property
    def takes_lost_cards(self) -> bool:
        return self.is_listening and self._blocked is not None

    @property
    def is_following(self) -> bool:
        """Whether a change can be expected to reach the member in a moment."""
        return self.is_online and self._revision is not None and not self._reported_problem

    @property
    def problem(self) -> Problem | None:
        if self.is_online:
            return self._reported_problem
        now = time.monotonic()
        # Anyone can send a message that is refused, so that only explains a member's silence.
        if self._refusal and now - self._refusal[1] < MAX_SILENCE_SECONDS:
            return self._refusal[0]
        if now - max(self._heard_at, self._known_since) > MAX_SILENCE_SECONDS:
            return problems.silent_member(self.id)
        return None

    def has_reached(self, revision: int) -> bool:
        return self._revision is not None and self._revision >= revision

    def has_blocked(self, uid: str, since: float) -> bool:
        """Return whether a request that came after that moment has confirmed a lost card."""
        return self._urgent_heard_at > since and uid in (self._blocked or ())

    def queue(self, request: Request) -> None:
        if request.lane is LaneName.URGENT:
            self._urgent_arrived_at = time.monotonic()
            self.urgent_requests.append(request)
        elif request.lane is LaneName.ACTIVITY:
            self.activity.requests.append(request)
        else:
            self._arrived_at = time.monotonic()
            self.requests.append(request)

    def note_urgent_request(self, fields: Mapping[str, Any]) -> None:
        self.lockdown = fields["lockdown"]
        self._blocked = fields["cards"]["blocked"] if fields["cards"] else None
        self._urgent_heard_at = self._urgent_arrived_at

    def add_loss_outcome(self, uid: str, pending: list[str]) -> None:
        """Keep the members that lack a loss which this one has reported, for its next reply."""
        self._loss_outcomes[uid] = pending

    def take_loss_outcomes(self) -> dict[str, list[str]]:
        outcomes, self._loss_outcomes = self._loss_outcomes, {}
        return outcomes

    def note_request(self, fields: Mapping[str, Any], revision: int | None, now: float) -> None:
        """Take in a `sync` request. `revision` is what it has applied of this hub's history."""
        self._last_seen = now
        self._refusal = None
        self._reported_problem = fields["problem"]
        self.preview = fields.get("preview")
        if revision is None or not fields["erasing"]:
            self._revision = revision
        self._heard_at = self._arrived_at
        note = self._stored() | {"description": asdict(fields["description"])}
        if revision is not None:
            note["joined_with"] = self.channel.secret_digest
            self.confirmed_plan = None
            self.upload = Upload()
        if note != self._note:
            self._note = note
            self._notes.set(MEMBER_NOTE_PREFIX + self.id, note)

    def note_refusal(self, problem: Problem) -> None:
        self._refusal = (problem, time.monotonic())

    def note_offline(self) -> None:
        """The broker has published the member's last will, or the member has said goodbye."""
        self._left_at = time.monotonic()
        self.activity.is_known_silent = True

    def log_changes(self) -> None:
        current = (self.is_online, self.problem)
        if current == self._logged:
            return
        self._logged = is_online, problem = current
        if problem:
            self._log.failed(problem.message)
        elif is_online:
            self._log.working("in touch")

    def status(self, head: int | None) -> MemberStatus:
        """`head` is the roster's latest revision, or None if the roster cannot be read."""
        status = member_status(
            self.id,
            self.description,
            is_online=self.is_online,
            is_in_sync=head is not None and self.has_reached(head),
            last_seen=self._last_seen,
            problem=self.problem,
            is_locked_down=self.lockdown is not None and self.lockdown["on"],
        )
        if self.preview and self.is_online:
            status["preview"] = self.preview
        return status

    def _is_recent(self, heard_at: float) -> bool:
        return heard_at > max(self._left_at, time.monotonic() - MAX_SILENCE_SECONDS)

    def _stored(self) -> dict[str, Any]:
        if self._note is None:
            self._note = self._notes.get(MEMBER_NOTE_PREFIX + self.id) or {}
        return self._note
