"""The verbs. Validation, the command line and the reference pages all follow from their table."""

from tapgate.mqtt._verbs import (  # noqa: F401
    attendance,
    bridge,
    classic,
    doors,
    imports,
    lessons,
    people,
    readers,
    rules,
    secure,
    smart,
    tags,
    vicinity,
    wallets,
)
from tapgate.mqtt._verbs.table import VERBS

__all__ = ["VERBS"]
