"""Figures for Prometheus. They are gathered when it asks, so they cost a tap nothing."""

import contextlib
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from tapgate import __version__
from tapgate.app.event_recorder import Recorder
from tapgate.common.errors import TapgateError
from tapgate.config.settings import Config, MetricsSettings
from tapgate.mqtt.connection import MqttConnection
from tapgate.store.backup.daily import DailyBackup
from tapgate.store.files import DATABASES, size_of
from tapgate.store.journal.journal import Journal

if TYPE_CHECKING:
    from wsgiref.simple_server import WSGIServer

    from prometheus_client import Metric


class Metrics:
    def __init__(
        self,
        config: Config,
        journal: Journal,
        recorder: Recorder,
        uplink: MqttConnection,
        backup: DailyBackup,
    ) -> None:
        self._bridge = config.id
        self._folder = config.data_dir
        self._journal = journal
        self._recorder = recorder
        self._uplink = uplink
        self._backup = backup
        self._settings: MetricsSettings | None = None
        self._server: WSGIServer | None = None

    def configure(self, settings: MetricsSettings | None) -> None:
        if settings != self._settings:
            self.stop()
            self._server = self._serve(settings) if settings else None
            self._settings = settings

    def stop(self) -> None:
        if self._server:
            self._server.shutdown()
            self._server.server_close()
        self._server = self._settings = None

    def _serve(self, settings: MetricsSettings) -> "WSGIServer":
        try:
            from prometheus_client import CollectorRegistry, ProcessCollector, start_http_server
        except ImportError as error:
            advice = 'In the clone of Tapgate, run `pip install ".[metrics]"`.'
            raise TapgateError(f"`metrics` needs prometheus-client. {advice}") from error
        registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        registry.register(self)
        try:
            return start_http_server(settings.port, settings.host, registry)[0]
        except OSError as error:
            raise TapgateError(
                f"Cannot serve `metrics` on {settings.host}, port {settings.port}: "
                f"{error.strerror}. Choose another."
            ) from error

    def collect(self) -> Iterator["Metric"]:
        yield from self._of_bridge()
        yield from self._of_readers()
        yield from self._of_doors()

    def _of_bridge(self) -> Iterator["Metric"]:
        counts = self._recorder.counts.copy()
        sizes = [((name,), size_of(self._folder / name)) for name in DATABASES]
        yield _family("info", "The bridge.", "bridge version", [((self._bridge, __version__), 1)])
        yield _family(
            "events_total", "Events since the start.", "type source reason", counts.items()
        )
        yield _family("store_bytes", "Size of a database and its log.", "file", sizes)
        yield _single(
            "journal_recording", "Whether events are stored.", not self._journal.state.fault
        )
        yield _single("broker_connected", "Whether it is connected.", self._uplink.is_connected)
        yield _single("backlog_events", "At most so many wait for the broker.", self._uplink.owed)
        if at := self._backup.succeeded_at:
            yield _single("backup_timestamp_seconds", "When the daily backup last succeeded.", at)
        with contextlib.suppress(OSError):
            free = shutil.disk_usage(self._folder).free
            yield _single("disk_free_bytes", "Room on the data folder's disk.", free)

    def _of_readers(self) -> Iterator["Metric"]:
        states = self._recorder.readers.items()
        available = [((reader,), state.available) for reader, state in states]
        errors = [((r, kind), n) for r, state in states for kind, n in asdict(state.errors).items()]
        yield _family("reader_available", "Whether it answers.", "reader", available)
        yield _family("reader_errors_total", "Faults on its line.", "reader kind", errors)

    def _of_doors(self) -> Iterator["Metric"]:
        states = self._recorder.doors.items()
        for name in ("locked", "open", "forced", "held_open", "tampered"):
            known = [((door,), v) for door, s in states if (v := getattr(s, name)) is not None]
            yield _family(f"door_{name}", f"Whether it is {name.replace('_', ' ')}.", "door", known)
        problems = [((door,), bool(state.problem)) for door, state in states]
        yield _family("door_problem", "Whether its relay, clock or roster fails.", "door", problems)
        yield _family("door_mode", "Its mode.", "door mode", [((d, s.mode), 1) for d, s in states])


def _single(name: str, meaning: str, value: float) -> "Metric":
    return _family(name, meaning, "", [((), value)])


def _family(
    name: str, meaning: str, labels: str, samples: Iterable[tuple[tuple[str, ...], float]]
) -> "Metric":
    from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

    kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
    family = kind(f"tapgate_{name}", meaning, labels=labels.split())
    for values, value in samples:
        family.add_metric(values, value)
    return family
