"""`tapgate bench`, at a small size. Times are not judged."""

import json

import pytest

from tests.support.processes import REPOSITORY, tapgate_process

pytestmark = pytest.mark.full


def test_bench_measures_a_debit_beside_its_frames():
    rows = json.loads(tapgate_process("bench", "debits", "--debits", "5", "--json").stdout)
    assert [row["name"] for row in rows] == ["7941m3", "rfid2", "m102gpc", "jmy6", "rc522_uart"]
    assert all(row["ratio"] == pytest.approx(row["median_ms"] / row["wire_ms"]) for row in rows)
    assert all(150 < row["wire_ms"] * row["baud"] / 10_000 < 300 for row in rows)


def test_bench_measures_a_secure_tap_beside_its_frames():
    rows = json.loads(tapgate_process("bench", "secure", "--taps", "5", "--json").stdout)
    assert [row["name"] for row in rows] == ["7941m3", "rfid2", "m102gpc", "jmy6"]
    assert all(0 < row["wire_ms"] < row["median_ms"] for row in rows)


def test_bench_measures_a_tap_in_a_flood():
    rows = json.loads(tapgate_process("bench", "flood", "--taps", "5", "--json").stdout)
    assert len(rows) == 2
    assert min(row["median_ms"] for row in rows) > 0


def test_bench_measures_the_bridge_beside_the_script():
    script = REPOSITORY / "benchmarks/peers/bare_script.py"
    rows = json.loads(tapgate_process("bench", "--taps", "5", "--peer", script, "--json").stdout)
    assert [row["name"].split(",")[0] for row in rows[1:]] == [*["7941m3"] * 3, "rfid2", "m102gpc"]
    assert all(
        row["ratio"] == pytest.approx(row["median_ms"] / rows[0]["median_ms"]) for row in rows
    )
    assert all(rows[0]["resident_mb"] < row["resident_mb"] for row in rows[1:])


def test_bench_measures_decisions_and_taps_beside_imports():
    rows = json.loads(
        tapgate_process("bench", "access", "--people", 300, "--taps", 5, "--json").stdout
    )
    assert [row["name"] for row in rows[:2]] == ["Decision, 100 people", "Decision, 300 people"]
    assert [row["name"] for row in rows[2:]] == [
        "Tap",
        "Tap during an import",
        "Tap during a listing",
    ]
    assert rows[4]["ratio"] == pytest.approx(rows[4]["median_ms"] / rows[2]["median_ms"])


def test_bench_measures_reports_at_two_sizes():
    rows = json.loads(
        tapgate_process("bench", "reports", "--pupils", 25, "--taps", 5, "--json").stdout
    )
    assert [row["name"] for row in rows[:2]] == ["By person, 25 pupils", "By person, 250 pupils"]
    assert rows[1]["ratio"] == pytest.approx(rows[1]["median_ms"] / rows[0]["median_ms"])
    assert rows[-1]["name"] == "Tap during a report"
