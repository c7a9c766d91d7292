"""Runs a real Home Assistant with the integration, for the demo, tests and benchmarks."""
