"""Making backups of the data folder, and swapping restored databases into it.

The rules of a restore, such as what it must not undo, are in `tapgate.access.restoring`.
"""
