"""Builds the bridge from its components, runs it, and watches it."""
