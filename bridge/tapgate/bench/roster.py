"""A door and a made-up roster of any size, for the benchmarks that need access decisions.

The roster is loaded by `tapgate people import`. Everybody has a card, an end of validity and two
groups, one of which opens the door on a schedule, and there are ten holidays. Every tap is granted.
"""

import contextlib
import itertools
import random
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tapgate.bench.bench_bridge import TAPGATE, BenchBridge, bench_reader
from tapgate.bench.tapper import Tapper, distinct_uids
from tapgate.mqtt.settings import BrokerSettings

DOOR = "main"
FIRST_VALID_UNTIL_YEAR = 2100
_ALL_WEEK = [{"days": ["mon-sun", "holiday"], "from": "00:00", "to": "24:00"}]
_HOLIDAYS = 10
_TEAMS = 50
_REQUEST_TIMEOUT_SECONDS = 10


def door_bridge(
    folder: Path,
    broker: BrokerSettings,
    *,
    signed: bool = False,
    backups: bool = True,
    doors: str = f"{{{DOOR}: {{}}}}",
    command: Sequence[object] = TAPGATE,
) -> BenchBridge:
    """Return a bridge with an RFID2 at `DOOR`. `doors` is the config's section, as YAML."""
    return BenchBridge(
        folder,
        broker,
        [replace(bench_reader(folder), door=DOOR)],
        signed=signed,
        backups=backups,
        extra_config=f"doors: {doors}\n",
        command=command,
    )


class BenchRoster:
    """The people of a `door_bridge`. Their ids are the numbers from 0 on."""

    def __init__(self, bridge: BenchBridge, people: int) -> None:
        self.bridge = bridge
        self.uids = list(itertools.islice(distinct_uids(), people))
        """The UID of each person's card."""

    def load(self) -> None:
        """Give the groups, holidays and people to the bridge, which must be running."""
        with self.bridge.client() as client:
            group = {"id": "staff", "doors": [DOOR], "schedule": _ALL_WEEK}
            client.call("group/set", {"group": group}, _REQUEST_TIMEOUT_SECONDS)
            for month in range(1, _HOLIDAYS + 1):
                holiday = {"id": str(month), "from": f"2026-{month:02}-01", "yearly": True}
                client.call("holiday/set", {"holiday": holiday}, _REQUEST_TIMEOUT_SECONDS)
        self.bridge.run_command(self.prepare_import(FIRST_VALID_UNTIL_YEAR))

    def prepare_import(self, valid_until_year: int) -> list[object]:
        """Write everybody to a CSV file, and return the words of the command that imports it.

        With a year that differs from the last import's, that command changes every person.
        """
        lines = ["id,name,card,groups,until\n"]
        for number, uid in enumerate(self.uids):
            groups = f"staff;team {number % _TEAMS}"
            lines.append(
                f"{number},Person {number},{uid.hex()},{groups},{valid_until_year}-01-01\n"
            )
        file = self.bridge.folder / "people.csv"
        file.write_text("".join(lines))
        return ["people", "import", file]

    def tapper(self, stack: contextlib.ExitStack) -> Tapper:
        """Simulate the door's reader, for taps of these people that are timed until their grant."""
        shuffled = random.sample(self.uids, len(self.uids))
        return self.bridge.tapper(stack, "access_granted", itertools.cycle(shuffled))


def start_with_roster(stack: contextlib.ExitStack, bridge: BenchBridge, people: int) -> BenchRoster:
    """Run a `door_bridge` until `stack` is closed, and load a roster of that many people.

    The bridge's reader is missing until the roster's `tapper` simulates it.
    """
    stack.enter_context(bridge.running(wait_for_readers=False))
    roster = BenchRoster(bridge, people)
    roster.load()
    return roster
