"""The running bridge: readers on one side, the journal and the broker on the other."""

import contextlib
import logging
from collections.abc import Iterator
from pathlib import Path

from tapgate import __version__
from tapgate._config.settings import Config
from tapgate._recorder import Recorder
from tapgate._worker import Worker
from tapgate.mqtt._requests import Requests
from tapgate.mqtt._uplink import Uplink
from tapgate.mqtt._verbs.table import Services
from tapgate.operations._ndef import read_tag_id
from tapgate.readers._readers import Readers
from tapgate.readers._trace import TraceWriter
from tapgate.store._journal import Journal
from tapgate.store._upkeep import Upkeep
from tapgate.wallet._ledger import Ledger
from tapgate.wallet._wallets import Wallets

_log = logging.getLogger("tapgate")


@contextlib.contextmanager
def running_bridge(config: Config, trace: Path | None = None) -> Iterator[None]:
    """Run a bridge, on threads of its own, for as long as the block lasts."""
    with contextlib.closing(Journal(config.data_dir, config.id)) as journal:
        uplink = Uplink(config.mqtt, config.id, journal)
        recorder = Recorder(config, journal, uplink)
        upkeep = Upkeep(journal, config.retention_days, after=recorder.show_journal)
        readers = Readers(config.readers, recorder, TraceWriter(trace) if trace else None)
        readers.attendant.read_tag_id = read_tag_id
        wallets = Wallets(config.wallets, readers, Ledger(journal, recorder.commit))
        worker = Worker("requests")
        services = Services(journal, readers, wallets, config.keys, config.timezone, worker)
        uplink.on_request = Requests(uplink.topics, services, uplink.publish).handle
        _log.info("Tapgate %s, bridge '%s', journal in %s", __version__, config.id, config.data_dir)
        _log.info("Messages are not signed: the broker alone decides who may send requests")
        # They stop in the opposite order, so that each can still use the ones before it.
        with contextlib.ExitStack() as stack:
            for part in (upkeep, uplink, readers):
                part.start()
                stack.callback(part.stop)
            stack.callback(wallets.stop)
            stack.callback(worker.stop)
            yield
    _log.info("Stopped")
