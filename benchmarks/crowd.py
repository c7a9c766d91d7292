"""Many readers on one bridge.

Each is on a port of its own, with the default settings, and tapped once a second. The simulators
are in processes of their own, and all processes read the same monotonic clock. A tap runs from the
last byte of the first frame with its UID to a subscriber.
"""

import contextlib
import itertools
import multiprocessing
import random
import statistics
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection

from benchmarks.bridge import Bridge
from benchmarks.figure import Figure
from tapgate.bench import processes
from tapgate.bench.bench_bridge import surroundings
from tapgate.bench.tapper import uids
from tapgate.mqtt.client import json_object
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import simulate

_CROWDS = {"7941m3 and rfid2": ("7941m3", "rfid2"), "all five models": tuple(MODELS)}
_SIMULATORS = 4
_STAY_SECONDS = 0.3
_LAST_WAIT_SECONDS = 3

_Taps = Sequence[tuple[float, str, bytes]]
"""When, on which reader, and with which UID."""


def measure(readers: int = 128, seconds: int = 60) -> Iterator[Figure]:
    for name, models in _CROWDS.items():
        for figure in _measure(models, readers, seconds):
            yield replace(figure, name=f"{readers} readers, {name}: {figure.name}")


def _measure(models: Sequence[str], count: int, seconds: int) -> list[Figure]:
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        readers = [
            ReaderSettings(f"r{n}", models[n % len(models)], str(folder / f"r{n}"))
            for n in range(count)
        ]
        pipes = [_start_simulator(stack, readers[n::_SIMULATORS]) for n in range(_SIMULATORS)]
        bridge = stack.enter_context(Bridge(folder / "crowd", broker, readers).running())
        topic = bridge.topics.event("event", "card_tapped", "+")
        client = stack.enter_context(bridge.client(topic))
        cards, start, chance = uids(), time.monotonic() + 1, random.Random(0)
        phases = [chance.random() for _ in readers]
        taps = sorted(
            (start + second + phase, reader.id, next(cards))
            for second, (reader, phase) in itertools.product(
                range(seconds), zip(readers, phases, strict=True)
            )
        )
        for pipe in pipes:
            pipe.send(taps)
        cpu, heard = processes.cpu_seconds(bridge.pid), list[tuple[float, bytes]]()
        while len(heard) < len(taps) and (message := client.receive(_LAST_WAIT_SECONDS)):
            heard.append((time.monotonic(), message.payload))
        load = (processes.cpu_seconds(bridge.pid) - cpu) / (time.monotonic() - start)
        sent = {uid: at for pipe in pipes for uid, at in pipe.recv().items()}
        arrived = {bytes.fromhex(json_object(payload)["uid"]): at for at, payload in heard}
        times = [1000 * (at - sent[uid]) for uid, at in arrived.items()]
        waits = [1000 * (arrived[uid] - at) for at, _, uid in taps if uid in arrived]
        return [
            Figure(f"lost of {len(taps):,}", len(taps) - len(arrived), "taps", 0),
            Figure("median", statistics.median(times), "ms"),
            Figure("p99", statistics.quantiles(times, n=100, method="inclusive")[-1], "ms", 20),
            Figure("from the card's arrival, mean", statistics.mean(waits), "ms"),
            Figure("CPU", 100 * load, "%"),
            Figure("resident", bridge.resident_mb, "MB"),
        ]


def _start_simulator(stack: contextlib.ExitStack, readers: Sequence[ReaderSettings]) -> Connection:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_simulate, args=(readers, theirs), daemon=True)
    process.start()
    stack.callback(process.terminate)
    ours.recv()
    return ours


def _simulate(readers: Sequence[ReaderSettings], pipe: Connection) -> None:
    """Takes everybody's taps, makes its own, and gives back when each UID was first sent."""
    placed: dict[str, bytes] = {}
    sent: dict[bytes, float] = {}

    def note(reader: str, from_module: bool, data: bytes) -> None:
        if from_module and (uid := placed.get(reader)) and uid in data:
            sent.setdefault(uid, time.monotonic())

    with simulate(readers) as site:
        for name, reader in site.items():
            reader.line.on_bytes = partial(note, name)
        pipe.send("ready")
        taps: _Taps = pipe.recv()
        for at, name, uid in (tap for tap in taps if tap[1] in site):
            card = make_card(uid.hex())
            time.sleep(max(0, at - time.monotonic()))
            placed[name] = uid
            site[name].place(card, _STAY_SECONDS)
        time.sleep(_STAY_SECONDS)
        pipe.send(sent)
        pipe.recv()
