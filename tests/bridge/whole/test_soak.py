"""A short run of the soak in `tests/soak`, and a run with each sabotage, which it must detect."""

import re
import subprocess
import sys

import pytest

from tests.support.processes import IN_NAMESPACE, REPOSITORY, require_namespace

pytestmark = [pytest.mark.full, pytest.mark.timeout(600)]


def run_soak(tmp_path, *words):
    """Run the soak. Return the names of the guarantees that were broken, and its whole output."""
    require_namespace()
    command = [*IN_NAMESPACE, "env", f"TMPDIR={tmp_path}", sys.executable, "-m", "tests.soak"]
    done = subprocess.run([*command, *words], cwd=REPOSITORY, capture_output=True, text=True)
    broken = re.findall(r"^BROKEN: ([\w ]+)", done.stdout, re.MULTILINE)
    assert done.stderr == "", done.stdout
    assert done.returncode == bool(broken), done.stdout
    return broken, done.stdout


def test_bridge_keeps_its_guarantees_through_every_fault(tmp_path):
    broken, output = run_soak(tmp_path, "--minutes", "1", "--seed", "1")
    assert broken == [], output
    assert output.count("\nheld: ") == 9, output
    (faults,) = re.findall("Faults: (.*)", output)
    assert len(faults.split(", ")) == 8


@pytest.mark.parametrize(
    ("sabotage", "guarantee"),
    [
        ("no-backlog", "no journalled event lost"),
        ("ever-fresh", "no stale event live"),
        ("open-for-all", "no door opened without a grant"),
        ("never-lock", "every door locked again"),
        ("forget-ids", "no money moved twice"),
        ("mark-others", "nobody marked without a tap"),
        ("leak-memory", "flat memory"),
        ("leak-threads", "flat threads"),
        ("leak-descriptors", "flat file descriptors"),
    ],
)
def test_soak_fails_for_a_sabotaged_bridge(tmp_path, sabotage, guarantee):
    broken, output = run_soak(tmp_path, "--minutes", "0.5", "--seed", "1", "--sabotage", sabotage)
    assert guarantee in broken, output
    (violation,) = re.findall(rf"BROKEN: {guarantee}.*\n +(.*)", output)
    assert not violation.startswith("no "), "It must fail for the sabotage, not for lack of events."
