"""The example frames that the vendors' manuals print, from `vectors/manual_frames.tsv`.

A row has a model, a section of its manual, a direction, a frame in hex, and a `check`, which is
"misprint" if the frame breaks the manual's own rules and otherwise "ok".
"""

import csv

from tests.support.processes import REPOSITORY

with (REPOSITORY / "tests/bridge/readers/vectors/manual_frames.tsv").open() as file:
    ROWS = list(csv.DictReader(file, delimiter="\t"))


def printed(model, section, direction):
    """Return the first request, reply or report that a section of a model's manual prints."""
    for row in ROWS:
        if (row["model"], row["section"], row["direction"]) == (model, section, direction):
            return bytes.fromhex(row["frame"])
    raise LookupError(f"The {model}'s manual prints no {direction} in section {section}.")
