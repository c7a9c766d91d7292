"""The benchmarks of `scripts/bench`, at a small size.

These tests check that each benchmark runs and that its figures are consistent. They do not judge
any time, but no tap or event may be lost.
"""

import shutil
import subprocess

import pytest

from benchmarks import (
    arrival,
    compare,
    crowd,
    journal,
    lockdown,
    site,
    site_reports,
    site_urgent,
    stages,
    taps,
    wear,
)
from tapgate.common.errors import TapgateError
from tests.support.processes import REPOSITORY

pytestmark = pytest.mark.full


def values_by_name(figures):
    return {figure.name: figure.value for figure in figures}


def test_taps_are_timed_beside_both_peers_and_drawn(tmp_path):
    from benchmarks import chart  # Matplotlib is slow to load, and every worker collects this file.

    figures = list(taps.measure(taps=5))
    found = values_by_name(figures)
    ratio = found["rfid2: median"] / found["node_red: median"]
    assert found["rfid2: against Node-RED"] == pytest.approx(ratio)
    assert found["bare_script: resident"] < found["rfid2: resident"] < found["node_red: resident"]
    chart.draw(figures, tmp_path / "speed.png")
    assert (tmp_path / "speed.png").read_bytes().startswith(b"\x89PNG")


def test_a_tap_passes_every_stage_in_turn():
    found = values_by_name(stages.measure(taps=5))
    assert len(found) == 15
    assert min(found.values()) > 0


def test_arrival_is_timed_on_each_polled_model():
    found = values_by_name(arrival.measure(cards=5))
    assert len(found) == 6
    assert min(found.values()) > 0


def test_no_tap_is_lost_on_a_bridge_with_many_readers():
    found = values_by_name(crowd.measure(readers=5, seconds=2))
    assert found["5 readers, 7941m3 and rfid2: lost of 10"] == 0
    assert found["5 readers, all five models: median"] > 0


def test_long_journal_is_compared_with_a_short_one():
    found = values_by_name(journal.measure_journal(events=3000, turns=3))
    ratio = found["Journal of 3,000 events: a page"] / found["Journal of 1,000 events: a page"]
    assert found["Long journal against a short one: a page"] == pytest.approx(ratio)


def test_backlog_drains_in_order():
    found = values_by_name(journal.measure_backlog(events=3000))
    assert found["Backlog of 3,000 events: missing or out of order"] == 0
    assert found["Backlog of 3,000 events: taps that came live meanwhile"] > 0


def test_lockdown_is_timed_beside_each_kind_of_work_on_the_store():
    found = values_by_name(lockdown.measure(people=100, pupils=50, turns=2))
    assert len([name for name in found if name.endswith(": slowest")]) == 5
    assert min(found.values()) > 0


@pytest.mark.timeout(600)
def test_lost_cards_and_lockdowns_are_timed_on_an_idle_site_and_a_busy_one():
    found = values_by_name(site_urgent.measure(3000, member_counts=(2,), turns=3))
    p99s = [ms for name, ms in found.items() if name.endswith("p99")]
    assert len(p99s) == 8
    assert min(p99s) > 0


@pytest.mark.timeout(600)
def test_copying_is_measured_with_one_member():
    found = values_by_name(site.measure(3000, idle_seconds=1, taps=2))
    traffic = [size for name, size in found.items() if name.startswith("Traffic")]
    assert 0 < traffic[0] < traffic[1]
    assert found["Files of its roster that an idle member wrote in 1 s"] == 0


@pytest.mark.timeout(600)
def test_reports_over_three_bridges_count_every_mark():
    found = values_by_name(site_reports.measure(75, runs=1, taps=2))
    assert found["Two members send their 6,600 marks"] > 0
    assert len([name for name in found if "on three" in name]) == 5


def test_the_disk_writes_of_a_tap_are_counted_in_each_case():
    found = values_by_name(wear.measure(idle_seconds=1, taps=2))
    written = [kb for name, kb in found.items() if name.endswith("for a tap")]
    assert len(written) == 4
    assert min(written) > 0


def repository_with_patched_head(folder, patch):
    """Return a repository whose HEAD runs `patch` before `tapgate`. Its working tree does not."""
    no_bytecode = shutil.ignore_patterns("__pycache__")
    shutil.copytree(REPOSITORY / "bridge/tapgate", folder / "bridge/tapgate", ignore=no_bytecode)
    main = folder / "bridge/tapgate/__main__.py"
    original = main.read_text()
    main.write_text(f"{patch}\n{original}")
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Patched"]):
        subprocess.run([*git, *words], cwd=folder, check=True, capture_output=True)
    main.write_text(original)
    return folder


def test_compare_runs_the_code_of_the_revision_beside_that_of_the_working_tree(tmp_path):
    repository = repository_with_patched_head(tmp_path, "ballast = b'x' * 50_000_000")
    found = values_by_name(compare.measure("HEAD", rounds=2, taps=3, repository=repository))
    for case in ("Tap", "Grant"):
        extra_mb = found[f"{case}, resident: HEAD"] - found[f"{case}, resident: working tree"]
        assert extra_mb == pytest.approx(50, abs=10)
        for name in (f"{case}, median", f"{case}, p95", f"{case}, resident"):
            ratio = found[f"{name}: working tree"] / found[f"{name}: HEAD"]
            assert found[f"{name}: ratio"] == pytest.approx(ratio)


def test_compare_says_why_a_revision_cannot_run(tmp_path):
    repository = repository_with_patched_head(tmp_path, "import a_dropped_dependency")
    with pytest.raises(TapgateError, match=r"(?s)HEAD cannot run.*a_dropped_dependency"):
        list(compare.measure("HEAD", repository=repository))


def test_compare_refuses_an_unknown_revision(tmp_path):
    repository = repository_with_patched_head(tmp_path, "")
    with pytest.raises(TapgateError, match="Cannot check out mistyped"):
        list(compare.measure("mistyped", repository=repository))
