"""The wire formats of the reader modules: frozen frame classes, and decoders that find them.

Nothing here does I/O or reads a clock. The drivers and the simulators share these formats.
"""
