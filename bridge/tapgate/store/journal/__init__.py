"""The journal: `tapgate.db`, which holds every event and the wallet ledger.

`journal.Journal` is the entry point. It numbers events (`sequence`), writes them (`database`), and
keeps going while the disk fails (`faults`). `maintenance` does its slow work in the background.
"""
