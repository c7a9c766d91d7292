"""The running bridge: readers on one side, the journal and the broker on the other."""

import contextlib
import logging
from collections.abc import Iterator
from pathlib import Path

from tapgate import __version__
from tapgate._config.settings import Config
from tapgate._config.weaknesses import weaknesses
from tapgate._recorder import Recorder
from tapgate._worker import Worker
from tapgate.access._access import Access
from tapgate.access._gate import Post
from tapgate.access._settings import Direction
from tapgate.attendance._attendance import Attendance
from tapgate.attendance._settings import Station
from tapgate.importing._imports import Imports
from tapgate.mqtt._complaints import Complaints
from tapgate.mqtt._requests import Requests
from tapgate.mqtt._sentry import Sentry
from tapgate.mqtt._uplink import Uplink
from tapgate.mqtt._verbs.table import Services
from tapgate.operations._checks import Checks
from tapgate.operations._ndef import read_tag_id
from tapgate.readers._readers import Readers
from tapgate.readers._trace import TraceWriter
from tapgate.store._history import History
from tapgate.store._journal import Journal
from tapgate.store._upkeep import Upkeep
from tapgate.wallet._ledger import Ledger
from tapgate.wallet._wallets import Wallets
from tapgate.wiring._wiring import Wiring

_log = logging.getLogger("tapgate")


@contextlib.contextmanager
def running_bridge(config: Config, trace: Path | None = None) -> Iterator[None]:
    """Run a bridge, on threads of its own, for as long as the block lasts."""
    with contextlib.ExitStack() as stack:
        journal = stack.enter_context(contextlib.closing(Journal(config.data_dir, config.id)))
        uplink = Uplink(config.mqtt, config.id, journal, config.signer)
        recorder = Recorder(config, journal, uplink)
        history = History(journal, recorder.commit)
        readers = Readers(config.readers, recorder, TraceWriter(trace) if trace else None)
        readers.attendant.read_tag_id = read_tag_id
        checks = Checks(config.required, config.keys)
        readers.attendant.check = checks.check
        wiring = Wiring(config.doors, readers, uplink.devices)
        access = _access(config, wiring, history, recorder, readers)
        attendance = Attendance(
            _stations(config), access, journal, readers.signal, recorder.room_changed
        )
        recorder.clerk = attendance.clerk

        def follow_journal() -> None:
            recorder.show_journal()
            access.office.retry()

        upkeep = Upkeep(journal, config.retention_days, after=follow_journal)
        wallets = Wallets(config.wallets, readers, Ledger(journal, recorder.commit))
        imports = Imports(
            config.data_dir, config.timezone, config.doors, config.rooms, access.office
        )
        worker = Worker("requests")
        services = Services(
            journal,
            readers,
            wallets,
            config.keys,
            config.timezone,
            worker,
            access,
            history,
            imports,
            attendance,
            checks,
            uplink.run,
        )
        complaints = Complaints(access.herald.tell)
        sentry = (
            Sentry(config.signers, config.data_dir, recorder.record) if config.signers else None
        )
        requests = Requests(uplink.topics, services, uplink.publish, complaints, sentry)
        uplink.on_request = requests.handle
        _log.info("Tapgate %s, bridge '%s', journal in %s", __version__, config.id, config.data_dir)
        if not sentry:
            _log.info("Messages are not signed: the broker alone decides who may send requests")
        for weakness in weaknesses(config):
            _log.warning("%s", weakness)
        for starter in (access, wiring, upkeep, attendance, uplink, readers):
            starter.start()
        # The last stops first, so that each can still use the ones before it.
        for part in (upkeep, uplink, access, wiring, readers, wallets, worker, imports, attendance):
            stack.callback(part.stop)
        stack.callback(access.lock_up)
        stack.callback(complaints.stop)
        if sentry:
            stack.callback(sentry.stop)
        yield
    _log.info("Stopped")


def _access(
    config: Config, wiring: Wiring, history: History, recorder: Recorder, readers: Readers
) -> Access:
    doors = {door.id: door for door in config.doors}
    posts = {
        reader.id: Post(
            doors[reader.door], Direction(reader.direction) if reader.direction else None
        )
        for reader in config.readers
        if reader.door
    }
    access = Access(
        config.data_dir,
        config.timezone,
        config.doors,
        posts,
        wiring.outputs,
        history,
        recorder,
        readers.signal,
    )
    recorder.gate = access.gate
    wiring.connect_inputs(access.doors.sense)
    return access


def _stations(config: Config) -> dict[str, Station]:
    rooms = {room.id: room for room in config.rooms}
    return {
        reader.id: Station(rooms[reader.room], reader.direction, bool(reader.door))
        for reader in config.readers
        if reader.room
    }
