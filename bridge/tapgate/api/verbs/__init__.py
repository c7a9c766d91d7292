"""The verbs: the kinds of request that the bridge takes, such as `door/unlock`.

Each module here declares the verbs for one subject, as `registry` explains. Importing a module
registers its verbs in `VERBS`, so a new module must be listed below.
"""

from tapgate.api.verbs import (  # noqa: F401
    attendance,
    bridge,
    cards,
    classic,
    desfire,
    doors,
    enrolment,
    groups_and_holidays,
    imports,
    iso15693,
    lessons,
    people,
    readers,
    reports,
    site,
    smart_cards,
    tags,
    wallets,
)
from tapgate.api.verbs.registry import VERBS

__all__ = ["VERBS"]
