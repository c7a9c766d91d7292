"""A tap while a stranger floods the bridge with forged requests. As a program, that stranger."""

import contextlib
import os
import socket
import sys
import time

from tapgate.bench import processes
from tapgate.bench.bench_bridge import BenchBridge, Timing, compared, surroundings

RATE = 5000
_BATCHES_PER_SECOND = 200
_TURNS = 3
_FORGED = b'{"id":1,"door":"main","time":"2026-01-01T00:00:00Z","sig":"%s"}' % (b"0" * 64)


def measure(taps: int) -> list[Timing]:
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        site = BenchBridge(stack, folder / "site", broker, 100, f"secret: {os.urandom(32).hex()}\n")
        tapper = site.tapper(stack, broker)
        tapper.warm_up()
        idle, flooded = list[float](), list[float]()
        for _ in range(_TURNS):
            idle += (tapper.tap() for _ in range(taps // _TURNS + 1))
            with processes.started([sys.executable, "-P", "-m", __name__, broker.port, RATE]):
                time.sleep(1)
                flooded += (tapper.tap() for _ in range(taps // _TURNS + 1))
        return compared({"Tap": idle, f"Tap at {RATE} requests/s": flooded})


def _flood(port: int, rate: int) -> None:
    """The packets are made once, so that sending them takes little of the processor."""
    topic = b"tapgate/site/request/door/unlock"
    body = len(topic).to_bytes(2) + topic + _FORGED
    publish = bytes([0x30, len(body) & 0x7F | 0x80, len(body) >> 7]) + body
    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.sendall(b"\x10\x0c\x00\x04MQTT\x04\x02\x00\x00\x00\x00")
        due = time.monotonic()
        while True:
            connection.sendall(publish * (rate // _BATCHES_PER_SECOND))
            due += 1 / _BATCHES_PER_SECOND
            time.sleep(max(0, due - time.monotonic()))


if __name__ == "__main__":
    _flood(*map(int, sys.argv[1:]))
