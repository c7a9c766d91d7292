"""The verbs. Validation, the command line and the reference pages all follow from their table."""

from tapgate.mqtt._verbs import (  # noqa: F401
    attendance,
    bridge,
    cards,
    classic,
    doors,
    groups_and_holidays,
    imports,
    lessons,
    people,
    readers,
    secure,
    smart,
    tags,
    vicinity,
    wallets,
)
from tapgate.mqtt._verbs.table import VERBS

__all__ = ["VERBS"]
