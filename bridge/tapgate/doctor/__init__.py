"""The checks of `tapgate doctor`, with a module for each subject. `checks` runs them all.

The checks are safe beside a running bridge: none changes anything, or opens a serial port.
"""
