"""What the bridge checks on a throwaway connection, before it connects for good.

Its real connection has a fixed client id and a last will. If two bridges had the same id, each
would throw the other off the broker and overwrite its states, so the second must stay away.
"""

import contextlib

from tapgate.mqtt.client import Client
from tapgate.mqtt.errors import NotAllowedError
from tapgate.mqtt.session import Limits
from tapgate.mqtt.topics import ONLINE

_SHORT_PING_SECONDS = 0.25
_LONG_PING_SECONDS = 1.5


def subscribe_to_states(client: Client) -> None:
    """Have the broker send the status and the states that it retains for this bridge's id."""
    topics = client.topics
    states = (topics.reader_state("+"), topics.door_state("+"), topics.room_state("+"))
    for topic in (topics.status, topics.site_state, *states):
        with contextlib.suppress(NotAllowedError):
            client.subscribe(topic, qos=0)


def is_id_in_use(client: Client, limits: Limits) -> bool:
    """Whether another bridge answers a ping to this id. Call `subscribe_to_states` first.

    An answer counts whatever its signature. If the broker forbids the ping, the id counts as free.
    """
    try:
        if client.call("bridge/ping", {}, _SHORT_PING_SECONDS, from_anyone=True):
            return True
        # The retained status may be missing or wrong, so it only decides how long to wait.
        may_be_online = client.retained.get(client.topics.status) == ONLINE or not limits.can_retain
        if not may_be_online:
            return False
        return bool(client.call("bridge/ping", {}, _LONG_PING_SECONDS, from_anyone=True))
    except NotAllowedError:
        return False
