"""Threads and their supervision: workers, background loops, heartbeats and fault logs."""
