"""Simulated cards. Each keeps a memory, and enforces the access rules of the real chip.

The cards do no I/O. A simulated module calls their methods, and a refusal raises `NakError`.
"""
