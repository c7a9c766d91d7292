"""The `golden` fixture, which compares what a test has observed with a file in `files`."""

import difflib
import json
import os
import re
from pathlib import Path

import pytest

from tapgate import __version__

FILES = Path(__file__).with_name("files")
ADVICE = (
    "These shapes are promised to users, whose data, scripts and dashboards depend on them. "
    "If a rename in the code caused this, undo it. If the change is meant and is compatible, "
    "run the test with RENEW_GOLDEN=1 and commit the file."
)

# The values of these keys differ from run to run. A placeholder gives only their type.
VOLATILE_KEYS = {
    "allotment",
    "damaged_frames",
    "delivered",
    "hours",
    "journal",
    "retention_doubted",
    "revision",
    "seq",
    "timeouts",
    "unavailable",
    "unavailable_seconds",
}
TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z")
# Any number from these up is taken for a time since 1970.
MIN_SECONDS = 10**9
MIN_MILLISECONDS = 10**12


def masked(value, key=None):
    """Return a copy of a JSON value, with placeholders for times and for volatile keys."""
    if isinstance(value, dict):
        return {name: masked(member, name) for name, member in value.items()}
    if isinstance(value, list):
        return [masked(item) for item in value]
    if key in VOLATILE_KEYS and value is not None:
        return "<text>" if isinstance(value, str) else "<number>"
    if isinstance(value, str):
        return TIMESTAMP.sub("<timestamp>", value)
    if isinstance(value, int | float) and value >= MIN_SECONDS:
        return "<milliseconds>" if value >= MIN_MILLISECONDS else "<seconds>"
    return value


def as_text(observed):
    """Return text as it is, a list as sorted JSON lines without repeats, and a dict as JSON.

    Keys stay in their order, because the order of a payload's fields is promised too.
    """
    if isinstance(observed, str):
        return observed
    if isinstance(observed, list):
        lines = {json.dumps(masked(row), ensure_ascii=False) + "\n" for row in observed}
        return "".join(sorted(lines))
    return json.dumps(masked(observed), indent=2, ensure_ascii=False) + "\n"


@pytest.fixture
def golden(tmp_path):
    """Give a function that takes a dict from the name of a golden file to what was observed."""

    def compare(observations):
        differences = []
        for name, observed in observations.items():
            text = as_text(observed).replace(str(tmp_path), "<folder>")
            text = text.replace(f'"{__version__}"', '"<version>"')
            path = FILES / name
            if os.environ.get("RENEW_GOLDEN") == "1":
                path.write_text(text, encoding="utf-8")
            promised = path.read_text(encoding="utf-8") if path.exists() else ""
            differences += difflib.unified_diff(
                promised.splitlines(), text.splitlines(), f"files/{name}", "observed", lineterm=""
            )
        if differences:
            pytest.fail("\n".join([*differences, "", ADVICE]), pytrace=False)

    return compare
