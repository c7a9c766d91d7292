"""The bridge's retained states, kept so that each new connection can publish them again."""

import itertools
import os
from collections.abc import Collection

from tapgate.mqtt.session import Message
from tapgate.mqtt.signing import Signer


class RetainedStates:
    """The latest payload of each state topic, both plain and as it is published.

    With a secret, a published state is signed. It then also carries the id of this run and a rising
    revision, because otherwise anyone could publish again a state that was true once.

    This class does no I/O: it returns the messages to publish. Use it from one thread at a time.
    """

    def __init__(self) -> None:
        self.run_id = os.urandom(8).hex()
        self._revisions = itertools.count(1)
        self._signer: Signer | None = None
        self._allowed_topics: Collection[str] = ()
        self._plain: dict[str, bytes] = {}
        self._published: dict[str, bytes] = {}

    def use_signer(self, signer: Signer | None) -> None:
        if signer != self._signer:
            self._signer = signer
            self._published = {
                topic: self._stamp_and_sign(topic, state) for topic, state in self._plain.items()
            }

    def update(self, topic: str, state: bytes) -> Message | None:
        """Keep a state, which is a JSON object. Returns None if there is nothing to publish."""
        if self._plain.get(topic) == state or topic not in self._allowed_topics:
            return None
        self._plain[topic] = state
        self._published[topic] = self._stamp_and_sign(topic, state)
        return Message(topic, self._published[topic], retained=True)

    def keep_only(self, topics: Collection[str]) -> list[Message]:
        """Take states for these topics only. Returns the messages that clear all others."""
        self._allowed_topics = topics
        removed = [topic for topic in self._plain if topic not in topics]
        for topic in removed:
            del self._plain[topic]
            del self._published[topic]
        return [Message(topic, b"", retained=True) for topic in removed]

    def plain_states(self) -> dict[str, bytes]:
        return dict(self._plain)

    def messages_for_new_connection(self, topics_on_broker: list[str]) -> list[Message]:
        """Every state, and an empty message for each topic that an earlier run has left behind."""
        payloads = dict.fromkeys(topics_on_broker, b"") | self._published
        return [Message(topic, payload, retained=True) for topic, payload in payloads.items()]

    def _stamp_and_sign(self, topic: str, state: bytes) -> bytes:
        if not self._signer:
            return state
        stamp = b',"run":"%s","revision":%d}' % (self.run_id.encode(), next(self._revisions))
        return self._signer.sign(topic, state.removesuffix(b"}") + stamp).payload
