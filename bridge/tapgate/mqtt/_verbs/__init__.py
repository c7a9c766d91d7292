"""The verbs. Validation, the command line and the reference pages all follow from their table."""

from tapgate.mqtt._verbs import bridge, classic, readers, smart, tags, vicinity, wallets
from tapgate.mqtt._verbs.table import VERBS

__all__ = ["VERBS", "bridge", "classic", "readers", "smart", "tags", "vicinity", "wallets"]
