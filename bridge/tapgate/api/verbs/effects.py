"""Questions about what a request may do, answered from its verb's declaration.

They are asked before the request is validated, so the verb may be any string. One that is not
declared is taken to act, and not to lock.
"""

from collections.abc import Mapping

from tapgate.api.verbs.registry import VERBS, Effect


def only_reads(verb: str) -> bool:
    """Tell whether a verb changes nothing and touches no reader."""
    return verb in VERBS and VERBS[verb].effect is Effect.READS


def changes_roster(verb: str) -> bool:
    """Tell whether, in a site, only the hub runs a verb."""
    return verb in VERBS and VERBS[verb].effect is Effect.CHANGES_ROSTER


def switches_one_door(verb: str) -> bool:
    """Tell whether a verb locks or unlocks the door in its argument `door`."""
    return verb in VERBS and VERBS[verb].effect is Effect.SWITCHES_DOOR


def can_lock(verb: str) -> bool:
    """Tell whether `only_locks` is true of any request with this verb."""
    return verb in VERBS and VERBS[verb].only_locks_if is not None


def only_locks(verb: str, request: Mapping[str, object]) -> bool:
    """Tell whether a request can lock doors, and can unlock none."""
    test = VERBS[verb].only_locks_if if verb in VERBS else None
    return test is not None and test(request)
