"""`scripts/bench compare REVISION`: a tap's time and the bridge's memory, against a git revision.

The revision's package and the working tree's are copied to a temporary folder and compiled there,
so that they differ only in their source. Both run on this Python, with its installed dependencies.
The simulator, the config and the subscriber are the working tree's for both.

Each round starts both bridges anew, because no two processes of the same code are equally fast.
Within a round they take turns tap by tap, and from round to round they take turns at going first.
"""

import compileall
import contextlib
import io
import shutil
import statistics
import subprocess
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import TAPGATE, BenchBridge, bench_reader
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.roster import BenchRoster, door_bridge
from tapgate.bench.tapper import Tapper
from tapgate.bench.timing import p95
from tapgate.common.errors import TapgateError
from tapgate.mqtt.settings import BrokerSettings

_REPOSITORY = Path(__file__).resolve().parents[1]
_PACKAGE = Path("bridge/tapgate")
_PEOPLE = 100


@dataclass(frozen=True, slots=True)
class _Version:
    """A copy of the package."""

    name: str
    tree: Path
    """The folder that has the copy at `_PACKAGE`."""

    @property
    def command(self) -> list[str]:
        """The words that run this copy in place of the installed `tapgate`."""
        return ["env", f"PYTHONPATH={self.tree / _PACKAGE.parent}", *TAPGATE]


@dataclass(frozen=True, slots=True)
class _Contender:
    """One version's bridge, and what has been measured of it in each round."""

    name: str
    bridge: BenchBridge
    tapper: Tapper
    times_by_round: list[list[float]] = field(default_factory=list)
    resident_mb_by_round: list[float] = field(default_factory=list)


def measure(
    revision: str, rounds: int = 10, taps: int = 50, repository: Path = _REPOSITORY
) -> Iterator[Figure]:
    """Time `taps` taps of each version in each round. A ratio above 1 favours the revision."""
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        old = _Version(revision, folder / "old")
        new = _Version("working tree", folder / "new")
        _check_out(repository, revision, old.tree)
        _copy_working_tree(repository, new.tree)
        for version in (old, new):
            # A process that has to compile its modules needs more memory.
            compileall.compile_dir(version.tree, quiet=2)

        for case, prepare in _CASES.items():
            with contextlib.ExitStack() as case_stack:
                baseline = prepare(case_stack, broker, old)
                candidate = prepare(case_stack, broker, new)
                order = [baseline, candidate]
                for _ in range(rounds):
                    _run_round(order, taps)
                    order.reverse()
            yield from _figures(case, baseline, candidate)


def _check_out(repository: Path, revision: str, tree: Path) -> None:
    """Unpack a revision's package into `tree`. The repository is left as it is."""
    archive = subprocess.run(
        ["git", "archive", "--format=zip", "--end-of-options", revision, _PACKAGE],
        cwd=repository,
        capture_output=True,
    )
    if archive.returncode != 0:
        reason = archive.stderr.decode(errors="replace").strip()
        raise TapgateError(f"Cannot check out {revision}: {reason}")
    with zipfile.ZipFile(io.BytesIO(archive.stdout)) as files:
        files.extractall(tree)


def _copy_working_tree(repository: Path, tree: Path) -> None:
    no_bytecode = shutil.ignore_patterns("__pycache__")
    shutil.copytree(repository / _PACKAGE, tree / _PACKAGE, ignore=no_bytecode)


def _prepare_plain_reader(
    stack: contextlib.ExitStack, broker: BrokerSettings, version: _Version
) -> _Contender:
    """Prepare a bridge with one RFID2, whose taps are timed until their `card_tapped`."""
    folder = version.tree / f"{version.tree.name}_tap"
    bridge = BenchBridge(
        folder, broker, [bench_reader(folder)], signed=True, backups=False, command=version.command
    )
    tapper = bridge.tapper(stack)
    _check_config(bridge, version)
    return _Contender(version.name, bridge, tapper)


def _prepare_door(
    stack: contextlib.ExitStack, broker: BrokerSettings, version: _Version
) -> _Contender:
    """Prepare a bridge with a door and a roster, whose taps are timed until their grant."""
    folder = version.tree / f"{version.tree.name}_door"
    bridge = door_bridge(folder, broker, signed=True, backups=False, command=version.command)
    roster = BenchRoster(bridge, _PEOPLE)
    tapper = roster.tapper(stack)
    _check_config(bridge, version)
    with bridge.running():  # A run of its own, so that the import is in no round's memory.
        roster.load()
    return _Contender(version.name, bridge, tapper)


_CASES: dict[str, Callable[[contextlib.ExitStack, BrokerSettings, _Version], _Contender]] = {
    "Tap": _prepare_plain_reader,
    "Grant": _prepare_door,
}


def _check_config(bridge: BenchBridge, version: _Version) -> None:
    """Fail with the version's own message if it lacks a dependency or refuses the config."""
    check = subprocess.run(bridge.command_line("check"), capture_output=True, text=True)
    if check.returncode != 0:
        raise TapgateError(f"The bridge of {version.name} cannot run:\n{check.stderr.strip()}")


def _run_round(contenders: Sequence[_Contender], taps: int) -> None:
    with contextlib.ExitStack() as stack:
        for contender in contenders:
            stack.enter_context(contender.bridge.running())
        for contender in contenders:
            contender.tapper.warm_up()
            contender.times_by_round.append([])
        for _ in range(taps):
            for contender in contenders:
                contender.times_by_round[-1].append(contender.tapper.tap())
        for contender in contenders:
            contender.resident_mb_by_round.append(contender.bridge.peak_resident_mb)


def _figures(case: str, baseline: _Contender, candidate: _Contender) -> Iterator[Figure]:
    """Yield each quantity for both versions with its ratio, and then how much the rounds differ."""
    old_summary = _summarise(baseline)
    new_summary = _summarise(candidate)
    for old, new in zip(old_summary, new_summary, strict=True):
        name = f"{case}, {old.name}"
        yield Figure(f"{name}: {baseline.name}", old.value, old.unit)
        yield Figure(f"{name}: {candidate.name}", new.value, new.unit)
        yield Figure(f"{name}: ratio", new.value / old.value, "x")

    rounds = zip(baseline.times_by_round, candidate.times_by_round, strict=True)
    ratios = [statistics.median(new) / statistics.median(old) for old, new in rounds]
    yield Figure(f"{case}, median: lowest ratio of a round", min(ratios), "x")
    yield Figure(f"{case}, median: highest ratio of a round", max(ratios), "x")


def _summarise(contender: _Contender) -> list[Figure]:
    times = []
    for times_of_round in contender.times_by_round:
        times += times_of_round
    return [
        Figure("median", statistics.median(times), "ms"),
        Figure("p95", p95(times), "ms"),
        Figure("resident", statistics.median(contender.resident_mb_by_round), "MB"),
    ]
