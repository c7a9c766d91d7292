"""Runs `tapgate` with timestamps taken at a few points on a tap's path, for `stages.py`.

Run it as `python stopwatch.py FILE WORD...`, where the words are those of a `tapgate` command. At
exit it writes the marks to that file, as a JSON list of names and times. The times are those of
`perf_counter`, whose clock all processes share.
"""

import atexit
import json
import sys
import time
from pathlib import Path
from typing import Any

from tapgate.cli.main import main
from tapgate.mqtt.connection import MqttConnection
from tapgate.readers.ports import Port
from tapgate.readers.reader import Reader
from tapgate.store.journal.journal import Journal

_marks: list[tuple[str, float]] = []


def _mark(owner: type, method: str, *, before: str = "", after: str = "") -> None:
    """Patch a method to record the mark `before` when it is called, and `after` when it returns.

    `after` is recorded only for a true result, which leaves out the reads that got no bytes.
    """
    original = getattr(owner, method)

    def timed(*arguments: Any) -> Any:
        if before:
            _marks.append((before, time.perf_counter()))
        result = original(*arguments)
        if after and result:
            _marks.append((after, time.perf_counter()))
        return result

    setattr(owner, method, timed)


if __name__ == "__main__":
    _mark(Port, "read", after="read")
    _mark(Reader, "found", before="found")
    _mark(Journal, "append", before="append")
    _mark(MqttConnection, "publish_event", before="announce")
    file = Path(sys.argv.pop(1))
    atexit.register(lambda: file.write_text(json.dumps(_marks)))
    main()
