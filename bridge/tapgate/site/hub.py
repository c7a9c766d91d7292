"""A running hub: it answers its members' requests, and knows how fresh each member's copy is.

The MQTT thread checks each message and queues it. The hub's own thread answers, one request of each
member in turn, so a member that copies the whole roster holds up no other. That thread only reads
the roster. Whatever it has to change goes to the `RosterWriter`, and is not waited for.
The requests of the other two lanes go to `UrgentHub` and `ActivityHub`.
"""

import contextlib
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from tapgate.access.access_control import AccessControl
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.common.errors import Code, RequestError, configured
from tapgate.common.wall_clock import WallClock
from tapgate.mqtt.connection import MqttConnection
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.mqtt.session import Message
from tapgate.mqtt.topics import OFFLINE, Topics
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.site.activity.hub import ActivityHub
from tapgate.site.channel import HubChannel, LaneName, Refusal, Request, SiteTopics
from tapgate.site.description import describe_zone
from tapgate.site.enrolments import HubEnrolments
from tapgate.site.joining.accepting import Upload
from tapgate.site.known_member import KnownMember
from tapgate.site.member_requests import parse_request
from tapgate.site.membership import take_over_as_hub
from tapgate.site.messages import Reply
from tapgate.site.pages import Position, page_bytes_within, read_page, revision_at
from tapgate.site.status import SiteInfo, SiteStatus
from tapgate.site.urgent.hub import UrgentHub
from tapgate.site.waits import MemberWaits

_REVIEW_SECONDS = 0.25
"""How often the thread looks for what is overdue, and publishes the members' state."""


class Hub:
    """Serves the members. `configure`, `start` and `stop` are for the main thread."""

    def __init__(
        self,
        bridge: str,
        base_topic: str,
        access: AccessControl,
        connection: MqttConnection,
        on_status_changed: Callable[[], None],
        wall_clock: WallClock,
    ) -> None:
        self.members: Mapping[str, KnownMember] = {}
        """By id. The mapping is replaced and never changed, so it can be read without a lock."""
        self.enrolments = HubEnrolments(self._send_hint)
        self._id = bridge
        self._base_topic = base_topic
        self._access = access
        self._tables = access.database.read_for_lists
        self._connection = connection
        self._on_status_changed = on_status_changed
        self._wall_clock = wall_clock
        self._zone: Mapping[str, object] = {}
        self._stored_epoch: Future[str] = Future()
        self._head: int | None = None
        """The roster's latest revision, once it has been read."""
        self._subscriptions: dict[str, contextlib.ExitStack] = {}
        self._waits = MemberWaits()
        self.urgent = UrgentHub(
            bridge, access, lambda: self.members.values(), self._waits, self._send
        )
        self.activity = ActivityHub(
            access.database, lambda: self.members.values(), self._send, wall_clock
        )
        self._next_review_at = 0.0
        self._loop = BackgroundLoop("site roster", self._step, grace_seconds=DISK_GRACE_SECONDS)
        self.heartbeats = [self._loop.heartbeat, self.urgent.heartbeat, self.activity.heartbeat]

    @property
    def info(self) -> SiteInfo:
        return {"hub": self._id, "members": list(self.members)}

    def status(self) -> SiteStatus:
        members = [member.status(self._head) for member in self.members.values()]
        lockdown = self._access.lockdown.current
        return {
            "hub": self._id,
            "lockdown": lockdown.is_site_on,
            "hub_lockdown": lockdown.is_on,
            "members": members,
        }

    def configure(self, secrets: Mapping[str, bytes], zone: ZoneInfo | None) -> None:
        """Serve these members. One whose secret is as before keeps its state."""
        self._zone = describe_zone(zone)
        members = {}
        for member_id, secret in secrets.items():
            channel = HubChannel(SiteTopics(self._base_topic, self._id, member_id), secret)
            known = self.members.get(member_id)
            is_same = known and known.channel.secret_digest == channel.secret_digest
            members[member_id] = (
                known if known and is_same else KnownMember(channel, self._access.write_behind)
            )
        dropped = [each for each in self.members.values() if members.get(each.id) is not each]
        self.members = members
        for member in dropped:
            member.activity.orders.close()
        for member_id in self._subscriptions.keys() - members.keys():
            self._subscriptions.pop(member_id).close()
        for member_id in members:
            if member_id not in self._subscriptions:
                self._subscriptions[member_id] = self._subscribe(members[member_id])
            self._hint_all_lanes(members[member_id])

    def start(self) -> None:
        self._begin_epoch()
        self._loop.start()
        self.urgent.start()
        self.activity.start()

    def stop(self) -> None:
        while self._subscriptions:
            self._subscriptions.popitem()[1].close()
        self._loop.stop()
        self.enrolments.cancel()
        self.urgent.stop()
        self.activity.stop()

    def lockdown_changed(self) -> None:
        self.urgent.wake()

    def blocklist_changed(self) -> None:
        self.urgent.wake()

    def await_loss(self, uid: str) -> Future[list[str]]:
        return self.urgent.await_loss(uid)

    def roster_changed(self) -> None:
        """Tell the members to fetch the change, if it is one that they copy."""
        with contextlib.suppress(RequestError):
            head = self._tables.changes.head()
            if head != self._head:
                self.urgent.roster_changed(self._head or 0)
                self._head = head
                for member_id in self.members:
                    self._send_hint(member_id)

    def await_members(self) -> Future[list[str]]:
        """Give the members a moment to apply all changes so far. Lists those that have not."""
        revision = self._head or 0
        pending = self._waits.add(
            lambda member: member.has_reached(revision), lambda member: member.is_following
        )
        self.urgent.wake()
        return pending

    def confirm(self, member_id: str, plan: str) -> None:
        """Let a member take over this roster, if that still makes the changes of its preview."""
        member = configured("member", member_id, self.members)
        if not (member.is_online and member.preview):
            raise RequestError(Code.NOT_FOUND, f"'{member_id}' is not waiting for a confirmation.")
        if member.preview["plan"] != plan:
            raise RequestError(Code.CONFLICT, "The preview has changed. Look at it again.")
        member.confirmed_plan = plan
        self._send_hint(member_id)

    def _begin_epoch(self) -> None:
        def edit(transaction: RosterTransaction) -> str:
            take_over_as_hub(transaction.tables, self._id)
            return transaction.tables.changes.begin_epoch()

        self._stored_epoch = self._access.roster_writer.change(edit)
        self._stored_epoch.add_done_callback(lambda _: self._loop.wake())

    def _subscribe(self, member: KnownMember) -> contextlib.ExitStack:
        listening = self._connection.devices.listening
        status_topic = Topics(self._base_topic, member.id).status
        stack = contextlib.ExitStack()
        stack.enter_context(
            listening(member.channel.topics.up, partial(self._on_request, member.id))
        )
        stack.enter_context(listening(status_topic, partial(self._on_status, member.id)))
        return stack

    def _send_hint(self, member_id: str) -> None:
        if member := self.members.get(member_id):
            self._send(member, LaneName.ROSTER.hint)

    def _hint_all_lanes(self, member: KnownMember) -> None:
        for lane in (LaneName.URGENT, LaneName.ROSTER, LaneName.ACTIVITY):
            self._send(member, lane.hint)

    def _send(self, member: KnownMember, payload: bytes) -> None:
        self._connection.publish(Message(member.channel.topics.down, payload))

    # The MQTT thread

    def _on_request(self, member_id: str, message: Message | None) -> None:
        member = self.members.get(member_id)
        if not member or not message:
            return
        received = member.channel.receive(message.payload)
        if isinstance(received, Refusal):
            if received.problem:
                member.note_refusal(received.problem)
            if received.answer and member.refusal_rate.allows_one():
                self._send(member, received.answer)
        else:
            member.queue(received)
            if received.lane is LaneName.URGENT:
                self.urgent.wake()
            elif received.lane is LaneName.ACTIVITY:
                self.activity.wake()
            else:
                self._loop.wake()

    def _on_status(self, member_id: str, message: Message | None) -> None:
        """The status is not signed. A member that is still there answers the hint, and is back."""
        member = self.members.get(member_id)
        if member and (not message or message.payload == OFFLINE):
            member.note_offline()
            self._hint_all_lanes(member)

    # The hub's thread

    def _step(self) -> float:
        has_more = False
        if self._stored_epoch.done():
            for member in self.members.values():
                if member.requests:
                    self._answer(member, member.requests.popleft())
                    has_more = has_more or bool(member.requests)
        if not self._waits.is_empty:
            self.urgent.wake()
        if time.monotonic() >= self._next_review_at:
            self._next_review_at = time.monotonic() + _REVIEW_SECONDS
            self.enrolments.end_overdue()
            for member in self.members.values():
                member.log_changes()
            self._on_status_changed()
        return 0 if has_more else _REVIEW_SECONDS

    def _answer(self, member: KnownMember, request: Request) -> None:
        try:
            action, fields = parse_request(request.fields)
            if action == "merge":
                self._merge(member, request, fields)
                return
            reply: Reply = {"zone": self._zone, "last_id": self._tables.notes.last_id_number()}
            if action == "leave":
                member.note_offline()
            elif action == "sync":
                self._take_report(member, fields)
                # The enrolments are listed before the page is read, so that the page has the card
                # of any that has ended.
                reply["enrolments"] = self.enrolments.listed_for(member.id)
                reply["confirmed"] = member.confirmed_plan
                # The same goes for the blocklist, from which a card moves to the roster.
                has_all_losses = not self._access.blocklist.cards()
                reply["has_all_losses_of"] = self.urgent.run if has_all_losses else None
            if "wanted" in fields:
                self._send_page(member, request, reply, fields["wanted"])
            else:
                self._send(member, member.channel.reply(request, reply))
        except PacketTooLargeError as error:
            self._send_error(member, request, f"A record needs {error}. Raise `max_packet_size`.")
        except (ValueError, RequestError) as error:
            self._send_error(member, request, str(error))

    def _current_epoch(self) -> str:
        """Raises RequestError if the epoch could not be stored, and then tries that again."""
        epoch = self._stored_epoch
        if epoch.exception():
            self._begin_epoch()
        return epoch.result()

    def _take_report(self, member: KnownMember, fields: Mapping[str, Any]) -> None:
        revision = revision_at(self._tables.changes, fields.get("applied"))
        preview = fields.get("preview")
        if preview and (preview["lost_cards"] or preview != member.preview):
            keep = partial(_keep_after_restore, preview["lost_cards"], fields.get("last_id", 0))
            self._access.roster_writer.change(keep)
        member.note_request(fields, revision, self._wall_clock.seconds())
        self.enrolments.take_outcomes(member.id, fields["enrolments"])

    def _send_page(
        self, member: KnownMember, request: Request, reply: Reply, position: Position | None
    ) -> None:
        """Send the reply with as many rows as the broker takes in one packet."""
        page_bytes = page_bytes_within(self._connection.max_packet_bytes)
        page, rows = read_page(self._tables.changes, self._current_epoch(), position, page_bytes)
        self._send(member, member.channel.reply(request, {**reply, **page}, rows))

    def _send_error(self, member: KnownMember, request: Request, message: str) -> None:
        with contextlib.suppress(PacketTooLargeError):
            self._send(member, member.channel.reply(request, {"error": message}))

    def _merge(self, member: KnownMember, request: Request, fields: Mapping[str, Any]) -> None:
        if not member.may_merge:
            raise ValueError(
                f"'{member.id}' has joined before, and may not add to the roster again. To allow "
                f"that, run `tapgate site add {member.id} --new-secret` on the hub."
            )
        epoch = self._current_epoch()
        member.upload.add(fields["offset"], fields["records"])
        if "commit_at" not in fields:
            self._send(member, member.channel.reply(request, {}))
            return

        def answer(merged: Future[int]) -> None:
            if error := merged.exception():
                self._send_error(member, request, str(error))
            else:
                position = Position(epoch, merged.result(), merged.result())
                self._send(member, member.channel.reply(request, {"position": position.to_json()}))

        commit = partial(member.upload.commit, fields["commit_at"])
        member.upload = Upload()
        self._access.roster_writer.change(commit).add_done_callback(answer)


def _keep_after_restore(
    lost_cards: list[str], last_id: int, transaction: RosterTransaction
) -> None:
    """Keep cards lost and generated ids unique, where a member knows more than this roster."""
    transaction.tables.notes.raise_last_id_number(last_id)
    for uid in lost_cards:
        transaction.keep_card_lost(uid, None)
