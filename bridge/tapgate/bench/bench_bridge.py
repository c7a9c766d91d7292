"""The launcher with which every benchmark starts a bridge as a child process.

It reaches the bridge only as a user does: by its config file, its command line and MQTT. So the
bridge need not be this version of Tapgate.
"""

import contextlib
import secrets
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Self

from tapgate.bench import processes
from tapgate.bench.tapper import Tapper, distinct_uids
from tapgate.common.errors import TapgateError
from tapgate.config.template import write_config
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.signing import MAIN, Signer
from tapgate.mqtt.topics import ONLINE, Topics
from tapgate.readers.settings import ReaderSettings

PYTHON = (sys.executable, "-P")
"""This Python. With -P, no module in the current folder can take the place of an installed one."""
TAPGATE = (*PYTHON, "-m", "tapgate")

_START_TIMEOUT_SECONDS = 60
_EXIT_CHECK_SECONDS = 1


def bench_reader(folder: Path, model: str = "rfid2", reader_id: str = "reader") -> ReaderSettings:
    """Return the settings of a reader with a port in `folder`, for taps in quick succession."""
    return ReaderSettings(reader_id, model, str(folder / reader_id), away_seconds=0.1)


class BenchBridge:
    """A bridge's config and data in a folder, and the means to run it and to talk to it.

    The constructor only writes the config. `running` starts the process, and may be used again to
    restart it. The readers are not simulated here: use `tapper`, or `simulate(bridge.readers)`.
    """

    pid: int
    """The id of the bridge's process, once it has been started."""

    def __init__(
        self,
        folder: Path,
        broker: BrokerSettings,
        readers: Sequence[ReaderSettings],
        *,
        signed: bool = False,
        backups: bool = True,
        extra_config: str = "",
        command: Sequence[object] = TAPGATE,
    ) -> None:
        """Write the config into `folder`, whose name becomes the bridge's id.

        A `signed` bridge has a secret, as after `tapgate init`. `backups` is whether it makes its
        daily backups. `extra_config` is further sections, as YAML. `command` takes the place of
        the word `tapgate`, to run another version or an instrumented one. It must become the
        bridge's process, and not fork it, because that process is measured and stopped.
        """
        self.id = folder.name
        self.folder = folder
        self.config = folder / "tapgate.yaml"
        self.data_dir = folder / "data"
        self.readers = readers
        self.topics = Topics(broker.base_topic, self.id)
        self.secret = secrets.token_hex(32) if signed else None
        self.seconds_to_start = 0.0
        """How long the latest start took, until the bridge was ready."""
        self._broker = broker
        self._command = command

        if self.secret:
            extra_config += f"secret: '{self.secret}'\n"
        if not backups:
            extra_config += "backups: false\n"
        folder.mkdir(exist_ok=True)
        write_config(self.config, self.id, broker, readers, more=extra_config)

    @contextlib.contextmanager
    def running(self, *, wait_for_readers: bool = True) -> Iterator[Self]:
        """Run the bridge until the block ends.

        The block begins when the bridge is online and, with `wait_for_readers`, all its readers
        are available.
        """
        awaited = {self.topics.status}
        if wait_for_readers:
            awaited.update(self.topics.reader_state(reader.id) for reader in self.readers)
        with contextlib.ExitStack() as stack:
            with self.client(self.topics.status, self.topics.reader_state("+")) as client:
                started_at = time.perf_counter()
                process = stack.enter_context(processes.child_process(self.command_line("run")))
                self.pid = process.pid
                self._wait_until_ready(process, client, awaited)
                self.seconds_to_start = time.perf_counter() - started_at
            yield self

    @property
    def peak_resident_mb(self) -> float:
        return processes.peak_resident_mb(self.pid)

    def client(self, *topics: str) -> Client:
        """Connect a client and subscribe it to `topics`. It signs if the bridge has a secret."""
        signer = Signer(MAIN, self.secret.encode()) if self.secret else None
        client = Client(self._broker, self.id, signer)
        if topics:
            client.subscribe(*topics)
        return client

    def tapper(
        self,
        stack: contextlib.ExitStack,
        event_type: str = "card_tapped",
        uids: Iterator[bytes] | None = None,
    ) -> Tapper:
        """Simulate the first reader, for taps that are timed until a live event of that type.

        Without `uids`, every tap is of a new card.
        """
        client = stack.enter_context(self.client(self.topics.event("event", event_type, "+")))
        return Tapper(stack, self.id, self.readers[0], client, uids or distinct_uids())

    def command_line(self, *words: object) -> list[str]:
        """Return the command line of `tapgate WORD...` for this bridge."""
        return [str(word) for word in (*self._command, *words, "-c", self.config)]

    def run_command(
        self, words: Sequence[object], meanwhile: Callable[[], float] | None = None
    ) -> list[float]:
        """Run `tapgate WORD...` to its end. Keep calling `meanwhile`, and return its results."""
        results = []
        with processes.child_process(self.command_line(*words)) as process:
            while meanwhile and process.poll() is None:
                results.append(meanwhile())
            if process.wait() != 0:
                raise TapgateError(f"`tapgate {words[0]} {words[1]}` failed.")
        return results

    def _wait_until_ready(
        self, process: subprocess.Popen[bytes], client: Client, awaited: set[str]
    ) -> None:
        """Wait until each of the `awaited` topics has said "online" or "available"."""
        deadline = time.monotonic() + _START_TIMEOUT_SECONDS
        while awaited:
            if process.poll() is not None or time.monotonic() > deadline:
                raise TapgateError(f"The bridge {self.id} did not start.")
            message = client.receive(_EXIT_CHECK_SECONDS)
            if not message or message.retained:  # A retained message is from an earlier run.
                continue
            if message.payload == ONLINE or json_object(message.payload).get("available"):
                awaited.discard(message.topic)
