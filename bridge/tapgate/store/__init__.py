"""Everything that the bridge keeps in its data folder, and the only package that uses SQLite.

There are two databases: the journal of events (`journal/`) and the roster (`roster/`). Both are
opened through `sqlite.py`. The lockdown and the blocklist of lost cards each have a small file of
their own (`state_file.py`).
"""
