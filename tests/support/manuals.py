"""The frames that the vendors' manuals print."""

import csv

from tests.support.processes import REPOSITORY

with (REPOSITORY / "tests/bridge/readers/vectors/manual_frames.tsv").open() as file:
    ROWS = list(csv.DictReader(file, delimiter="\t"))


def printed(model, section, direction):
    wanted = (model, section, direction)
    row = next(r for r in ROWS if (r["model"], r["section"], r["direction"]) == wanted)
    return bytes.fromhex(row["frame"])
