"""The ports that demos, benchmarks and tests give to their servers."""

import socket

import pytest

from tapgate.bench.processes import is_listening
from tapgate.sim.broker import LOOPBACK


def test_no_port_is_reserved_twice(reserve_port):
    ports = [reserve_port() for _ in range(500)]
    assert len(set(ports)) == len(ports)


def test_a_reserved_port_serves_one_server_after_another_and_stays_reserved(reserve_port):
    port = reserve_port()
    for _ in range(2):
        assert not is_listening(port)
        with socket.socket() as other, pytest.raises(OSError, match="in use"):
            other.bind((LOOPBACK, port))
        with socket.create_server((LOOPBACK, port)):
            assert is_listening(port)
