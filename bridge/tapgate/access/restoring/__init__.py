"""Putting a backup in place, without undoing what has been locked, lost or erased since."""
