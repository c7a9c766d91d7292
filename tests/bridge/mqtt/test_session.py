"""`BrokerSession` reads only a few large messages at a time from a real Mosquitto."""

import contextlib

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
