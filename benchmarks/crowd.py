"""`scripts/bench crowd`: taps on a bridge with many readers.

Each reader is on a port of its own, with the default settings, and gets a new card once a second.
The readers are simulated by a few child processes, which place the cards by a schedule that they
get through a pipe. All processes read the same monotonic clock. A tap's time runs from the last
byte of the first frame with its UID to a subscriber.
"""

import contextlib
import multiprocessing
import random
import statistics
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection
from typing import NamedTuple

from benchmarks.figure import Figure
from tapgate.bench import processes
from tapgate.bench.bench_bridge import BenchBridge
from tapgate.bench.tapper import distinct_uids
from tapgate.mqtt.client import Client, json_object
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import simulate

_MODEL_MIXES = {"7941m3 and rfid2": ("7941m3", "rfid2"), "all five models": tuple(MODELS)}
_SIMULATOR_PROCESSES = 4
_START_DELAY_SECONDS = 1
_CARD_STAY_SECONDS = 0.3
_SILENCE_TIMEOUT_SECONDS = 3
"""After this long without a message, the taps that have not arrived count as lost."""
_TARGET_P99_MS = 20


class _PlannedTap(NamedTuple):
    at: float
    reader_id: str
    uid: bytes


def measure(readers: int = 128, seconds: int = 60) -> Iterator[Figure]:
    for name, models in _MODEL_MIXES.items():
        for figure in _measure_mix(models, readers, seconds):
            yield replace(figure, name=f"{readers} readers, {name}: {figure.name}")


def _measure_mix(models: Sequence[str], reader_count: int, seconds: int) -> list[Figure]:
    with contextlib.ExitStack() as stack:
        folder, broker = processes.folder_and_broker(stack)
        readers = [
            ReaderSettings(f"r{number}", models[number % len(models)], str(folder / f"r{number}"))
            for number in range(reader_count)
        ]
        pipes = [
            _start_simulator(stack, readers[number::_SIMULATOR_PROCESSES])
            for number in range(_SIMULATOR_PROCESSES)
        ]
        bridge = BenchBridge(folder / "crowd", broker, readers, signed=True, backups=False)
        stack.enter_context(bridge.running())
        topic = bridge.topics.event("event", "card_tapped", "+")
        client = stack.enter_context(bridge.client(topic))

        start = time.monotonic() + _START_DELAY_SECONDS
        taps = _plan_taps(readers, start, seconds)
        for pipe in pipes:
            pipe.send(taps)
        cpu_before = processes.cpu_seconds(bridge.pid)
        messages = _receive_messages(client, len(taps))
        cpu_share = (processes.cpu_seconds(bridge.pid) - cpu_before) / (time.monotonic() - start)

        sent_at: dict[bytes, float] = {}
        for pipe in pipes:
            sent_at.update(pipe.recv())
        arrived_at = {bytes.fromhex(json_object(payload)["uid"]): at for at, payload in messages}
        return [
            *_tap_figures(taps, sent_at, arrived_at),
            Figure("CPU", 100 * cpu_share, "%"),
            Figure("resident", bridge.peak_resident_mb, "MB"),
        ]


def _plan_taps(readers: Sequence[ReaderSettings], start: float, seconds: int) -> list[_PlannedTap]:
    """Return all taps in order. Each reader has its own fixed place within every second."""
    seeded = random.Random(0)
    offsets = {reader.id: seeded.random() for reader in readers}
    uids = distinct_uids()
    taps = []
    for second in range(seconds):
        for reader_id, offset in offsets.items():
            taps.append(_PlannedTap(start + second + offset, reader_id, next(uids)))
    return sorted(taps)


def _receive_messages(client: Client, count: int) -> list[tuple[float, bytes]]:
    """Return up to `count` payloads with their times. Parsing them now would delay the next."""
    messages: list[tuple[float, bytes]] = []
    while len(messages) < count:
        message = client.receive(_SILENCE_TIMEOUT_SECONDS)
        if not message:
            break
        messages.append((time.monotonic(), message.payload))
    return messages


def _tap_figures(
    taps: Sequence[_PlannedTap], sent_at: dict[bytes, float], arrived_at: dict[bytes, float]
) -> list[Figure]:
    from_line = [1000 * (at - sent_at[uid]) for uid, at in arrived_at.items()]
    from_placing = [1000 * (arrived_at[tap.uid] - tap.at) for tap in taps if tap.uid in arrived_at]
    p99 = statistics.quantiles(from_line, n=100, method="inclusive")[-1]
    return [
        Figure(f"lost of {len(taps):,}", len(taps) - len(arrived_at), "taps", most=0),
        Figure("median", statistics.median(from_line), "ms"),
        Figure("p99", p99, "ms", most=_TARGET_P99_MS),
        Figure("from the card's arrival, mean", statistics.mean(from_placing), "ms"),
    ]


def _start_simulator(stack: contextlib.ExitStack, readers: Sequence[ReaderSettings]) -> Connection:
    """Start a process that simulates these readers, and return the pipe to it once it is ready."""
    context = multiprocessing.get_context("spawn")
    parent_end, child_end = context.Pipe()
    process = context.Process(target=_run_simulator, args=(readers, child_end), daemon=True)
    process.start()
    stack.callback(process.terminate)
    parent_end.recv()
    return parent_end


def _run_simulator(readers: Sequence[ReaderSettings], pipe: Connection) -> None:
    """In a child: receive all taps, make those of `readers`, and send when each UID was written."""
    uid_on_reader: dict[str, bytes] = {}
    sent_at: dict[bytes, float] = {}

    def watch_for_uid(reader_id: str, from_module: bool, data: bytes) -> None:
        uid = uid_on_reader.get(reader_id)
        if from_module and uid and uid in data:
            sent_at.setdefault(uid, time.monotonic())

    with simulate(readers) as rig:
        for reader_id, reader in rig.items():
            reader.line.on_bytes = partial(watch_for_uid, reader_id)
        pipe.send("ready")
        taps: Sequence[_PlannedTap] = pipe.recv()
        for tap in taps:
            if tap.reader_id not in rig:
                continue
            card = make_card(tap.uid.hex())
            time.sleep(max(0, tap.at - time.monotonic()))
            uid_on_reader[tap.reader_id] = tap.uid
            rig[tap.reader_id].place(card, _CARD_STAY_SECONDS)
        time.sleep(_CARD_STAY_SECONDS)
        pipe.send(sent_at)
        pipe.recv()  # Nothing comes. This keeps the readers there until the process is terminated.
