"""A member's blocking exchanges with its hub, over any way of sending and receiving messages.

The running member uses the bridge's connection, and `tapgate site join` a connection of its own.
"""

import time
from collections.abc import Callable, Mapping
from typing import Any

from tapgate.mqtt.client import json_object
from tapgate.mqtt.session import Message
from tapgate.mqtt.topics import Topics
from tapgate.site import problems
from tapgate.site.channel import BAD_SIGNATURE, MAX_MESSAGE_BYTES, MemberChannel, SiteTopics
from tapgate.site.problems import HubRefusalError, Problem, SiteError

REPLY_TIMEOUT_SECONDS = 5.0

# The real reply may follow a forged complaint about the signature, so it is given a moment.
_SECONDS_AFTER_COMPLAINT = 1.0
_MAX_ATTEMPTS = 5


class HubLink:
    """Sends requests to the hub, and waits for their replies. For one thread at a time."""

    def __init__(
        self,
        topics: SiteTopics,
        secret: bytes,
        publish: Callable[[Message], None],
        receive: Callable[[float], Message | None],
    ) -> None:
        """`receive(seconds)` returns the next message on any of `subscriptions`, or None."""
        self._topics = topics
        self._channel = MemberChannel(topics, secret)
        self._publish = publish
        self._receive = receive
        self._hub_info_topic = Topics(topics.base_topic, topics.hub).info
        self._hub_info: Mapping[str, Any] = {}
        """The hub's retained `info`. It is not trusted, and only explains a missing reply."""
        self._has_had_reply = False
        self.subscriptions = (topics.down, self._hub_info_topic)

    def exchange(
        self, request: Mapping[str, object], seconds: float = REPLY_TIMEOUT_SECONDS
    ) -> dict[str, Any]:
        """Return the hub's reply. Raises SiteError if there is none, or if it is an error."""
        for _ in range(_MAX_ATTEMPTS):
            self._publish(Message(self._topics.up, self._channel.request(request)))
            reply = self._await_reply(seconds)
            if "error" in reply:
                raise HubRefusalError(reply["error"])
            if not reply.get("retry"):
                return reply
        raise SiteError(problems.no_answer(self._topics.hub))

    def is_relevant(self, message: Message) -> bool:
        """Return whether `exchange` has any use for a message. Any thread may call this."""
        if message.topic == self._hub_info_topic:
            return len(message.payload) <= MAX_MESSAGE_BYTES
        return message.payload == BAD_SIGNATURE or self._channel.may_be_reply(message.payload)

    def say_goodbye(self) -> None:
        """Tell the hub that this member no longer follows it, and do not wait for a reply."""
        self._publish(Message(self._topics.up, self._channel.request({"action": "leave"})))

    def _await_reply(self, seconds: float) -> dict[str, Any]:
        deadline = time.monotonic() + seconds
        has_complaint = False
        while message := self._receive(deadline - time.monotonic()):
            if message.topic == self._hub_info_topic:
                self._hub_info = json_object(message.payload)
            elif message.payload == BAD_SIGNATURE:
                has_complaint = True
                # Once the secret has worked, the complaint may be about another sender's request.
                if not self._has_had_reply:
                    deadline = min(deadline, time.monotonic() + _SECONDS_AFTER_COMPLAINT)
            elif reply := self._channel.receive(message.payload):
                self._has_had_reply = True
                return reply
            if time.monotonic() >= deadline:
                break
        if has_complaint:
            raise SiteError(problems.bad_secret(self._topics.hub, self._topics.member))
        raise SiteError(explain_silence(self._topics, self._hub_info))


def explain_silence(topics: SiteTopics, hub_info: Mapping[str, Any]) -> Problem:
    """Return why the hub does not answer, as far as its `info` shows."""
    hub = topics.hub
    site = hub_info.get("site")
    if not hub_info:
        return problems.unknown_hub(hub)
    if not isinstance(site, dict):
        return problems.not_a_hub(hub, topics.member)
    if site.get("hub") != hub:
        return problems.is_a_member(hub, ascii(site.get("hub"))[1:-1][:64])
    members = site.get("members")
    if isinstance(members, list) and topics.member not in members:
        return problems.not_a_member(hub, topics.member)
    return problems.no_answer(hub)
