"""The running bridge: readers on one side, the journal and the broker on the other.

Its parts are made empty and then configured, so a start and a reload take the same way.
"""

import contextlib
import logging
from collections.abc import Iterator
from pathlib import Path

from tapgate import __version__
from tapgate.access.access_control import AccessControl
from tapgate.access.tap_handler import DoorReader
from tapgate.api.authenticator import RequestAuthenticator
from tapgate.api.dispatcher import RequestDispatcher
from tapgate.api.refusal_log import RefusalLog
from tapgate.api.verbs.context import RequestContext
from tapgate.app.event_recorder import Recorder
from tapgate.app.metrics import Metrics
from tapgate.attendance.service import AttendanceService
from tapgate.attendance.settings import RoomReader
from tapgate.card_ops.ndef import read_tag_id
from tapgate.card_ops.proof_check import ProofChecker
from tapgate.common.errors import TapgateError
from tapgate.common.freshness import DEFAULT_FRESHNESS, FreshnessLimits
from tapgate.common.wall_clock import SYSTEM_CLOCK, WallClock
from tapgate.config import changes
from tapgate.config.security_warnings import security_warnings
from tapgate.config.settings import Config
from tapgate.door_io.door_io import DoorIo
from tapgate.events.enums import Direction
from tapgate.events.event import PendingEvent
from tapgate.importing.imports import Imports
from tapgate.mqtt.connection import MqttConnection
from tapgate.readers.readers import Readers
from tapgate.readers.trace import TraceWriter
from tapgate.runtime.cpu_affinity import CpuAffinity
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.worker import Worker
from tapgate.store.backup.daily import DailyBackup
from tapgate.store.journal.journal import Journal
from tapgate.store.journal.maintenance import JournalMaintenance
from tapgate.store.journal.search import JournalSearch
from tapgate.wallet.ledger import Ledger
from tapgate.wallet.wallets import Wallets

_LOGGER = logging.getLogger(__name__)


@contextlib.contextmanager
def running_bridge(
    config: Config,
    trace: Path | None = None,
    wall_clock: WallClock = SYSTEM_CLOCK,
    freshness: FreshnessLimits = DEFAULT_FRESHNESS,
) -> Iterator["Bridge"]:
    """Run a bridge, on threads of its own, for as long as the block lasts."""
    with (
        contextlib.closing(Journal(config.data_dir, config.id, wall_clock)) as journal,
        Bridge(config, journal, trace, wall_clock, freshness).running() as bridge,
    ):
        yield bridge
    _LOGGER.info("Stopped")


class Bridge:
    """For the thread that has made it."""

    def __init__(
        self,
        config: Config,
        journal: Journal,
        trace: Path | None,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self._config = config
        self._journal = journal
        self._wall_clock = wall_clock
        self._uplink = uplink = MqttConnection(
            config.mqtt, config.id, journal, wall_clock, freshness
        )
        self._recorder = recorder = Recorder(config, journal, uplink)
        self._history = JournalSearch(journal, recorder.commit)
        self._readers = readers = Readers(recorder, TraceWriter(trace) if trace else None)
        readers.attendant.read_tag_id = read_tag_id
        self._access = access = AccessControl(
            config.data_dir, self._history, recorder, readers.signal, wall_clock, freshness
        )
        self._wiring = DoorIo(readers, uplink.devices, access.doors.sense)
        self._attendance = AttendanceService(
            access, journal, readers.signal, recorder.room_changed, wall_clock, freshness
        )
        recorder.gate, recorder.attendance = access.tap_handler, self._attendance
        self._upkeep = JournalMaintenance(journal, wall_clock, after=self._follow_journal)
        self._wallets = Wallets(
            readers, Ledger(journal, recorder.commit), access.payers.check, wall_clock
        )
        self._imports = Imports(config.data_dir, access.roster_writer)
        self._worker = Worker("requests")
        self._complaints = RefusalLog(access.event_queue.emit)
        self._sentry: RequestAuthenticator | None = None
        self._requests = RequestDispatcher(
            uplink.topics, uplink.publish, self._complaints, freshness
        )
        uplink.on_request = self._requests.handle
        self._backup = DailyBackup(config.data_dir, config.id, recorder.record, wall_clock)
        self._cores = CpuAffinity()
        self._metrics = Metrics(config, journal, recorder, uplink, self._backup)

    @contextlib.contextmanager
    def running(self) -> Iterator["Bridge"]:
        config, access, attendance = self._config, self._access, self._attendance
        self._configure(config)
        _LOGGER.info(
            "Tapgate %s, bridge '%s', journal in %s", __version__, config.id, config.data_dir
        )
        _warn_of_weaknesses(config)
        for starter in (
            access,
            self._wiring,
            self._upkeep,
            attendance,
            self._uplink,
            self._readers,
        ):
            starter.start()
        with contextlib.ExitStack() as stack:
            # The last stops first, so that each can still use the ones before it.
            for stop in (
                *(self._metrics.stop, self._backup.stop, self._upkeep.stop, self._uplink.stop),
                *(access.stop, self._wiring.stop, self._readers.stop, self._wallets.stop),
                *(self._worker.stop, self._imports.stop, attendance.stop, access.lock_all_doors),
                *(self._complaints.stop, self._stop_sentry),
            ):
                stack.callback(stop)
            yield self

    @property
    def pulses(self) -> list[ThreadHeartbeat]:
        return [*self._readers.pulses, self._access.doors.pulse, self._uplink.pulse]

    def keep_up(self) -> None:
        """Call it every few seconds."""
        self._cores.arrange(len(self._readers.pulses))
        self._backup.keep_up(self._config.backups, self._config.timezone)

    def reload(self, config: Config) -> None:
        """Raises TapgateError, and then goes on as it was."""
        old = self._config
        changes.require_reloadable(old, config)
        self._wiring.try_out(config.doors)
        if config.mqtt != old.mqtt:
            self._uplink.try_out(config.mqtt)
        try:
            self._configure(config)
        except TapgateError:
            self._configure(old)
            raise
        # Again, for those that came while the readers were being set up.
        self._end_outdated_requests(config)
        self._config = config
        if changed := changes.changed_keys(old, config):
            self._recorder.record([PendingEvent("config_reloaded", "config", {"changed": changed})])
            _warn_of_weaknesses(config)
        _LOGGER.info("config: reloaded. Changed: %s.", ", ".join(changed) or "nothing")

    def _configure(self, config: Config) -> None:
        """What can fail comes before anything that shows."""
        self._metrics.configure(config.metrics)
        if config.signers and not self._sentry:
            self._sentry = RequestAuthenticator(
                config.data_dir,
                self._recorder.record,
                self._access.event_queue.emit,
                self._wall_clock,
            )
        checks = ProofChecker(config.required, config.keys)
        # Before the connection changes: whoever hears of a new secret must find it taken, and the
        # responses to the requests that end must still get out.
        if self._sentry and config.signers:
            self._sentry.signers = config.signers
        self._requests.sentry = self._sentry if config.signers else None
        self._end_outdated_requests(config)
        with self._access.tap_handler.pause_decisions():
            self._access.doors.let_go_of_wires(config.doors)
            self._wiring.configure(config.doors)
            self._uplink.configure(config.mqtt, config.signer)
            self._recorder.configure(config)
            self._access.configure(
                config.timezone, config.doors, _posts(config), self._wiring.outputs
            )
            self._wiring.read_inputs()
        self._readers.attendant.check = checks.check
        self._wallets.configure(config.wallets)
        self._attendance.configure(_stations(config))
        self._readers.configure(config.readers)
        self._imports.configure(config.timezone, config.doors, config.rooms)
        self._upkeep.configure(config.retention_days)
        self._requests.services = self._services(config, checks)

    def _end_outdated_requests(self, config: Config) -> None:
        if changes.outdates_waiting_requests(self._config, config):
            self._access.enrolments.cancel()
            self._readers.cancel(None)

    def _services(self, config: Config, checks: ProofChecker) -> RequestContext:
        return RequestContext(
            self._journal,
            self._readers,
            self._wallets,
            config.keys,
            config.timezone,
            self._worker,
            self._access,
            self._history,
            self._imports,
            self._attendance,
            checks,
            self._uplink.run,
            self._uplink.topics,
            self._uplink.states,
            self._wall_clock,
        )

    def _stop_sentry(self) -> None:
        if self._sentry:
            self._sentry.stop()

    def _follow_journal(self) -> None:
        self._recorder.show_journal()
        self._access.roster_writer.retry()


def _warn_of_weaknesses(config: Config) -> None:
    if not config.signers:
        _LOGGER.info("Messages are not signed: the broker alone decides who may send requests")
    for weakness in security_warnings(config):
        _LOGGER.warning("%s", weakness)


def _posts(config: Config) -> dict[str, DoorReader]:
    doors = {door.id: door for door in config.doors}
    return {
        reader.id: DoorReader(
            doors[reader.door], Direction(reader.direction) if reader.direction else None
        )
        for reader in config.readers
        if reader.door
    }


def _stations(config: Config) -> dict[str, RoomReader]:
    rooms = {room.id: room for room in config.rooms}
    return {
        reader.id: RoomReader(rooms[reader.room], reader.direction, bool(reader.door))
        for reader in config.readers
        if reader.room
    }
