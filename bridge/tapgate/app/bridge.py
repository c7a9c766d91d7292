"""Builds the bridge from its components, and starts, reloads and stops them.

This is the one module that knows all components. Each gets its collaborators in its constructor and
its settings through `configure`, so a start and a reload apply a config in the same way.

Locks are taken in this order, and never the other way round:

1. `TapHandler._lock`, which allows one access decision at a time.
2. `AttendanceService`'s locks, then `AttendanceProcessor._lock`.
3. `ClockGuard._lock`, or `SiteService._publish_lock`.
4. The connections of `RosterDatabase`, the writer's first.
5. `EventRecorder._commit_lock`, then `EventRecorder._event_lock`.
6. `StatePublisher._lock`.
7. `MqttConnection._lock`.
8. `Journal._lock`.

`Doors._lock` may be taken under the first of these, and none of them is taken under it, so a
stalled disk or broker cannot keep a door unlocked. Every other lock guards a few variables, and no
lock of this list is taken while it is held.
"""

import contextlib
import logging
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from tapgate import __version__
from tapgate.access.access_control import AccessControl
from tapgate.access.enrolment import SaveCard
from tapgate.access.tap_handler import DoorReader
from tapgate.api.authenticator import RequestAuthenticator
from tapgate.api.dispatcher import RequestDispatcher
from tapgate.api.refusal_log import RefusalLog
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.enrolment import wait_for_card
from tapgate.app.event_recorder import EventRecorder
from tapgate.app.metrics import Metrics
from tapgate.app.state_publisher import StatePublisher
from tapgate.app.tap_router import TapRouter
from tapgate.attendance.service import AttendanceService
from tapgate.attendance.settings import RoomMode, RoomReader
from tapgate.card_ops.ndef import read_tag_id
from tapgate.card_ops.proof_check import ProofChecker
from tapgate.cards.proof import Verdict
from tapgate.common.errors import Code, RequestError, TapgateError
from tapgate.common.freshness import DEFAULT_FRESHNESS, FreshnessLimits
from tapgate.common.wall_clock import SYSTEM_CLOCK, WallClock
from tapgate.config import changes
from tapgate.config.security_warnings import security_warnings
from tapgate.config.settings import Config
from tapgate.door_io.door_io import DoorIo
from tapgate.events.catalogue import CONFIG_RELOADED
from tapgate.events.enums import Direction
from tapgate.importing.imports import Imports
from tapgate.mqtt.connection import MqttConnection
from tapgate.readers.card_hooks import CardHooks
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Readers
from tapgate.readers.trace import TraceWriter
from tapgate.runtime.cpu_affinity import CpuAffinity
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.worker import Worker
from tapgate.site.description import Description
from tapgate.site.joining.pending import finish_join, is_join_pending
from tapgate.site.service import SiteService
from tapgate.store.backup.daily import DailyBackup
from tapgate.store.journal.journal import Journal
from tapgate.store.journal.maintenance import JournalMaintenance
from tapgate.store.journal.search import JournalSearch
from tapgate.wallet.ledger import Ledger
from tapgate.wallet.settler import WalletSettler
from tapgate.wallet.wallets import Wallets

_LOGGER = logging.getLogger(__name__)


def _refuse_reload() -> Future[None]:
    raise RequestError(Code.UNSUPPORTED, "This bridge cannot load its config again.")


@contextlib.contextmanager
def running_bridge(
    config: Config,
    trace: Path | None = None,
    wall_clock: WallClock = SYSTEM_CLOCK,
    freshness: FreshnessLimits = DEFAULT_FRESHNESS,
    request_reload: Callable[[], Future[None]] = _refuse_reload,
) -> Iterator["Bridge"]:
    """Run a bridge, on threads of its own, for as long as the block lasts.

    `request_reload` asks the caller to load the config file again, and to call `Bridge.reload`.
    """
    if is_join_pending(config.data_dir):
        finish_join(config.data_dir, config.hub)
    with (
        contextlib.closing(Journal(config.data_dir, config.id, wall_clock)) as journal,
        Bridge(config, journal, trace, wall_clock, freshness, request_reload).running() as bridge,
    ):
        yield bridge
    _LOGGER.info("Stopped")


class Bridge:
    """Builds, starts, reloads and stops all components. Use it from the main thread only."""

    def __init__(
        self,
        config: Config,
        journal: Journal,
        trace: Path | None,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
        request_reload: Callable[[], Future[None]],
    ) -> None:
        self._config = config
        self._request_reload = request_reload
        self._journal = journal
        self._wall_clock = wall_clock
        self._proof_checker = ProofChecker(config.required, config.keys)
        trace_writer = TraceWriter(trace) if trace else None

        # Where events and states go.
        self._connection = MqttConnection(config.mqtt, config.id, journal, wall_clock, freshness)
        self._state_publisher = StatePublisher(config, journal, self._connection)
        self._recorder = EventRecorder(journal, self._connection, self._state_publisher)
        self._journal_search = JournalSearch(
            journal, self._recorder.commit, self._recorder.deferring_events
        )

        # What acts on a card.
        self._access = AccessControl(
            config.data_dir,
            self._journal_search,
            self._recorder.record,
            self._state_publisher.publish_door_state,
            self._signal_reader,
            wall_clock,
            freshness,
        )
        self._attendance = AttendanceService(
            self._access,
            journal,
            self._signal_reader,
            self._state_publisher.publish_room_state,
            wall_clock,
            freshness,
        )
        self._site = SiteService(
            config.id,
            config.mqtt.base_topic,
            self._access,
            self._connection,
            self._wait_for_card,
            self._run_for_hub,
            self._attendance.catch_up,
            self._state_publisher.publish_site,
            wall_clock,
        )
        self._recorder.add_listener(self._attendance.event_recorded)
        self._access.roster_writer.add_change_listener(self._site.roster_changed)
        self._access.roster_writer.add_change_listener(self._attendance.roster_changed)
        ledger = Ledger(journal, self._recorder.commit)
        self._settler = WalletSettler(ledger, wall_clock)

        # The readers, and what works through them.
        tap_router = TapRouter(
            journal,
            self._connection,
            self._state_publisher,
            self._access.tap_handler,
            self._attendance,
        )
        card_hooks = CardHooks(
            read_tag_id, self._check_proof, self._settler.is_unsettled, self._settler.settle
        )
        self._readers = Readers(tap_router, trace_writer, card_hooks)
        self._door_io = DoorIo(self._readers, self._connection.devices, self._access.doors.sense)
        self._wallets = Wallets(
            self._readers, ledger, self._settler, self._access.payer_check.check, wall_clock
        )

        # Requests from MQTT.
        self._imports = Imports(config.data_dir, self._access.roster_writer)
        self._request_worker = Worker("requests")
        self._refusal_log = RefusalLog(self._access.event_queue.emit)
        self._authenticator: RequestAuthenticator | None = None
        """Built for the first config that has a secret, because it keeps a file."""
        self._dispatcher = RequestDispatcher(
            self._connection.topics,
            self._connection.publish,
            self._request_context(config),
            self._refusal_log,
            freshness,
        )

        # Housekeeping.
        self._journal_maintenance = JournalMaintenance(
            journal, wall_clock, self._recorder.deferring_events, self._after_journal_maintenance
        )
        self._backup = DailyBackup(config.data_dir, config.id, self._recorder.record, wall_clock)
        self._cpu_affinity = CpuAffinity()
        self._metrics = Metrics(
            config, journal, self._recorder, self._state_publisher, self._connection, self._backup
        )

    @contextlib.contextmanager
    def running(self) -> Iterator["Bridge"]:
        """Start all components, and stop them when the block ends or the start fails."""
        with contextlib.ExitStack() as stack:
            # The order of stopping is not the reverse of the order of starting, so all stops are
            # registered first. Each is safe for a component that has not started.
            for stop in reversed(self._stops_in_order()):
                stack.callback(stop)
            self._start()
            yield self

    @property
    def heartbeats(self) -> list[ThreadHeartbeat]:
        """The heartbeats for the watchdog. A member's thread has none: it waits for long jobs."""
        return [
            *self._readers.heartbeats,
            *self._door_io.heartbeats,
            *self._access.heartbeats,
            self._attendance.heartbeat,
            self._journal_maintenance.heartbeat,
            self._connection.heartbeat,
            *(hub.heartbeats if (hub := self._site.hub) else []),
        ]

    def run_periodic_tasks(self) -> None:
        """Do the main thread's own chores. Call this every few seconds."""
        self._cpu_affinity.arrange(self._readers.port_count)
        self._backup.run_if_due(self._config.backups, self._config.timezone)

    def reload(self, config: Config) -> None:
        """Switch to a new config. If that raises TapgateError, the old one stays in force."""
        old = self._config
        changes.require_reloadable(old, config)
        self._door_io.check_new_pins(config.doors)
        if config.mqtt != old.mqtt:
            self._connection.check_new_broker(config.mqtt)
        try:
            self._configure(config)
        except TapgateError:
            self._configure(old)
            raise
        # More requests may have come while the readers were being set up.
        self._cancel_outdated_requests(config)
        self._config = config
        changed = changes.changed_keys(old, config)
        if changed:
            self._recorder.record([CONFIG_RELOADED.new("config", {"changed": changed})])
            _log_security_warnings(config)
        _LOGGER.info("config: reloaded. Changed: %s.", ", ".join(changed) or "nothing")

    def _start(self) -> None:
        config = self._config
        self._configure(config)
        _LOGGER.info(
            "Tapgate %s, bridge '%s', journal in %s", __version__, config.id, config.data_dir
        )
        _log_security_warnings(config)
        self._access.start()
        self._door_io.start()
        self._journal_maintenance.start()
        self._attendance.start()
        self._site.start()
        self._connection.start(on_request=self._dispatcher.handle)
        self._readers.start()

    def _stops_in_order(self) -> list[Callable[[], None]]:
        """Each component stops before the ones that it uses."""
        return [
            self._stop_authenticator,
            self._refusal_log.stop,
            self._access.lock_all_doors,
            self._site.stop,
            self._attendance.stop,
            self._imports.stop,
            self._request_worker.stop,
            self._wallets.stop,
            self._readers.stop,
            self._door_io.stop,
            self._access.stop,
            self._connection.stop,
            self._journal_maintenance.stop,
            self._backup.stop,
            self._metrics.stop,
        ]

    def _configure(self, config: Config) -> None:
        """Apply a config. The steps that can fail come before any that clients would notice."""
        self._metrics.configure(config.metrics)
        proof_checker = ProofChecker(config.required, config.keys)
        # These two come before the connection changes. A client that hears of a new secret must
        # find it accepted, and the responses to the cancelled requests must still get out.
        self._configure_authentication(config)
        self._cancel_outdated_requests(config)
        with self._access.tap_handler.pause_decisions():
            self._access.doors.release_changed_outputs(config.doors)
            self._door_io.configure(config.doors)
            self._connection.configure(config.mqtt, config.signer)
            self._state_publisher.configure(config)
            self._access.configure(
                config.timezone, config.doors, _door_readers(config), self._door_io.outputs
            )
            self._door_io.report_new_inputs()
        self._proof_checker = proof_checker
        self._settler.configure(config.wallets)
        self._wallets.configure(config.wallets)
        self._attendance.configure(_room_readers(config))
        self._readers.configure(config.readers)
        description = _description(config)
        self._imports.configure(config.timezone, description.doors, description.rooms)
        self._journal_maintenance.configure(config.retention_days)
        self._site.configure(config.site, description, config.timezone)
        self._dispatcher.use_context(self._request_context(config))

    def _configure_authentication(self, config: Config) -> None:
        if not config.signers:
            self._dispatcher.use_authenticator(None)
            return
        if self._authenticator:
            self._authenticator.configure(config.signers)
        else:
            self._authenticator = RequestAuthenticator(
                config.data_dir,
                config.signers,
                self._recorder.record,
                self._access.event_queue.emit,
                self._wall_clock,
            )
        self._dispatcher.use_authenticator(self._authenticator)

    def _stop_authenticator(self) -> None:
        if self._authenticator:
            self._authenticator.stop()

    def _cancel_outdated_requests(self, config: Config) -> None:
        """Cancel the requests that wait for a card, if the new config might not allow them."""
        if changes.outdates_waiting_requests(self._config, config):
            self._access.enrolments.cancel()
            self._readers.cancel(None)
            if hub := self._site.hub:
                hub.enrolments.cancel()

    def _request_context(self, config: Config) -> RequestContext:
        return RequestContext(
            self._journal,
            self._readers,
            self._wallets,
            config.keys,
            config.timezone,
            self._request_worker,
            self._access,
            self._journal_search,
            self._imports,
            self._attendance,
            self._proof_checker,
            self._connection.run_id,
            self._connection.topics,
            self._connection.states,
            self._wall_clock,
            self._site,
            self._request_reload,
        )

    def _run_for_hub(self, verb: str, arguments: Mapping[str, Any]) -> Future[Any]:
        return self._dispatcher.run_for_hub(verb, arguments)

    def _wait_for_card(
        self, reader: str, seconds: float, key: str | None, label: str, save: SaveCard
    ) -> Future[dict[str, object]]:
        """Begin an enrolment that the bridge's hub has asked for."""
        return wait_for_card(self._request_context(self._config), reader, seconds, key, label, save)

    def _signal_reader(
        self, reader: str, is_yes: bool, *, beeps: bool = True, times: int = 1
    ) -> None:
        """Have a reader beep or blink.

        This closes the one cycle among the components. Readers report taps to access control and
        attendance, and those two answer through the readers, which are built after them.
        """
        self._readers.signal(reader, is_yes, beeps=beeps, times=times)

    def _check_proof(self, session: CardSession[Any], report: Callable[[Verdict], None]) -> None:
        """Check a card with the current config's checker, which a reload replaces."""
        self._proof_checker.check(session, report)

    def _after_journal_maintenance(self) -> None:
        """React to a fault of the journal that may just have begun or ended."""
        self._state_publisher.publish_journal_state()
        self._access.roster_writer.retry_if_due()


def _log_security_warnings(config: Config) -> None:
    if not config.signers:
        _LOGGER.info("Messages are not signed: the broker alone decides who may send requests")
    for warning in security_warnings(config):
        _LOGGER.warning("%s", warning)


def _description(config: Config) -> Description:
    def rooms(mode: RoomMode) -> dict[str, str]:
        return {room.id: room.name or room.id for room in config.rooms if room.mode is mode}

    return Description(
        config.name or config.id,
        __version__,
        doors={door.id: door.name or door.id for door in config.doors},
        rooms=rooms(RoomMode.LESSONS),
        visit_rooms=rooms(RoomMode.VISITS),
        readers={reader.id: reader.name or reader.id for reader in config.readers},
        zones={door.zone: door.zone for door in config.doors},
    )


def _door_readers(config: Config) -> dict[str, DoorReader]:
    """The readers that stand at a door, by id."""
    doors = {door.id: door for door in config.doors}
    door_readers = {}
    for reader in config.readers:
        if reader.door:
            direction = Direction(reader.direction) if reader.direction else None
            door_readers[reader.id] = DoorReader(doors[reader.door], direction)
    return door_readers


def _room_readers(config: Config) -> dict[str, RoomReader]:
    """The readers that take attendance in a room, by id."""
    rooms = {room.id: room for room in config.rooms}
    return {
        reader.id: RoomReader(rooms[reader.room], reader.direction, bool(reader.door))
        for reader in config.readers
        if reader.room
    }
