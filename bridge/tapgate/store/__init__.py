"""Everything that the bridge keeps in its data folder, and the only package that uses SQLite.

There are two databases: the journal of events (`journal/`) and the roster (`roster/`). Both are
opened through `sqlite.py`. A lockdown has a small file of its own (`lockdown_file.py`).
"""
