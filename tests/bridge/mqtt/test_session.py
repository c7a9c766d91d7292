"""`BrokerSession` reads only a few large messages at a time, and refuses a malformed packet."""

import contextlib
import select
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from tapgate.mqtt.errors import BrokerError
from tapgate.mqtt.session import Ack, BrokerSession, Message
from tapgate.mqtt.settings import BrokerSettings
from tests.support.waiting import wait_for


def test_large_messages_come_a_few_at_a_time_however_many_acknowledgements_are_due(broker):
    sent = [Message("large", bytes([number]) * 40_000) for number in range(20)]
    batches = []

    def all_have_come():
        batches.append([each for each in session.exchange() if isinstance(each, Message)])
        return sum(map(len, batches)) == len(sent)

    with contextlib.closing(BrokerSession(BrokerSettings(port=broker.port), "test")) as session:
        subscribed = Ack(session.subscribe("large"))
        wait_for(lambda: subscribed in session.exchange())
        for message in sent:
            session.publish(message)
        wait_for(all_have_come)
    assert [message for batch in batches for message in batch] == sent
    assert max(map(len, batches)) <= 2


def test_unsuback_of_the_wrong_length_acknowledges_nothing_and_ends_the_connection():
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        settings = BrokerSettings(port=server.getsockname()[1])
        connecting = stack.enter_context(ThreadPoolExecutor()).submit(BrokerSession, settings, "a")
        peer = stack.enter_context(server.accept()[0])
        peer.sendall(bytes.fromhex("20 02 00 00"))  # CONNACK
        session = stack.enter_context(contextlib.closing(connecting.result()))

        packet_id = session.request_ack()
        peer.sendall(bytes.fromhex("B0 03") + packet_id.to_bytes(2) + b"\0")  # One byte too long.
        select.select(session.watched, [], [])

        assert session.exchange() == []
        with pytest.raises(BrokerError):
            _ = session.watched
