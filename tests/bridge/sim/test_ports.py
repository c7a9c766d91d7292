"""The ports that demos, benchmarks and tests give to their servers."""

import socket

from tapgate._bench.processes import is_listening
from tapgate.sim._broker import LOOPBACK, free_port


def test_a_free_port_is_kept_for_whoever_asked():
    ports = [free_port() for _ in range(500)]
    assert len(set(ports)) == len(ports)
    assert not is_listening(ports[0])
    with socket.create_server((LOOPBACK, ports[0])):
        assert is_listening(ports[0])
