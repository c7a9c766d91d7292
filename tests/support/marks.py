"""Marks for single cases of a parametrized test."""

import pytest


def slow_ones_in_full(cases, slow):
    """Return the cases, with those in `slow` left to `scripts/test full`."""
    assert set(slow) <= set(cases), "A slow case is not among the cases."
    return [pytest.param(case, marks=pytest.mark.full) if case in slow else case for case in cases]
