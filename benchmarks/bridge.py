"""A bridge as a process, with a secret and the journal, as `tapgate init` would set it up."""

import contextlib
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from tapgate.bench import processes
from tapgate.bench.tapper import Tapper, uids
from tapgate.common.errors import TapgateError
from tapgate.config.template import write_config
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.signing import MAIN, Signer
from tapgate.mqtt.topics import ONLINE, Topics
from tapgate.readers.settings import ReaderSettings

SECRET = "5e" * 32
_PATIENCE_SECONDS = 60


class Bridge:
    """Its id is its folder's name."""

    pid: int

    def __init__(
        self,
        folder: Path,
        broker: BrokerSettings,
        readers: Sequence[ReaderSettings],
        more: str = "",
    ) -> None:
        """`more` is for the config."""
        folder.mkdir(exist_ok=True)
        self.id = folder.name
        self.data = folder / "data"
        self.topics = Topics(broker.base_topic, self.id)
        self.seconds_to_start = 0.0
        self._broker = broker
        self.readers = readers
        self._config = folder / "tapgate.yaml"
        more += f"secret: '{SECRET}'\nbackups: false\n"
        write_config(self._config, self.id, broker, readers, more=more)

    def client(self, *topics: str) -> Client:
        client = Client(self._broker, self.id, Signer(MAIN, SECRET.encode()))
        if topics:
            client.subscribe(*topics)
        return client

    def tapper(self, stack: contextlib.ExitStack) -> Tapper:
        """It simulates the first reader."""
        client = stack.enter_context(self.client(self.topics.event("event", "card_tapped", "+")))
        return Tapper(stack, self.id, self.readers[0], client, uids())

    @contextlib.contextmanager
    def running(self, *program: object) -> Iterator["Bridge"]:
        """The block begins when it is online, and all its readers are available.

        `program` is for Python to run in place of `tapgate`.
        """
        program = program or ("-m", "tapgate")
        awaited = {self.topics.status, *(self.topics.reader_state(r.id) for r in self.readers)}
        with contextlib.ExitStack() as stack:
            with self.client(self.topics.status, self.topics.reader_state("+")) as client:
                started = time.perf_counter()
                command = [sys.executable, "-P", *program, "run", "-c", self._config]
                self.pid = stack.enter_context(processes.started(command)).pid
                while awaited:
                    if not (message := client.receive(_PATIENCE_SECONDS)):
                        raise TapgateError(f"The bridge {self.id} did not start.")
                    is_up = message.payload == ONLINE or json_object(message.payload).get(
                        "available"
                    )
                    if is_up and not message.retained:
                        awaited.discard(message.topic)
                self.seconds_to_start = time.perf_counter() - started
            yield self

    @property
    def resident_mb(self) -> float:
        return processes.resident_bytes(self.pid) / 1e6


def reader_in(folder: Path, model: str = "rfid2", name: str = "reader") -> ReaderSettings:
    return ReaderSettings(name, model, str(folder / name), away_seconds=0.1)
