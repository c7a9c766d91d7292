"""Lessons and visits, derived from the journal's taps."""
