"""`tapgate`, noting when a tap passes each of the marks. Run as `python stopwatch.py FILE WORD...`.

At its end it writes the notes to that file, as JSON. They are on the clock of `perf_counter`, which
all processes share.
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

_notes: list[tuple[str, float]] = []


def _mark(owner: type, method: str, *, before: str = "", after: str = "") -> None:
    original = getattr(owner, method)

    def timed(*arguments: Any) -> Any:
        if before:
            _notes.append((before, time.perf_counter()))
        result = original(*arguments)
        if after and result:
            _notes.append((after, time.perf_counter()))
        return result

    setattr(owner, method, timed)


if __name__ == "__main__":
    _mark(Port, "read", after="read")
    _mark(Reader, "found", before="found")
    _mark(Journal, "append", before="append")
    _mark(MqttConnection, "announce", before="announce")
    file = Path(sys.argv.pop(1))
    atexit.register(lambda: file.write_text(json.dumps(_notes)))
    main()
