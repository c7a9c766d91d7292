"""`tapgate bench flood`: a tap's time while the bridge is flooded with forged requests.

The benchmark starts a broker and a bridge of its own, and then this module as a second process,
which sends the flood to that broker: `python -m tapgate.bench.flood BROKER_PORT RATE`.
"""

import contextlib
import socket
import sys
import time

from tapgate.bench.bench_bridge import PYTHON
from tapgate.bench.processes import child_process, folder_and_broker
from tapgate.bench.roster import door_bridge, start_with_roster
from tapgate.bench.timing import Timing, compare_with_first
from tapgate.sim.broker import LOOPBACK

_REQUESTS_PER_SECOND = 5000
_BATCHES_PER_SECOND = 200
_ROUNDS = 3
_PEOPLE = 100
_SENDER_START_SECONDS = 1

_BRIDGE_ID = "flood"
_TOPIC = f"tapgate/{_BRIDGE_ID}/request/door/unlock".encode()
_FORGED_REQUEST = b'{"id":1,"door":"main","time":"2026-01-01T00:00:00Z","sig":"%s"}' % (b"0" * 64)
# MQTT 3.1.1, with a clean session, no keep-alive and no client id.
_CONNECT_PACKET = b"\x10\x0c\x00\x04MQTT\x04\x02\x00\x00\x00\x00"
_PUBLISH_AT_QOS_0 = 0x30


def measure(taps: int) -> list[Timing]:
    """Return a row for taps without the flood, and one for taps in it. The two take turns."""
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        bridge = door_bridge(folder / _BRIDGE_ID, broker, signed=True)
        tapper = start_with_roster(stack, bridge, _PEOPLE).tapper(stack)
        tapper.warm_up()
        taps_per_round = taps // _ROUNDS + 1
        idle = []
        flooded = []
        for _ in range(_ROUNDS):
            idle += [tapper.tap() for _ in range(taps_per_round)]
            with child_process([*PYTHON, "-m", __name__, broker.port, _REQUESTS_PER_SECOND]):
                time.sleep(_SENDER_START_SECONDS)
                flooded += [tapper.tap() for _ in range(taps_per_round)]
        flooded_name = f"Tap at {_REQUESTS_PER_SECOND} requests/s"
        return compare_with_first({"Tap": idle, flooded_name: flooded})


def _send_flood(broker_port: int, requests_per_second: int) -> None:
    """Send forged requests until this process is stopped.

    The packets are encoded once, by hand, so that sending them takes little of the processor.
    """
    batch = _publish_packet() * (requests_per_second // _BATCHES_PER_SECOND)
    with socket.create_connection((LOOPBACK, broker_port)) as connection:
        connection.sendall(_CONNECT_PACKET)
        next_batch_at = time.monotonic()
        while True:
            connection.sendall(batch)
            next_batch_at += 1 / _BATCHES_PER_SECOND
            time.sleep(max(0, next_batch_at - time.monotonic()))


def _publish_packet() -> bytes:
    body = len(_TOPIC).to_bytes(2) + _TOPIC + _FORGED_REQUEST
    # MQTT writes a length seven bits at a time, low bits first. The top bit says that more follow.
    high_bits, low_bits = divmod(len(body), 128)
    return bytes([_PUBLISH_AT_QOS_0, 0x80 | low_bits, high_bits]) + body


if __name__ == "__main__":
    _send_flood(int(sys.argv[1]), int(sys.argv[2]))
