"""Simulated cards, with their memories and their rules."""
