"""The time from a UID's last byte on the line to a Mosquitto subscriber.

Each contender is a process with a simulated reader of its own. They take turns, tap by tap, so
that whatever else the machine does falls on all alike. The line is not paced.
"""

import contextlib
import itertools
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from tapgate._bench import processes
from tapgate._config.template import write_config
from tapgate._errors import TapgateError
from tapgate.mqtt._client import Client, json_object
from tapgate.mqtt._settings import BrokerSettings
from tapgate.readers._settings import ReaderSettings
from tapgate.sim._cards.kinds import make_card
from tapgate.sim._site import simulate

_LISTENER = ReaderSettings("reader", "7941m3", "", listen_only=True, away_seconds=0.1)
_TWO_WAY = replace(_LISTENER, listen_only=False)
_SCRIPT = "bare pyserial and paho script"
_CASES = {
    _SCRIPT: (_LISTENER, 4),
    "7941m3": (_TWO_WAY, 4),
    "7941m3, listen_only, 7-byte UID": (_LISTENER, 7),
    "7941m3, listen_only, 4-byte UID": (_LISTENER, 4),
    "rfid2": (replace(_TWO_WAY, model="rfid2"), 4),
    "m102gpc": (replace(_TWO_WAY, model="m102gpc"), 4),
}
_WARM_UP_TAPS = 3
_REST_SECONDS = 0.04
_IDLE_SECONDS = 3
# None of these needs escaping in a frame, so a UID can be spotted on the line as it is.
_UID_BYTES = range(0x20, 0x80)


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    median_ms: float
    p95_ms: float
    ratio: float
    resident_mb: float
    idle_cpu_percent: float


class _Contender:
    def __init__(
        self, stack: contextlib.ExitStack, folder: Path, broker: BrokerSettings, name: str
    ) -> None:
        self.name = name
        self.samples: list[float] = []
        settings, size = _CASES[name]
        folder.mkdir()
        settings = replace(settings, port=str(folder / "port"))
        self._reader = stack.enter_context(simulate([settings]))[settings.id]
        self._reader.line.on_bytes = self._note_bytes
        self._uids = (bytes(each) for each in itertools.product(_UID_BYTES, repeat=size))
        self._uid = b""
        self._sent_at: float | None = None
        self._client = stack.enter_context(Client(broker, folder.name))
        topic = self._client.topics.event("event", "card_tapped", settings.id)
        self._client.subscribe(topic)
        command: list[object] = [
            Path(__file__).with_name("bare.py"),
            settings.port,
            broker.port,
            topic,
        ]
        if name != _SCRIPT:
            write_config(folder / "tapgate.yaml", folder.name, broker, [settings])
            command = ["-m", "tapgate", "run", "-c", folder / "tapgate.yaml"]
        self.pid = stack.enter_context(processes.started([sys.executable, "-P", *command])).pid

    def tap(self, patience: float) -> float | None:
        """The seconds that a new card took to reach the subscriber, if it did."""
        self._uid, self._sent_at = next(self._uids), None
        self._reader.place(make_card(self._uid.hex()))
        try:
            while message := self._client.receive(patience):
                arrived_at = time.perf_counter()
                if json_object(message.payload).get("uid") == self._uid.hex().upper():
                    return arrived_at - self._sent_at if self._sent_at else None
            return None
        finally:
            self._reader.lift()
            time.sleep(_REST_SECONDS)

    def _note_bytes(self, from_module: bool, data: bytes) -> None:
        if from_module and self._sent_at is None and self._uid in data:
            self._sent_at = time.perf_counter()


def measure(taps: int) -> list[Row]:
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tapgate-bench-")))
        broker = stack.enter_context(processes.mosquitto(folder))
        contenders = [
            _Contender(stack, folder / f"bench{number}", broker, name)
            for number, name in enumerate(_CASES)
        ]
        for contender in contenders:
            arrivals = filter(None, (contender.tap(patience=0.5) for _ in range(60)))
            if len(list(itertools.islice(arrivals, _WARM_UP_TAPS))) < _WARM_UP_TAPS:
                raise TapgateError(f"{contender.name}: it did not start.")
        for _, contender in itertools.product(range(taps), contenders):
            if (seconds := contender.tap(patience=10)) is None:
                raise TapgateError(f"{contender.name}: a tap did not arrive.")
            contender.samples.append(seconds * 1000)
        time.sleep(1)
        before = [processes.cpu_seconds(contender.pid) for contender in contenders]
        time.sleep(_IDLE_SECONDS)
        yardstick = statistics.median(contenders[0].samples)
        return [
            Row(
                contender.name,
                median_ms=statistics.median(contender.samples),
                p95_ms=statistics.quantiles(contender.samples, n=20, method="inclusive")[-1],
                ratio=statistics.median(contender.samples) / yardstick,
                resident_mb=processes.resident_bytes(contender.pid) / 1e6,
                idle_cpu_percent=100 * (processes.cpu_seconds(contender.pid) - cpu) / _IDLE_SECONDS,
            )
            for contender, cpu in zip(contenders, before, strict=True)
        ]
