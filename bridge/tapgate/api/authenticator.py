"""Decides which signed requests may run.

A request must have a valid signature, a `time` close to the bridge's clock, and a secret that is
allowed its verb. Its signature must be new, and must reach the disk before the request acts, so
that it cannot be replayed even after a restart.

The checks that never block run on the MQTT thread: `verify`, `require_unseen`, `signing_time` and
`enqueue`. The rest may wait for the disk, and runs on a worker thread in the order of arrival:
`authorize`, `record_accepted`, and the verb itself.

A request that only locks is the exception. It gets the same checks, but runs at once on the MQTT
thread, and its signature reaches the disk afterwards. If the bridge dies in between, the request
can be replayed once while it is fresh, and that can only lock.
"""

import contextlib
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Final

from tapgate.api.refusal_log import SOURCE, RefusalError
from tapgate.api.replay_guard import FILE_NAME, ReplayGuard
from tapgate.api.verbs.effects import only_locks, only_reads
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.events.catalogue import REQUEST_ACCEPTED, RequestAcceptedFields
from tapgate.events.enums import RefusalCause
from tapgate.events.event import PendingEvent
from tapgate.mqtt.session import Message
from tapgate.mqtt.signing import Signed, Signer
from tapgate.runtime.worker import Worker

WINDOW_SECONDS = 30
"""A request is fresh while its `time` is at most this far from the bridge's clock."""
_MAX_QUEUED = 2000
_MAX_QUEUED_BYTES = 8 * 2**20
_MAX_RECORDED_ID_LENGTH = 200
_MAX_RECORDED_ARGUMENT_LENGTH = 64
_RECORDED_ARGUMENTS: Final = ("door", "reader", "room", "wallet")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True, slots=True)
class VerifiedSignature:
    """A request's signature, and the secret that it was found to be made with."""

    signer: Signer
    signature: bytes


class RequestAuthenticator:
    """Checks signed requests for the `RequestDispatcher`. A failed check raises a RequestError."""

    def __init__(
        self,
        folder: Path,
        signers: Sequence[Signer],
        record: Callable[[Sequence[PendingEvent]], None],
        record_later: Callable[[PendingEvent], None],
        wall_clock: WallClock,
    ) -> None:
        """`record` may wait for the disk, and `record_later` must not."""
        self.signers = signers
        """The secrets that are accepted. The first is the bridge's own."""
        self._now = wall_clock.milliseconds
        self._record = record
        self._record_later = record_later
        self._replay_guard = ReplayGuard(folder, WINDOW_SECONDS * 1000, self._now())
        self._worker = Worker("signed requests", _MAX_QUEUED)
        self._queued_bytes = 0
        self._lock = threading.Lock()

    def configure(self, signers: Sequence[Signer]) -> None:
        self.signers = signers

    def stop(self) -> None:
        self._worker.stop()
        self._replay_guard.close()

    def verify(self, message: Message) -> VerifiedSignature:
        """Find the secret that the message was signed with."""
        signed = Signed.of(message.payload)
        if not signed:
            problem = 'This bridge has a `secret`, so a request must end in ,"sig":"<hex>"}.'
            raise RefusalError(RefusalCause.UNSIGNED, problem)
        matching = [each for each in self.signers if each.has_signed(message.topic, signed)]
        if not matching:
            problem = "The signature is wrong: made with another secret, topic or payload."
            raise RefusalError(RefusalCause.BAD_SIGNATURE, problem)
        return VerifiedSignature(matching[0], signed.signature)

    def require_unseen(self, verified: VerifiedSignature) -> None:
        if verified.signature in self._replay_guard:
            problem = "This very request has come before. Sign it again, with a new `time`."
            raise RefusalError(RefusalCause.REPLAYED, problem)

    def signing_time(self, request: Mapping[str, Any]) -> int:
        """Return the request's `time`, in milliseconds since 1970.

        Refuses a request without `id` or `time`, and one that is too old to tell from a replay.
        """
        signed_at = _parse_time(request.get("time"))
        if signed_at is None or request.get("id") is None:
            problem = "A signed request needs an `id`, and a `time` like 2026-12-21T08:00:00Z."
            raise RefusalError(RefusalCause.INCOMPLETE, problem)
        if signed_at <= self._replay_guard.floor:
            self._require_fresh(signed_at)  # If this fails, its message is the more helpful one.
            raise self._clock_skew_error(
                "It is older than requests that the bridge has had to forget. If both clocks are "
                f"right, they once ran ahead: delete {FILE_NAME} in the data folder, and restart."
            )
        return signed_at

    def enqueue(
        self, verified: VerifiedSignature, signed_at: int, size: int, serve: Callable[[], None]
    ) -> None:
        """Remember the signature, and queue `serve` on the worker thread.

        A request that is not fresh is remembered too, because setting the clock may make it fresh.
        """
        if not self._replay_guard.add(verified.signature, signed_at, self._now()):
            self._require_fresh(signed_at)
            problem = "Too many requests have come in the last minute."
            raise RefusalError(RefusalCause.TOO_MANY, problem)
        if self._queued_bytes + size > _MAX_QUEUED_BYTES:
            raise RequestError(Code.BUSY, "Too many requests are already waiting.")
        done = self._worker.submit(serve)
        self._count_queued_bytes(size)
        done.add_done_callback(lambda _: self._count_queued_bytes(-size))

    def remember_locking_request(self, verified: VerifiedSignature, signed_at: int) -> None:
        """Remember a request that only locks. It may run even if there is no room for that."""
        self._replay_guard.add(verified.signature, signed_at, self._now())
        # If the queue is full, the requests in it save this signature with their own.
        with contextlib.suppress(RequestError):
            self._worker.submit(lambda: self._replay_guard.save(self._now(), to_disk=True))

    def authorize(
        self, verified: VerifiedSignature, signed_at: int, verb: str, request: Mapping[str, Any]
    ) -> None:
        """Save the signature, and make the last checks, just before the request runs."""
        is_locking = only_locks(verb, request)
        is_reading = only_reads(verb)
        is_saved = False
        if not is_locking:
            is_saved = self._replay_guard.save(self._now(), to_disk=not is_reading)
        self._require_fresh(signed_at)
        if verified.signer not in self.signers:
            raise RefusalError(RefusalCause.BAD_SIGNATURE, "A reload has just changed its secret.")
        if not verified.signer.allows(verb):
            problem = f"The secret '{verified.signer.name}' is not for this verb."
            raise RefusalError(RefusalCause.NOT_PERMITTED, problem)
        # Replaying a request that reads or locks does no harm, so those work without the file.
        if not (is_saved or is_reading or is_locking):
            problem = f"The bridge cannot keep {FILE_NAME}, so it could not rule out a replay."
            raise RequestError(Code.JOURNAL_UNAVAILABLE, f"{problem} Its log has the cause.")

    def record_accepted(
        self, verified: VerifiedSignature, verb: str, request: Mapping[str, Any]
    ) -> None:
        """Record in the journal whose request is about to act. One that only reads is left out."""
        if only_reads(verb):
            return
        request_id = str(request["id"])[:_MAX_RECORDED_ID_LENGTH]
        fields: RequestAcceptedFields = {
            "signer": verified.signer.name,
            "verb": verb,
            "request_id": request_id,
        }
        for name in _RECORDED_ARGUMENTS:
            if name in request:
                fields[name] = str(request[name])[:_MAX_RECORDED_ARGUMENT_LENGTH]
        event = REQUEST_ACCEPTED.new(SOURCE, fields)
        if only_locks(verb, request):
            self._record_later(event)
        else:
            self._record([event])

    def _count_queued_bytes(self, change: int) -> None:
        with self._lock:
            self._queued_bytes += change

    def _require_fresh(self, signed_at: int) -> None:
        seconds_ahead = (signed_at - self._now()) / 1000
        if abs(seconds_ahead) > WINDOW_SECONDS:
            side = "ahead of" if seconds_ahead > 0 else "behind"
            raise self._clock_skew_error(
                f"Its `time` is {math.ceil(abs(seconds_ahead))} s {side} the bridge's clock, and "
                f"{WINDOW_SECONDS} s is allowed. That is clock skew, unless it was held up: set "
                "both clocks by NTP."
            )

    def _clock_skew_error(self, problem: str) -> RefusalError:
        """The error carries the bridge's time, so that a client can correct for the skew."""
        now = json_codec.timestamp(self._now())
        return RefusalError(RefusalCause.CLOCK_SKEW, problem, time=now)


def _parse_time(text: Any) -> int | None:
    """Milliseconds since 1970, or None unless `text` is an ISO 8601 time with a zone."""
    try:
        return round((datetime.fromisoformat(text) - _EPOCH).total_seconds() * 1000)
    except (ValueError, TypeError):
        return None
