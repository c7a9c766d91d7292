"""A running bridge with a door and many people, for the benchmarks that need one.

The roster is made by `tapgate people import`. Everybody has a card, an end of validity and two
groups, one of which opens the door on a schedule, and there are ten holidays.
"""

import contextlib
import itertools
import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tapgate.bench import processes
from tapgate.bench.tapper import Tapper, p95, uids
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.template import write_config
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.settings import ReaderSettings

_ALL_WEEK = [{"days": ["mon-sun", "holiday"], "from": "00:00", "to": "24:00"}]
_TAPGATE = (sys.executable, "-P", "-m", "tapgate")


@dataclass(frozen=True, slots=True)
class Timing:
    name: str
    median_ms: float
    p95_ms: float
    ratio: float
    """Against the first of the timings that are compared."""


def compared(samples: dict[str, list[float]]) -> list[Timing]:
    medians = {name: statistics.median(times) for name, times in samples.items()}
    first = next(iter(medians.values()))
    return [Timing(name, each, p95(samples[name]), each / first) for name, each in medians.items()]


def surroundings(stack: contextlib.ExitStack) -> tuple[Path, BrokerSettings]:
    # The roster must be on a disk like the bridge's, and /tmp may be in memory.
    temporary = tempfile.TemporaryDirectory(prefix="tapgate-bench-", dir="/var/tmp")
    folder = Path(stack.enter_context(temporary))
    return folder, stack.enter_context(processes.mosquitto(folder))


class BenchBridge:
    def __init__(
        self,
        stack: contextlib.ExitStack,
        folder: Path,
        broker: BrokerSettings,
        people: int,
        more: str = "",
        doors: str = "{main: {}}",
    ) -> None:
        """`more` and `doors` are YAML for the config."""
        folder.mkdir()
        self.folder = folder
        self.cards = list(itertools.islice(uids(), people))
        self._config = folder / "tapgate.yaml"
        reader = ReaderSettings(
            "reader", "rfid2", str(folder / "port"), away_seconds=0.1, door="main"
        )
        write_config(self._config, folder.name, broker, [reader], more=f"{more}doors: {doors}\n")
        self._reader = reader
        with self.client(broker) as office:
            office.subscribe(office.topics.status)
            stack.enter_context(processes.started([*_TAPGATE, "run", "-c", self._config]))
            if not office.receive(20):
                raise TapgateError("The bridge did not start.")
            group = {"id": "staff", "doors": ["main"], "schedule": _ALL_WEEK}
            office.call("group/set", {"group": group}, 10)
            for month in range(1, 11):
                holiday = {"id": str(month), "from": f"2026-{month:02}-01", "yearly": True}
                office.call("holiday/set", {"holiday": holiday}, 10)
        self.run(self.import_words(2100))

    def client(self, broker: BrokerSettings) -> Client:
        """A client that signs its requests, if the bridge has a secret."""
        return Client(broker, self.folder.name, load_config(self._config).signer)

    def tapper(self, stack: contextlib.ExitStack, broker: BrokerSettings) -> Tapper:
        client = stack.enter_context(Client(broker, self.folder.name))
        client.subscribe(client.topics.event("event", "access_granted", "main"))
        cards = itertools.cycle(random.sample(self.cards, len(self.cards)))
        return Tapper(stack, self.folder.name, self._reader, client, cards)

    def import_words(self, year: int) -> list[object]:
        """Of a command that changes everybody's validity."""
        rows = (
            f"{n},Person {n},{card.hex()},staff;team {n % 50},{year}-01-01\n"
            for n, card in enumerate(self.cards)
        )
        (file := self.folder / "people.csv").write_text(
            "id,name,card,groups,until\n" + "".join(rows)
        )
        return ["people", "import", file]

    def run(self, words: Sequence[object], timed: Callable[[], float] | None = None) -> list[float]:
        """Run a command. Meanwhile, call `timed` again and again, and return its results."""
        times = []
        with processes.started([*_TAPGATE, *words, "-c", self._config]) as command:
            while timed and command.poll() is None:
                times.append(timed())
            if command.wait():
                raise TapgateError(f"`tapgate {words[0]} {words[1]}` failed.")
        return times
