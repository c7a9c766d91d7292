"""The benchmarks, at a small size. Times are not judged, but nothing may be lost."""

import pytest

from benchmarks import arrival, crowd, journal, lockdown, stages, taps, wear

pytestmark = pytest.mark.full


def values(figures):
    return {figure.name: figure.value for figure in figures}


def test_taps_are_timed_beside_both_peers_and_drawn(tmp_path):
    from benchmarks import chart  # Matplotlib is slow to load, and every worker collects this file.

    figures = list(taps.measure(taps=5))
    found = values(figures)
    ratio = found["rfid2: median"] / found["node_red: median"]
    assert found["rfid2: against Node-RED"] == pytest.approx(ratio)
    assert found["bare_script: resident"] < found["rfid2: resident"] < found["node_red: resident"]
    chart.draw(figures, tmp_path / "speed.png")
    assert (tmp_path / "speed.png").read_bytes().startswith(b"\x89PNG")


def test_a_tap_passes_every_stage_in_turn():
    found = values(stages.measure(taps=5))
    assert len(found) == 15
    assert min(found.values()) > 0


def test_arrival_is_timed_on_each_polled_model():
    found = values(arrival.measure(cards=5))
    assert len(found) == 6
    assert min(found.values()) > 0


def test_crowd_counts_its_taps():
    found = values(crowd.measure(readers=5, seconds=2))
    assert found["5 readers, 7941m3 and rfid2: lost of 10"] == 0
    assert found["5 readers, all five models: median"] > 0


def test_long_journal_is_compared_with_a_short_one():
    found = values(journal.measure_journal(events=3000, turns=3))
    ratio = found["Journal of 3,000 events: a page"] / found["Journal of 1,000 events: a page"]
    assert found["Long journal against a short one: a page"] == pytest.approx(ratio)


def test_backlog_drains_in_order():
    found = values(journal.measure_backlog(events=3000))
    assert found["Backlog of 3,000 events: missing or out of order"] == 0
    assert found["Backlog of 3,000 events: taps that came live meanwhile"] > 0


def test_lockdown_is_timed_beside_each_kind_of_work_on_the_store():
    found = values(lockdown.measure(people=100, pupils=50, turns=2))
    assert len([name for name in found if name.endswith(": slowest")]) == 5
    assert min(found.values()) > 0


def test_wear_counts_the_bytes_of_a_tap():
    found = values(wear.measure(idle_seconds=1, taps=2))
    written = [kb for name, kb in found.items() if name.endswith("for a tap")]
    assert len(written) == 4
    assert min(written) > 0
