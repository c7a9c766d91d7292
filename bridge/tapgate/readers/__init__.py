"""Drives the reader hardware, and turns the bytes on a serial port into taps.

Three words have a fixed meaning in this package:

- A *line* is one port, with the thread that owns it (`line.py`).
- A *module* is one physical device on a line. An RS-485 line can have several (`module.py`).
- A *reader* is one antenna of a module, and one entry under `readers` in the config (`reader.py`).

`readers.py` is the entry point for the rest of the bridge. `drivers/` has each model's commands,
and `framing/` its frames. This package knows nothing of MQTT or the store.
"""
