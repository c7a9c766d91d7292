"""Writes and reads traces, which record the bytes on each port so that they can be replayed.

`tapgate run --trace` writes a trace, and the simulator replays it. Each line of the file is a JSON
record of one of three kinds:

    {"trace": 1, "version": "0.1.0"}                     a run of the bridge starts
    {"line": 0, "readers": [{"id": "front", ...}]}       a port and its readers
    {"line": 0, "at": 1.25, "tx": "020000044652..."}     bytes to the module; "rx" is from it

No key and no card's contents reach the file. A request that may carry or fetch either is *masked*:
it is written with zeros for its data. Whatever arrives next may be that request's echo or its
reply, so it is written only as whole frames, masked in the same way. Masking ends at the first
harmless request that follows an answered one, so a late reply is masked too.
"""

import json
import os
import re
import threading
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from tapgate import __version__
from tapgate.common.errors import TapgateError
from tapgate.common.text_encoding import decode
from tapgate.readers.link import Question
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.fault_log import FaultLog

_FORMAT_VERSION = 1
_FILE_PREFIX = b'{"trace":'


class TraceWriter:
    """Appends records to a trace file, which all the ports' threads share.

    A failure to write is logged, and never stops a reader.
    """

    def __init__(self, path: Path) -> None:
        try:
            self._fd = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600)
            prefix = os.pread(self._fd, len(_FILE_PREFIX), 0)
        except OSError as error:
            raise TapgateError(f"Cannot write the trace {path}: {error.strerror}.") from error
        if prefix not in (b"", _FILE_PREFIX):
            os.close(self._fd)
            raise TapgateError(f"{path} exists and is not a trace. Choose another name.")
        self._fault_log = FaultLog(str(path))
        self._lock = threading.Lock()
        self._line_count = 0
        self.started_at = time.monotonic()
        self.write({"trace": _FORMAT_VERSION, "version": __version__})

    def add_line(self, readers: Sequence[ReaderSettings]) -> "_LineTracer":
        """Record a port with its readers, and return the tracer for that port's link."""
        number = self._line_count
        self._line_count += 1
        self.write({"line": number, "readers": [asdict(reader) for reader in readers]})
        return _LineTracer(self, number)

    def write(self, record: dict[str, Any]) -> None:
        with self._lock:
            try:
                os.write(self._fd, json.dumps(record).encode() + b"\n")
            except OSError as error:
                self._fault_log.failed(f"the trace has gaps: {error.strerror}.")


class _LineTracer:
    """Records the traffic of one port, and masks whatever may be secret."""

    def __init__(self, writer: TraceWriter, number: int) -> None:
        self._writer = writer
        self._number = number
        self._unanswered: Question | None = None
        self._is_masking = False

    def sent(self, request: Question) -> None:
        if request.may_hold_key:
            self._is_masking = True
        elif not self._unanswered:
            # A module answers in order, so no reply to an earlier request can still come.
            self._is_masking = False
        self._unanswered = request
        self._write("tx", request.masked().encode())

    def received(self, data: bytes, frames: Sequence[object]) -> None:
        """Record incoming bytes. `frames` are the frames that those bytes have completed."""
        if self._unanswered and any(map(self._unanswered.is_answered_by, frames)):
            self._unanswered = None
        if self._is_masking:
            # What cannot be masked, such as a damaged frame, is left out.
            data = b"".join(frame.masked().encode() for frame in frames if hasattr(frame, "masked"))
        if data:
            self._write("rx", data)

    def _write(self, direction: str, data: bytes) -> None:
        at = round(time.monotonic() - self._writer.started_at, 4)
        self._writer.write({"line": self._number, "at": at, direction: data.hex().upper()})


@dataclass(frozen=True, slots=True)
class Chunk:
    """Bytes that were sent or received in one piece."""

    at: float
    """Seconds since the start of the trace."""
    from_module: bool
    data: bytes


@dataclass(frozen=True, slots=True)
class TracedLine:
    """One port in a trace: its readers, and its traffic in order."""

    readers: list[ReaderSettings]
    chunks: list[Chunk] = field(default_factory=list)


def read_trace(path: Path) -> list[TracedLine]:
    """Return the ports in a trace. Several runs in one file are joined, one after the other."""
    by_port: dict[str, TracedLine] = {}
    # Each run numbers its ports anew.
    by_number: dict[int, TracedLine] = {}
    run_started_at = 0.0
    latest_at = 0.0
    for row, text in _numbered_records(path):
        try:
            record = json.loads(text)
            if "trace" in record:
                if record["trace"] != _FORMAT_VERSION:
                    raise TapgateError(f"{path} was written by a newer Tapgate.")
                run_started_at = latest_at
            elif "readers" in record:
                readers = _parse_readers(record, path)
                by_number[record["line"]] = by_port.setdefault(readers[0].port, TracedLine(readers))
            else:
                latest_at = run_started_at + float(record["at"])
                data = bytes.fromhex(record.get("rx") or record["tx"])
                chunk = Chunk(latest_at, from_module="rx" in record, data=data)
                by_number[record["line"]].chunks.append(chunk)
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise TapgateError(f"{path}, line {row}: not a record of a trace.") from error
    if not by_port:
        raise TapgateError(f"{path} is not a trace. Make one with `tapgate run --trace`.")
    return list(by_port.values())


def _parse_readers(record: dict[str, Any], path: Path) -> list[ReaderSettings]:
    readers = [ReaderSettings.from_json(reader) for reader in record["readers"]]
    if readers[0].model not in MODELS:
        raise TapgateError(f"{path} is of a model that this Tapgate does not know.")
    if not all(re.fullmatch(r"[a-z0-9_-]+", reader.id) for reader in readers):
        raise ValueError("A reader's id must be safe to use as a file name.")
    return readers


def _numbered_records(path: Path) -> list[tuple[int, str]]:
    """Return the file's lines with their numbers, leaving out blank ones.

    The last line is left out too if it is not valid JSON, because a power cut may have torn it.
    """
    try:
        lines = decode(path.read_bytes()).split("\n")
    except OSError as error:
        raise TapgateError(f"Cannot read the trace {path}: {error.strerror}.") from error
    try:
        json.loads(lines[-1])
    except ValueError:
        lines.pop()
    return [(number, text) for number, text in enumerate(lines, start=1) if text.strip()]
