"""Marks for single cases of a parametrized test."""

import pytest


def slow_ones_in_full(cases, slow):
    """Return the cases, with those in `slow` left to `scripts/test full`."""
    assert set(slow) <= set(cases), "A slow case is not among the cases."
    return [pytest.param(case, marks=pytest.mark.full) if case in slow else case for case in cases]


def half_of_the_pairs_in_full(firsts, seconds):
    """Return every pair. A plain run has half of them, in which each value still appears."""
    return [
        pytest.param(first, second, marks=[pytest.mark.full] if (row + column) % 2 else [])
        for row, first in enumerate(firsts)
        for column, second in enumerate(seconds)
    ]
