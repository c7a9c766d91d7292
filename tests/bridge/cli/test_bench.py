"""Each part of `tapgate bench`, at a small size. The rows are checked, and no time is judged."""

import json

import pytest

from tests.support.processes import REPOSITORY, tapgate_process

pytestmark = pytest.mark.full


def bench_rows(*words):
    return json.loads(tapgate_process("bench", *words, "--json").stdout)


def names_of(rows):
    return [row["name"] for row in rows]


def test_bench_measures_a_debit_beside_its_frames():
    rows = bench_rows("debits", "--debits", 5)
    assert names_of(rows) == ["7941m3", "rfid2", "m102gpc", "jmy6", "rc522_uart"]
    for row in rows:
        assert row["ratio"] == pytest.approx(row["median_ms"] / row["wire_ms"])
        bytes_on_wire = row["wire_ms"] / 1000 * row["baud"] / 10
        assert 150 < bytes_on_wire < 300


def test_bench_measures_a_secure_tap_beside_its_frames():
    rows = bench_rows("secure", "--taps", 5)
    assert names_of(rows) == ["7941m3", "rfid2", "m102gpc", "jmy6"]
    for row in rows:
        assert 0 < row["wire_ms"] < row["median_ms"]


def test_bench_measures_a_tap_in_a_flood():
    rows = bench_rows("flood", "--taps", 5)
    assert len(rows) == 2
    assert min(row["median_ms"] for row in rows) > 0


def test_bench_measures_the_bridge_beside_the_script():
    rows = bench_rows("--taps", 5, "--peer", REPOSITORY / "benchmarks/peers/bare_script.py")
    script, *bridges = rows
    models = [name.split(",")[0] for name in names_of(bridges)]
    assert models == ["7941m3", "7941m3", "7941m3", "rfid2", "m102gpc"]
    for row in rows:
        assert row["ratio"] == pytest.approx(row["median_ms"] / script["median_ms"])
    for bridge in bridges:
        assert script["resident_mb"] < bridge["resident_mb"]


def test_bench_measures_decisions_and_taps_beside_imports():
    rows = bench_rows("access", "--people", 300, "--taps", 5)
    assert names_of(rows[:2]) == ["Decision, 100 people", "Decision, 300 people"]
    assert names_of(rows[2:]) == ["Tap", "Tap during an import", "Tap during a listing"]
    idle, _, listing = rows[2:]
    assert listing["ratio"] == pytest.approx(listing["median_ms"] / idle["median_ms"])


def test_bench_measures_reports_at_two_sizes():
    rows = bench_rows("reports", "--pupils", 25, "--taps", 5)
    assert names_of(rows[:2]) == ["By person, 25 pupils", "By person, 250 pupils"]
    small, large = rows[:2]
    assert large["ratio"] == pytest.approx(large["median_ms"] / small["median_ms"])
    assert rows[-1]["name"] == "Tap during a report"
