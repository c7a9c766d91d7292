"""Which signed requests may run.

All up to `admit` is for the connection's thread, and never waits. The rest may wait for the disk,
and runs on a thread of its own, in the order of arrival.

A request that only locks is the exception. It gets the same checks, but runs at once on the
connection's thread, and its signature reaches the disk afterwards. If the bridge dies in between,
the request can be replayed once while it is fresh, and that can only lock.
"""

import contextlib
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from tapgate.api.refusal_log import SOURCE, RefusalError
from tapgate.api.replay_guard import FILE_NAME, ReplayGuard
from tapgate.api.verbs.effects import only_locks, only_reads
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.events.enums import RefusalCause
from tapgate.events.event import PendingEvent
from tapgate.mqtt.session import Message
from tapgate.mqtt.signing import Signed, Signer
from tapgate.runtime.worker import Worker

WINDOW_SECONDS = 30
_MOST_WAITING = 2000
_MOST_WAITING_BYTES = 8 * 2**20
_LONGEST_ID = 200
_SUBJECTS = ("door", "reader", "room", "wallet")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True, slots=True)
class VerifiedSignature:
    """A signature that has been verified."""

    signer: Signer
    signature: bytes


class RequestAuthenticator:
    def __init__(
        self,
        folder: Path,
        record: Callable[[Sequence[PendingEvent]], None],
        record_later: Callable[[PendingEvent], None],
        wall_clock: WallClock,
    ) -> None:
        self.signers: Sequence[Signer] = ()
        """The first is the bridge's own."""
        self._now = wall_clock.milliseconds
        self._record = record
        self._record_later = record_later
        self._seen = ReplayGuard(folder, WINDOW_SECONDS * 1000, self._now())
        self._worker = Worker("signed requests", _MOST_WAITING)
        self._waiting_bytes = 0
        self._lock = threading.Lock()

    def stop(self) -> None:
        self._worker.stop()
        self._seen.close()

    def identify(self, message: Message) -> VerifiedSignature:
        if not (signed := Signed.of(message.payload)):
            problem = 'This bridge has a `secret`, so a request must end in ,"sig":"<hex>"}.'
            raise RefusalError(RefusalCause.UNSIGNED, problem)
        if not (known := [each for each in self.signers if each.has_signed(message.topic, signed)]):
            problem = "The signature is wrong: made with another secret, topic or payload."
            raise RefusalError(RefusalCause.BAD_SIGNATURE, problem)
        return VerifiedSignature(known[0], signed.signature)

    def require_new(self, seal: VerifiedSignature) -> None:
        if seal.signature in self._seen:
            problem = "This very request has come before. Sign it again, with a new `time`."
            raise RefusalError(RefusalCause.REPLAYED, problem)

    def time_of(self, request: Mapping[str, Any]) -> int:
        """When it was signed, in milliseconds since 1970."""
        try:
            sent = round((datetime.fromisoformat(request["time"]) - _EPOCH).total_seconds() * 1000)
        except (KeyError, ValueError, TypeError):
            sent = None
        if sent is None or request.get("id") is None:
            problem = "A signed request needs an `id`, and a `time` like 2026-12-21T08:00:00Z."
            raise RefusalError(RefusalCause.INCOMPLETE, problem)
        if sent <= self._seen.floor:
            self._require_fresh(sent)
            raise self._skew(
                "It is older than requests that the bridge has had to forget. If both clocks are "
                f"right, they once ran ahead: delete {FILE_NAME} in the data folder, and restart."
            )
        return sent

    def admit(
        self, seal: VerifiedSignature, sent: int, size: int, work: Callable[[], None]
    ) -> None:
        """Even one that is not fresh is remembered: by a clock that is set, it may become so."""
        if not self._seen.add(seal.signature, sent, self._now()):
            self._require_fresh(sent)
            raise RefusalError(
                RefusalCause.TOO_MANY, "Too many requests have come in the last minute."
            )
        if self._waiting_bytes + size > _MOST_WAITING_BYTES:
            raise RequestError(Code.BUSY, "Too many requests are already waiting.")
        done = self._worker.submit(work)
        self._count_bytes(size)
        done.add_done_callback(lambda _: self._count_bytes(-size))

    def admit_locking(self, seal: VerifiedSignature, sent: int) -> None:
        """Remember a request that only locks. It may run even if there is no room for that."""
        self._seen.add(seal.signature, sent, self._now())
        # If the queue is full, the requests in it save this signature with their own.
        with contextlib.suppress(RequestError):
            self._worker.submit(lambda: self._seen.save(self._now(), to_disk=True))

    def clear(
        self, seal: VerifiedSignature, sent: int, verb: str, request: Mapping[str, Any]
    ) -> None:
        """Raises unless a request that has been admitted may run now."""
        is_locking = only_locks(verb, request)
        is_saved = not is_locking and self._seen.save(self._now(), to_disk=not only_reads(verb))
        self._require_fresh(sent)
        if seal.signer not in self.signers:
            raise RefusalError(RefusalCause.BAD_SIGNATURE, "A reload has just changed its secret.")
        if not seal.signer.may(verb):
            problem = f"The secret '{seal.signer.name}' is not for this verb."
            raise RefusalError(RefusalCause.NOT_PERMITTED, problem)
        if not (is_saved or only_reads(verb) or is_locking):
            problem = f"The bridge cannot keep {FILE_NAME}, so it could not rule out a replay."
            raise RequestError(Code.JOURNAL_UNAVAILABLE, f"{problem} Its log has the cause.")

    def note(self, seal: VerifiedSignature, verb: str, request: Mapping[str, Any]) -> None:
        """Have the journal say whose request is about to act."""
        if not only_reads(verb):
            fields = {"signer": seal.signer.name, "verb": verb}
            fields["request_id"] = str(request["id"])[:_LONGEST_ID]
            fields |= {name: str(request[name])[:64] for name in _SUBJECTS if name in request}
            notice = PendingEvent("request_accepted", SOURCE, fields)
            if only_locks(verb, request):
                self._record_later(notice)
            else:
                self._record([notice])

    def _count_bytes(self, change: int) -> None:
        with self._lock:
            self._waiting_bytes += change

    def _require_fresh(self, sent: int) -> None:
        if abs(ahead := (sent - self._now()) / 1000) > WINDOW_SECONDS:
            side = "ahead of" if ahead > 0 else "behind"
            raise self._skew(
                f"Its `time` is {math.ceil(abs(ahead))} s {side} the bridge's clock, and "
                f"{WINDOW_SECONDS} s is allowed. That is clock skew, unless it was held up: set "
                "both clocks by NTP."
            )

    def _skew(self, problem: str) -> RefusalError:
        return RefusalError(
            RefusalCause.CLOCK_SKEW, problem, time=json_codec.timestamp(self._now())
        )
