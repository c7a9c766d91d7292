"""Traces: the bytes on each line, with their times, as JSON lines.

    {"trace": 1, "version": "0.1.0"}                     a run of the bridge starts
    {"line": 0, "readers": [{"id": "front", ...}]}       a port and its readers
    {"line": 0, "at": 1.25, "tx": "020000044652..."}     bytes to the module; "rx" is from it

No key and no card's contents reach the file. A request that may hold or fetch either is written
with zeros for its data. What arrives is then written only as whole frames, masked the same way,
because it may be that request's echo or its reply. That lasts until the request after the next
reply, so a late one is masked too.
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

_FORMAT = 1
_OPENING = b'{"trace":'


class TraceWriter:
    """Appends to a trace. A failure to write is logged, and never stops a reader."""

    def __init__(self, path: Path) -> None:
        try:
            self._fd = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600)
            opening = os.pread(self._fd, len(_OPENING), 0)
        except OSError as error:
            raise TapgateError(f"Cannot write the trace {path}: {error.strerror}.") from error
        if opening not in (b"", _OPENING):
            os.close(self._fd)
            raise TapgateError(f"{path} exists and is not a trace. Choose another name.")
        self._log = FaultLog(str(path))
        self._lock = threading.Lock()
        self._lines = 0
        self.started_at = time.monotonic()
        self.write({"trace": _FORMAT, "version": __version__})

    def line(self, readers: Sequence[ReaderSettings]) -> "_LineTracer":
        number, self._lines = self._lines, self._lines + 1
        self.write({"line": number, "readers": [asdict(reader) for reader in readers]})
        return _LineTracer(self, number)

    def write(self, record: dict[str, Any]) -> None:
        with self._lock:
            try:
                os.write(self._fd, json.dumps(record).encode() + b"\n")
            except OSError as error:
                self._log.failed(f"the trace has gaps: {error.strerror}.")


class _LineTracer:
    def __init__(self, writer: TraceWriter, number: int) -> None:
        self._writer = writer
        self._number = number
        self._unanswered: Question | None = None
        self._is_masking = False

    def sent(self, request: Question) -> None:
        self._is_masking = request.may_hold_key or (self._is_masking and bool(self._unanswered))
        self._unanswered = request
        self._write("tx", request.masked().encode())

    def received(self, data: bytes, frames: Sequence[object]) -> None:
        if self._unanswered and any(map(self._unanswered.is_answered_by, frames)):
            self._unanswered = None
        if self._is_masking:
            data = b"".join(each.masked().encode() for each in frames if hasattr(each, "masked"))
        if data:
            self._write("rx", data)

    def _write(self, direction: str, data: bytes) -> None:
        at = round(time.monotonic() - self._writer.started_at, 4)
        self._writer.write({"line": self._number, "at": at, direction: data.hex().upper()})


@dataclass(frozen=True, slots=True)
class Chunk:
    at: float
    from_module: bool
    data: bytes


@dataclass(frozen=True, slots=True)
class TracedLine:
    readers: list[ReaderSettings]
    chunks: list[Chunk] = field(default_factory=list)


def read_trace(path: Path) -> list[TracedLine]:
    """The lines in a trace. Several runs in one file follow each other."""
    by_port: dict[str, TracedLine] = {}
    by_number: dict[int, TracedLine] = {}
    run_start = latest = 0.0
    for number, text in _numbered_records(path):
        try:
            record = json.loads(text)
            if "trace" in record:
                if record["trace"] != _FORMAT:
                    raise TapgateError(f"{path} was written by a newer Tapgate.")
                run_start = latest
            elif "readers" in record:
                readers = [ReaderSettings.from_json(reader) for reader in record["readers"]]
                if readers[0].model not in MODELS:
                    raise TapgateError(f"{path} is of a model that this Tapgate does not know.")
                if not all(re.fullmatch(r"[a-z0-9_-]+", reader.id) for reader in readers):
                    raise ValueError("A reader's id becomes a file name.")
                by_number[record["line"]] = by_port.setdefault(readers[0].port, TracedLine(readers))
            else:
                latest = run_start + float(record["at"])
                data = bytes.fromhex(record.get("rx") or record["tx"])
                by_number[record["line"]].chunks.append(Chunk(latest, "rx" in record, data))
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise TapgateError(f"{path}, line {number}: not a record of a trace.") from error
    if not by_port:
        raise TapgateError(f"{path} is not a trace. Make one with `tapgate run --trace`.")
    return list(by_port.values())


def _numbered_records(path: Path) -> list[tuple[int, str]]:
    """The file's lines, without blank ones and without a last one that a power cut tore."""
    try:
        lines = decode(path.read_bytes()).split("\n")
    except OSError as error:
        raise TapgateError(f"Cannot read the trace {path}: {error.strerror}.") from error
    try:
        json.loads(lines[-1])
    except ValueError:
        lines.pop()
    return [(number, text) for number, text in enumerate(lines, start=1) if text.strip()]
