"""Makes the bridge a hub, a member or neither, as its config says."""

import contextlib
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from zoneinfo import ZoneInfo

from tapgate.access.access_control import AccessControl
from tapgate.common.errors import Code, RequestError, configured
from tapgate.common.wall_clock import WallClock
from tapgate.mqtt.connection import MqttConnection
from tapgate.site.activity.order_runner import RunForHub
from tapgate.site.channel import SiteTopics
from tapgate.site.description import Description, PlaceKind
from tapgate.site.enrolments import WaitForCard
from tapgate.site.hub import Hub
from tapgate.site.member import Member
from tapgate.site.membership import Membership, leave_site
from tapgate.site.settings import HubSettings, MemberSettings, SiteSettings
from tapgate.site.status import SiteInfo, SiteStatus, as_retained
from tapgate.store.roster.activity.sources import OWN_BRIDGE

PublishSite = Callable[[SiteInfo | None, SiteStatus | None], None]
"""Publishes the `site` of the topic `info`, and the topic `site/state`, if they have changed."""


class SiteService:
    """What the rest of the bridge sees of its site.

    `configure`, `start` and `stop` are for the main thread. Any thread may call the others.
    """

    def __init__(
        self,
        bridge: str,
        base_topic: str,
        access: AccessControl,
        connection: MqttConnection,
        wait_for_card: WaitForCard,
        run_for_hub: RunForHub,
        catch_up: Callable[[], bool],
        publish: PublishSite,
        wall_clock: WallClock,
    ) -> None:
        self.bridge = bridge
        self._base_topic = base_topic
        self._access = access
        self._connection = connection
        self._wait_for_card = wait_for_card
        self._run_for_hub = run_for_hub
        self._catch_up = catch_up
        self._publish = publish
        self._wall_clock = wall_clock
        self.description = Description(bridge)
        self._role: Hub | Member | None = None
        self._role_key: object = None
        """What the role was built for. It is built anew when that changes."""
        self._is_running = False
        self._publish_lock = threading.Lock()
        access.lockdown.add_listener(self._lockdown_changed)
        access.blocklist.add_listener(self._blocklist_changed)
        access.database.add_commit_listener(self._transaction_committed)

    @property
    def is_in_site(self) -> bool:
        return self._role is not None

    @property
    def hub(self) -> Hub | None:
        """The running hub, if this bridge is one."""
        role = self._role
        return role if isinstance(role, Hub) else None

    def configure(
        self, settings: SiteSettings | None, description: Description, zone: ZoneInfo | None
    ) -> None:
        self.description = description
        role_key: object = type(settings)
        if isinstance(settings, MemberSettings):
            role_key = (settings.hub, settings.secret)
        is_new_role = role_key != self._role_key
        if is_new_role:
            self._stop_role()
            self._role = self._build_role(settings)
            self._role_key = role_key
            if not isinstance(self._role, Member):
                self._access.blocklist.set_roster_is_copy(False)
        if isinstance(self._role, Hub) and isinstance(settings, HubSettings):
            self._role.configure(settings.secrets, zone)
        elif isinstance(self._role, Member):
            self._role.configure(description, zone)
        if is_new_role and self._is_running:
            self._start_role()
        self._publish_status()

    def start(self) -> None:
        self._is_running = True
        self._start_role()

    def stop(self) -> None:
        self._stop_role()

    def roster_changed(self) -> None:
        if hub := self.hub:
            hub.roster_changed()

    def status(self) -> SiteStatus:
        role = self._role
        if not role:
            raise RequestError(Code.NOT_FOUND, "This bridge is not part of a site.")
        return role.status()

    def require_hub(self) -> Hub:
        role = self._role
        if isinstance(role, Member):
            raise _managed_by_site(role.hub_id, f"Only the hub '{role.hub_id}' does that.")
        hub = self.hub
        if not hub:
            raise RequestError(Code.NOT_FOUND, "This bridge is not the hub of a site.")
        return hub

    def require_own_roster(self) -> None:
        """Raise `managed_by_site` if only a hub may change this bridge's roster and timetable."""
        role = self._role
        if isinstance(role, Member) and (info := role.info):
            hub = info["hub"]
            raise _managed_by_site(hub, f"The roster is a copy of that of the hub '{hub}'.")

    def members_places(self, kind: PlaceKind) -> dict[str, str]:
        """At a hub, return the name of each member's place by an id such as `annex/main`."""
        places = {}
        hub = self.hub
        for member in hub.members.values() if hub else ():
            for place_id, name in getattr(member.description, kind).items():
                places[f"{member.id}/{place_id}"] = name
        return places

    def known_places(self, *kinds: PlaceKind) -> list[str]:
        """Return this bridge's places and any members', each with its bridge's id in front."""
        places = []
        for kind in kinds:
            places += [f"{self.bridge}/{each}" for each in getattr(self.description, kind)]
            places += self.members_places(kind)
        return places

    def order(self, member_id: str, verb: str, arguments: Mapping[str, object]) -> Future[None]:
        """At a hub, pass a request on to a member. Arguments that are None are left out."""
        hub = self.require_hub()
        given = {name: value for name, value in arguments.items() if value is not None}
        return hub.activity.order(configured("member", member_id, hub.members), verb, given)

    def published_id(self, stored_id: str) -> str:
        """Return the id of a bridge that the roster's queries have named."""
        return self.bridge if stored_id == OWN_BRIDGE else stored_id

    def await_members(self) -> Future[list[str]] | None:
        """At a hub, wait a moment, and list the members that have not applied every change."""
        hub = self.hub
        return hub.await_members() if hub else None

    def await_loss(self, uid: str) -> Future[list[str]] | None:
        """In a site, pass on a card that was just blocked, and list the bridges that lack it."""
        role = self._role
        return role.await_loss(uid) if role else None

    def _lockdown_changed(self) -> None:
        if role := self._role:
            role.lockdown_changed()

    def _blocklist_changed(self) -> None:
        if role := self._role:
            role.blocklist_changed()

    def _transaction_committed(self) -> None:
        role = self._role
        if isinstance(role, Member):
            role.transaction_committed()

    def _build_role(self, settings: SiteSettings | None) -> Hub | Member | None:
        if isinstance(settings, HubSettings):
            return Hub(
                self.bridge,
                self._base_topic,
                self._access,
                self._connection,
                self._publish_status,
                self._wall_clock,
            )
        if isinstance(settings, MemberSettings):
            return Member(
                SiteTopics(self._base_topic, settings.hub, self.bridge),
                settings.secret,
                self._access,
                self._connection,
                self._wait_for_card,
                self._run_for_hub,
                self._catch_up,
                self._publish_status,
                self._wall_clock,
            )
        return None

    def _start_role(self) -> None:
        if self._role:
            self._role.start()
            return
        self._access.doors.forget_site_command()
        with contextlib.suppress(RequestError):
            membership = Membership.read(self._access.database.read_for_lists)
            if membership and membership.epoch:
                self._access.roster_writer.change(lambda change: leave_site(change.tables))

    def _stop_role(self) -> None:
        if self._role:
            self._role.stop()

    def _publish_status(self) -> None:
        with self._publish_lock:
            role = self._role
            if role:
                self._publish(role.info, as_retained(role.status()))
            else:
                self._publish(None, None)


def _managed_by_site(hub: str, cause: str) -> RequestError:
    error = RequestError(Code.MANAGED_BY_SITE, f"{cause} Send this there.")
    error.details["hub"] = hub
    return error
