"""A member's end of the urgent lane."""

import contextlib
import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import cast

from tapgate.access.access_control import AccessControl
from tapgate.common.durations import countdown
from tapgate.common.errors import RequestError
from tapgate.mqtt.connection import MqttConnection
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.runtime.worker import Worker
from tapgate.site.channel import EXCHANGE_SECONDS, LaneName, SiteTopics
from tapgate.site.lane import BROKER_CHECK_SECONDS, RETRY_SECONDS, Lane
from tapgate.site.membership import applied_position
from tapgate.site.pages import PositionFields
from tapgate.site.problems import SiteError
from tapgate.site.urgent.lockdown import report_lockdown
from tapgate.site.urgent.messages import MAX_REPORTS, CardsRequest, UrgentReply, UrgentRequest
from tapgate.site.waits import MAX_WAIT_SECONDS
from tapgate.store.blocklist_file import BlockedCard
from tapgate.store.lockdown_file import SiteCommand

_OUTCOME_WAIT_SECONDS = MAX_WAIT_SECONDS + 0.5

_LOGGER = logging.getLogger(__name__)


class UrgentMember:
    """Takes the site's lockdown and lost cards from the hub, and reports cards that are lost here.

    It reports no problems, because the roster's lane meets the same ones and does that.
    """

    def __init__(
        self,
        topics: SiteTopics,
        secret: bytes,
        access: AccessControl,
        connection: MqttConnection,
        on_status_changed: Callable[[], None],
    ) -> None:
        self.lane = Lane(LaneName.URGENT, topics, secret, connection, self._step)
        self._hub = topics.hub
        self._access = access
        self._blocklist = access.blocklist
        self._connection = connection
        self._on_status_changed = on_status_changed
        self._hub_run: str | None = None
        self._listed_cards: Sequence[str] = ()
        """The `lost_cards` of the last reply."""
        self._is_hub_gone = False
        self._outcomes: dict[str, Future[Sequence[str]]] = {}
        """By UID, the bridges that have not confirmed a loss for which a request here waits."""
        self._answers = Worker("site answers")

    def stop(self) -> None:
        self.lane.stop()
        for uid in list(self._outcomes):
            self._end_wait(uid, [self._hub])
        self._answers.stop()

    def note_hub_status(self, *, is_online: bool) -> None:
        """Take what the broker says of the hub. That only spares a request a useless wait."""
        self._is_hub_gone = not is_online

    def await_loss(self, uid: str) -> Future[list[str]]:
        """List the bridges that lack a loss reported here. The hub's id stands for all others."""
        outcome = self._outcomes.setdefault(uid, Future())
        is_cut_off = self._is_hub_gone or not self._connection.is_connected
        time_left = countdown(0 if is_cut_off else _OUTCOME_WAIT_SECONDS)
        self.lane.wake()

        def wait() -> list[str]:
            try:
                return list(outcome.result(time_left()))
            except TimeoutError:
                self._end_wait(uid, [self._hub])
                return [self._hub]

        return self._answers.submit_or(wait, [self._hub])

    def _end_wait(self, uid: str, pending: Sequence[str]) -> None:
        if outcome := self._outcomes.pop(uid, None):
            outcome.set_result(pending)

    # The lane's thread

    def _step(self) -> float:
        self._on_status_changed()
        if not self._connection.is_connected:
            return BROKER_CHECK_SECONDS
        reported = self._unreported_cards()
        request = self._request(reported)
        try:
            reply = cast(UrgentReply, self.lane.link.exchange(request))
            self._is_hub_gone = False
            self._take(reply, reported)
        except (SiteError, PacketTooLargeError, RequestError):
            return RETRY_SECONDS
        unreported = self._unreported_cards()
        if request != self._request(unreported):
            return 0
        return RETRY_SECONDS if unreported else EXCHANGE_SECONDS

    def _unreported_cards(self) -> list[BlockedCard]:
        """Return the next cards to report.

        A hub that has restarted, or has been restored or replaced, may not know what its earlier
        run did. So it is told of every blocked card.
        """
        cards = [card for card in self._blocklist.cards() if self._needs_report(card)]
        return cards[:MAX_REPORTS]

    def _needs_report(self, card: BlockedCard) -> bool:
        if card.hub_run is None:
            return True
        return self._hub_run is not None and card.hub_run != self._hub_run

    def _request(self, reported: Sequence[BlockedCard]) -> UrgentRequest:
        cards: CardsRequest | None = None
        if self._blocklist.is_roster_a_copy:
            blocked = [uid for uid in self._listed_cards if uid in self._blocklist]
            cards = {
                "applied": self._applied_position(),
                "blocked": blocked if self._blocklist.wait_until_saved(0) else [],
                "reports": [{"uid": card.uid, "holder": card.holder_id} for card in reported],
            }
        return {
            "action": LaneName.URGENT,
            "lockdown": report_lockdown(self._access),
            "cards": cards,
        }

    def _applied_position(self) -> PositionFields | None:
        with contextlib.suppress(RequestError):
            return applied_position(self._access.database.read_for_taps, self._hub)
        return None

    def _take(self, reply: UrgentReply, reported: Sequence[BlockedCard]) -> None:
        self._hub_run = reply["run"]
        taken = [card for card in reported if card.uid in reply.get("taken", ())]
        self._blocklist.mark_reported(taken, reply["run"])
        self._listed_cards = reply.get("lost_cards", ())
        self._blocklist.add_from_hub(self._listed_cards, reply["run"])
        for uid, pending in reply.get("pending", {}).items():
            self._end_wait(uid, pending)
        if fields := reply["command"]:
            command = SiteCommand(fields["id"], fields["on"])
            self._access.doors.follow_site_command(command, time.monotonic())
            change = "begun" if command.is_on else "ended"
            _LOGGER.info("site: the hub has %s the site's lockdown", change)
