"""The hub's end of the urgent lane."""

import contextlib
import logging
import os
import threading
import time
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future
from functools import partial
from typing import Any

from tapgate.access.access_control import AccessControl
from tapgate.common.errors import RequestError
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.site.channel import LaneName, Request
from tapgate.site.known_member import KnownMember
from tapgate.site.member_requests import parse_request
from tapgate.site.pages import revision_at
from tapgate.site.urgent import lockdown
from tapgate.site.urgent.messages import MAX_LISTED_CARDS, LockdownReport, UrgentReply
from tapgate.site.waits import MemberWaits
from tapgate.store.lockdown_file import SiteCommand

_MAX_BLOCKED_CARDS = 1000
"""With this many cards waiting for the roster, members keep their reports and send them later."""
_WAIT_CHECK_SECONDS = 0.1

_LOGGER = logging.getLogger(__name__)


class UrgentHub:
    """Gives the members the site's lockdown and the latest lost cards, and takes their reports.

    Its thread also ends the waits, so that no page of the roster delays a response.

    `start` and `stop` are for the main thread. Any thread may call the others.
    """

    def __init__(
        self,
        bridge: str,
        access: AccessControl,
        members: Callable[[], Collection[KnownMember]],
        waits: MemberWaits,
        send: Callable[[KnownMember, bytes], None],
    ) -> None:
        self.run = os.urandom(8).hex()
        self._id = bridge
        self._access = access
        self._blocklist = access.blocklist
        self._changes = access.database.read_for_taps.changes
        self._members = members
        self._waits = waits
        self._send = send
        self._addressees: Collection[str] = ()
        """The ids of the members that the site had at its latest command, if this run made that."""
        self._command_lock = threading.Lock()
        self._loop = BackgroundLoop("site urgent", self._step, grace_seconds=DISK_GRACE_SECONDS)
        self.heartbeat = self._loop.heartbeat

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._loop.stop()
        self._waits.end_due(self._members(), is_stopping=True)

    def wake(self) -> None:
        """Call this when a member has a request on this lane, or when a wait may be over."""
        self._loop.wake()

    def set_lockdown(self, is_on: bool, arrived_at: float) -> Future[lockdown.SiteLockdownResult]:
        """Begin or end the lockdown here, tell the members, and give them a moment to confirm.

        The future fails if another request has reversed this one by then.
        """
        with self._command_lock:
            command = lockdown.next_command(self._latest_command(), is_on=is_on)
            self._access.doors.follow_site_command(command, arrived_at)
            self._addressees = {member.id for member in self._members()}
        self._send_hints()
        reports: dict[str, LockdownReport] = {}
        result: Future[lockdown.SiteLockdownResult] = Future()

        def is_reversed() -> bool:
            return self._access.lockdown.current.is_site_on != is_on

        def has_saved_it(member: KnownMember) -> bool:
            # A member skips this command if a second request has replaced it already.
            latest = lockdown.command_fields(self._latest_command() or command)
            report = member.lockdown
            if not report or report["command"] != latest or latest["on"] != is_on:
                return False
            reports[member.id] = report
            return report["saved"]

        def finish(unsaved: Future[list[str]]) -> None:
            if is_reversed():
                result.set_exception(lockdown.reversed_error(was_on=is_on))
                return
            confirmed = {self._id: lockdown.report_lockdown(self._access)}
            confirmed |= dict(sorted(reports.items()))
            pending = [member_id for member_id in unsaved.result() if member_id not in reports]
            result.set_result(lockdown.summarize(self._id, confirmed, pending, is_on=is_on))

        self._waits.add(
            has_saved_it,
            lambda member: member.is_listening and not is_reversed(),
            is_hub_ready=lambda: self._access.lockdown.wait_until_saved(0),
        ).add_done_callback(finish)
        self._loop.wake()
        return result

    def await_loss(self, uid: str) -> Future[list[str]]:
        """Tell the members of a card that has just been blocked here. Lists those that lack it."""
        started_at = time.monotonic()
        saved_revision: int | None = None

        def has_loss(member: KnownMember) -> bool:
            nonlocal saved_revision
            if saved_revision is None and uid not in self._blocklist:
                with contextlib.suppress(RequestError):
                    saved_revision = self._changes.head()
            has_copied = saved_revision is not None and member.has_reached(saved_revision)
            return has_copied or member.has_blocked(uid, since=started_at)

        pending = self._waits.add(has_loss, lambda member: member.takes_lost_cards)
        self._send_hints()
        self._loop.wake()
        return pending

    def roster_changed(self, previous_head: int) -> None:
        """Tell the members if a card has been lost in another way, such as by an import."""
        if self._changes.latest_losses(previous_head, 1):
            self._send_hints()

    def _latest_command(self) -> SiteCommand | None:
        return self._access.lockdown.current.site_command

    def _send_hints(self) -> None:
        for member in self._members():
            self._send(member, LaneName.URGENT.hint)

    # The lane's thread

    def _step(self) -> float | None:
        for member in self._members():
            while member.urgent_requests:
                self._answer(member, member.urgent_requests.popleft())
        self._waits.end_due(self._members())
        return None if self._waits.is_empty else _WAIT_CHECK_SECONDS

    def _answer(self, member: KnownMember, request: Request) -> None:
        try:
            _, fields = parse_request(request.fields)
        except ValueError as error:
            self._send(member, member.channel.reply(request, {"error": str(error)}))
            return
        member.note_urgent_request(fields)
        reply: UrgentReply = {"run": self.run, "command": None}
        with self._command_lock:
            command = self._latest_command()
            is_new = member.id in self._addressees
        if command and lockdown.is_due(command, fields["lockdown"]["command"], is_new=is_new):
            reply["command"] = lockdown.command_fields(command)
        cards = self._answer_cards(member, fields["cards"]) if fields["cards"] else {}
        try:
            self._send(member, member.channel.reply(request, {**reply, **cards}))
        except PacketTooLargeError:  # The lockdown must still get through.
            self._send(member, member.channel.reply(request, reply))

    def _answer_cards(self, member: KnownMember, fields: Mapping[str, Any]) -> dict[str, object]:
        revision = None
        with contextlib.suppress(RequestError):
            revision = revision_at(self._changes, fields["applied"])
        taken = []
        for report in fields["reports"]:
            if len(self._blocklist.cards()) < _MAX_BLOCKED_CARDS:
                # In a roster that does not continue this one, the id may be someone else's.
                holder_id = None if revision is None else report["holder"]
                self._take_report(member, report["uid"], holder_id)
                taken.append(report["uid"])
        return {
            "lost_cards": self._latest_losses(after=revision or 0),
            "taken": taken,
            "pending": member.take_loss_outcomes(),
        }

    def _take_report(self, member: KnownMember, uid: str, holder_id: str | None) -> None:
        _LOGGER.info("site: %s: has reported a card as lost", member.id)
        self._blocklist.add_reported(uid, holder_id)
        self.await_loss(uid).add_done_callback(partial(self._tell_outcome, member, uid))

    def _tell_outcome(self, member: KnownMember, uid: str, pending: Future[list[str]]) -> None:
        others = [member_id for member_id in pending.result() if member_id != member.id]
        member.add_loss_outcome(uid, others)
        self._send(member, LaneName.URGENT.hint)

    def _latest_losses(self, after: int) -> list[str]:
        # The blocklist is read first, because a card moves from there to the roster.
        uids = [card.uid for card in reversed(self._blocklist.cards())]
        with contextlib.suppress(RequestError):
            uids += self._changes.latest_losses(after, MAX_LISTED_CARDS)
        return list(dict.fromkeys(uids))[:MAX_LISTED_CARDS]
