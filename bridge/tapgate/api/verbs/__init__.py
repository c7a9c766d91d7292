"""The verbs. Validation, the command line and the reference pages all follow from their table."""

from tapgate.api.verbs import (
    attendance,  # noqa: F401
    bridge,  # noqa: F401
    cards,  # noqa: F401
    classic,  # noqa: F401
    desfire,  # noqa: F401
    doors,  # noqa: F401
    groups_and_holidays,  # noqa: F401
    imports,  # noqa: F401
    iso15693,  # noqa: F401
    lessons,  # noqa: F401
    people,  # noqa: F401
    readers,  # noqa: F401
    smart_cards,  # noqa: F401
    tags,  # noqa: F401
    wallets,  # noqa: F401
)
from tapgate.api.verbs.table import VERBS

__all__ = ["VERBS"]
