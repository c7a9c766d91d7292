"""Serves metrics for Prometheus. They are gathered on each scrape, so they cost a tap nothing.

prometheus-client is optional, and is imported only if the config has `metrics`.
"""

import contextlib
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from tapgate import __version__
from tapgate.app.event_recorder import EventRecorder
from tapgate.app.state_publisher import StatePublisher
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
    """Runs the HTTP server, and is the collector that the server's threads call."""

    def __init__(
        self,
        config: Config,
        journal: Journal,
        recorder: EventRecorder,
        state_publisher: StatePublisher,
        connection: MqttConnection,
        backup: DailyBackup,
    ) -> None:
        self._bridge = config.id
        self._folder = config.data_dir
        self._journal = journal
        self._recorder = recorder
        self._state_publisher = state_publisher
        self._connection = connection
        self._backup = backup
        self._settings: MetricsSettings | None = None
        self._server: WSGIServer | None = None

    def configure(self, settings: MetricsSettings | None) -> None:
        """Start, move or stop the server. Raises TapgateError if it cannot listen."""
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
        yield from self._bridge_metrics()
        yield from self._reader_metrics()
        yield from self._door_metrics()

    def _bridge_metrics(self) -> Iterator["Metric"]:
        counts = self._recorder.counts.copy()
        sizes = [((name,), size_of(self._folder / name)) for name in DATABASES]
        yield _family(
            "info",
            "The id and the version of the bridge.",
            "bridge version",
            [((self._bridge, __version__), 1)],
        )
        yield _family(
            "events_total", "Events since the start.", "type source reason", counts.items()
        )
        yield _family("store_bytes", "Size of a database and its log.", "file", sizes)
        yield _single(
            "journal_recording", "Whether events are stored.", not self._journal.state.fault
        )
        yield _single("broker_connected", "Whether it is connected.", self._connection.is_connected)
        yield _single(
            "backlog_events",
            "An upper bound on the events that wait for the broker.",
            self._connection.undelivered_count,
        )
        if succeeded_at := self._backup.succeeded_at:
            meaning = "When the daily backup last succeeded."
            yield _single("backup_timestamp_seconds", meaning, succeeded_at)
        with contextlib.suppress(OSError):
            free = shutil.disk_usage(self._folder).free
            yield _single("disk_free_bytes", "Free space on the data folder's disk.", free)

    def _reader_metrics(self) -> Iterator["Metric"]:
        states = self._state_publisher.reader_states.items()
        available = [((reader,), state.available) for reader, state in states]
        errors = [
            ((reader, kind), count)
            for reader, state in states
            for kind, count in asdict(state.errors).items()
        ]
        yield _family("reader_available", "Whether the reader answers.", "reader", available)
        yield _family("reader_errors_total", "Faults on the reader's line.", "reader kind", errors)

    def _door_metrics(self) -> Iterator["Metric"]:
        states = self._state_publisher.door_states.items()
        for name in ("locked", "open", "forced", "held_open", "tampered"):
            samples = [((door,), getattr(state, name)) for door, state in states]
            known = [(labels, value) for labels, value in samples if value is not None]
            meaning = f"Whether the door is {name.replace('_', ' ')}."
            yield _family(f"door_{name}", meaning, "door", known)
        problems = [((door,), bool(state.problem)) for door, state in states]
        yield _family("door_problem", "Whether the relay, clock or roster fails.", "door", problems)
        modes = [((door, state.mode), 1) for door, state in states]
        yield _family("door_mode", "1 for the mode that the door is in.", "door mode", modes)


def _single(name: str, meaning: str, value: float) -> "Metric":
    """A metric without labels."""
    return _family(name, meaning, "", [((), value)])


def _family(
    name: str, meaning: str, labels: str, samples: Iterable[tuple[tuple[str, ...], float]]
) -> "Metric":
    """A counter if the name ends in `_total`, and otherwise a gauge.

    `labels` holds the label names, separated by spaces. Each sample has their values, and a number.
    """
    from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

    kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
    family = kind(f"tapgate_{name}", meaning, labels=labels.split())
    for values, value in samples:
        family.add_metric(values, value)
    return family
