"""Simulated readers and cards, on real pseudo-terminals or TCP ports."""
