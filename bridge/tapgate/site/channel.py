"""Signs and checks the messages between a hub and one member. No I/O, and no clock.

A message is a JSON object, signed with the secret that the two share, as `mqtt.signing` does it.
The signature covers the topic, which names both bridges and the direction. A nonce in each
direction keeps an old message from counting again:

- A request has a new `nonce`, and the member takes only a reply that repeats it.
- A reply has a `challenge`, and the hub runs only a request that repeats the latest one. Any other
  request gets just the challenge, and the member sends it again.

A member has one request under way on each of its lanes, so each lane has its own nonces.

The fields `site`, which is the version, and `nonce` must stay as they are in all versions, so that
two bridges can tell each other that they differ.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from tapgate.common import json_codec
from tapgate.mqtt.client import json_object
from tapgate.mqtt.signing import Signed, Signer
from tapgate.site import problems
from tapgate.site.problems import Problem, SiteError

VERSION = 1
EXCHANGE_SECONDS = 30.0
"""The longest time between two exchanges of a member that is in touch."""
MAX_SILENCE_SECONDS = 2.5 * EXCHANGE_SECONDS
"""A member that has not been heard for this long is out of touch."""
MAX_WAITING_REQUESTS = 4
"""How many requests of one member the hub queues on each lane."""
MAX_MESSAGE_BYTES = 256 * 1024
BAD_SIGNATURE = b"bad signature"
"""The hub's answer to a request that it cannot verify. It only explains a missing reply."""

_NONCE_BYTES = 16


class LaneName(StrEnum):
    """The lanes between a member and its hub. Each has its own thread at both ends.

    The value is the `action` of the lane's requests. The roster's lane has several actions instead.
    """

    ROSTER = "roster"
    URGENT = "urgent"
    ACTIVITY = "activity"

    @property
    def hint(self) -> bytes:
        """What the hub sends to make a member start an exchange. It is not signed."""
        return self.encode()


@dataclass(frozen=True, slots=True)
class SiteTopics:
    """The two topics between a hub and a member.

    They are apart from both bridges' own topics, so that their subscribers do not get the roster.
    """

    base_topic: str
    hub: str
    member: str

    @property
    def up(self) -> str:
        return f"{self.base_topic}/site.{self.hub}/{self.member}/up"

    @property
    def down(self) -> str:
        return f"{self.base_topic}/site.{self.hub}/{self.member}/down"


@dataclass(frozen=True, slots=True)
class Request:
    """A member's request that is genuine and fresh."""

    fields: Mapping[str, Any]
    nonce: str
    next_challenge: str

    @property
    def lane(self) -> LaneName:
        action = self.fields.get("action")
        return next((lane for lane in LaneName if lane == action), LaneName.ROSTER)


@dataclass(frozen=True, slots=True)
class Refusal:
    """What the hub makes of a message that it does not run."""

    answer: bytes | None
    problem: Problem | None = None


class HubChannel:
    """The hub's end. Call `receive` from one thread only."""

    def __init__(self, topics: SiteTopics, secret: bytes) -> None:
        self.topics = topics
        self._signer = Signer(topics.member, secret)
        self._challenges = {lane: _new_nonce() for lane in LaneName}
        self.secret_digest = self._signer.sign("digest", b"{}").signature[:8].hex()
        """Tells this secret from any other, without revealing it."""

    def receive(self, payload: bytes) -> Request | Refusal:
        if len(payload) > MAX_MESSAGE_BYTES:
            return Refusal(None)
        fields = _verified_fields(self._signer, self.topics.up, payload)
        if fields is None:
            return Refusal(BAD_SIGNATURE, problems.bad_secret(self.topics.hub, self.topics.member))
        nonce = str(fields.get("nonce"))[: 2 * _NONCE_BYTES]
        problem = _version_problem(fields, own=self.topics.hub, other=self.topics.member)
        request = Request(fields, nonce, _new_nonce())
        challenge = self._challenges[request.lane]
        if problem or fields.get("challenge") != challenge:
            return Refusal(self.reply(Request({}, nonce, challenge), {"retry": True}), problem)
        self._challenges[request.lane] = request.next_challenge
        return request

    def reply(self, request: Request, fields: Mapping[str, object], rows: str = "") -> bytes:
        """Return the signed reply. `rows` is JSON already, and becomes the field of that name."""
        envelope = {"site": VERSION, "nonce": request.nonce, "challenge": request.next_challenge}
        body = json_codec.encode({**envelope, **fields})
        if rows:
            body = body.removesuffix(b"}") + b',"rows":%s}' % rows.encode()
        return self._signer.sign(self.topics.down, body).payload


class MemberChannel:
    """The member's end. It waits for the reply to one request at a time."""

    def __init__(self, topics: SiteTopics, secret: bytes) -> None:
        self.topics = topics
        self._signer = Signer(topics.member, secret)
        self._nonce: str | None = None
        self._challenge: object = None

    def request(self, fields: Mapping[str, object]) -> bytes:
        """Return the signed request. A reply to any earlier one no longer counts."""
        self._nonce = _new_nonce()
        envelope = {"site": VERSION, "nonce": self._nonce, "challenge": self._challenge}
        return self._signer.sign(self.topics.up, json_codec.encode({**envelope, **fields})).payload

    def may_be_reply(self, payload: bytes) -> bool:
        """A quick test, which any thread may make. It verifies nothing."""
        nonce = self._nonce
        return nonce is not None and len(payload) <= MAX_MESSAGE_BYTES and nonce.encode() in payload

    def receive(self, payload: bytes) -> dict[str, Any] | None:
        """Return the reply to the latest request, once, or None for any other message.

        If the reply has `retry`, the request has not run. Raises SiteError if the versions differ.
        """
        if not self.may_be_reply(payload):
            return None
        fields = _verified_fields(self._signer, self.topics.down, payload)
        if fields is None or fields.get("nonce") != self._nonce:
            return None
        self._nonce = None
        if problem := _version_problem(fields, own=self.topics.member, other=self.topics.hub):
            raise SiteError(problem)
        self._challenge = fields.get("challenge")
        return fields


def _new_nonce() -> str:
    return os.urandom(_NONCE_BYTES).hex()


def _verified_fields(signer: Signer, topic: str, payload: bytes) -> dict[str, Any] | None:
    signed = Signed.of(payload)
    if signed and signer.has_signed(topic, signed):
        return json_object(signed.body)
    return None


def _version_problem(fields: Mapping[str, Any], *, own: str, other: str) -> Problem | None:
    version = fields.get("site")
    if version == VERSION:
        return None
    if isinstance(version, int) and version > VERSION:
        return problems.too_old(older=own, newer=other)
    return problems.too_old(older=other, newer=own)
