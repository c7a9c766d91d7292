"""What can keep a member from following its hub, in the words that the user gets.

The same text goes into the log, `tapgate site status`, `tapgate doctor` and Home Assistant.
"""

from dataclasses import dataclass
from enum import StrEnum

from tapgate.common.errors import TapgateError


class SiteProblemCode(StrEnum):
    """The values of a member's `problem`. They are published, so none may be renamed."""

    OUT_OF_TOUCH = "out_of_touch"
    WRONG_HUB = "wrong_hub"
    BAD_SECRET = "bad_secret"
    VERSION = "version"
    TIME_ZONE = "time_zone"
    NEEDS_JOIN = "needs_join"
    NEEDS_CONFIRMATION = "needs_confirmation"
    CANNOT_COPY = "cannot_copy"


@dataclass(frozen=True, slots=True)
class Problem:
    """A code, and whole sentences that name the cause and say what to do."""

    code: SiteProblemCode
    message: str


class SiteError(TapgateError):
    """An exchange with the hub has failed."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


class HubRefusalError(SiteError):
    """The hub has answered a request with an error."""

    def __init__(self, error: str) -> None:
        self.cause = f"The hub says: {error}"
        super().__init__(cannot_copy(self.cause))


def no_answer(hub: str) -> Problem:
    return Problem(
        SiteProblemCode.OUT_OF_TOUCH,
        f"The hub '{hub}' does not answer. Check that it runs, and that the broker's ACL has the "
        "site's topics, which `tapgate broker-acl` prints.",
    )


def no_broker() -> Problem:
    return Problem(SiteProblemCode.OUT_OF_TOUCH, "The bridge is not connected to the broker.")


def silent_member(member: str) -> Problem:
    return Problem(
        SiteProblemCode.OUT_OF_TOUCH,
        f"'{member}' is out of touch. If it runs, it decides from its last copy of the roster, and "
        "its log has the cause.",
    )


def unknown_hub(hub: str) -> Problem:
    return Problem(
        SiteProblemCode.WRONG_HUB,
        f"The broker knows no bridge '{hub}'. Check the hub's id, and that both bridges have the "
        "same broker and `base_topic`. If the broker has an ACL, that must have the site's topics.",
    )


def not_a_hub(hub: str, member: str) -> Problem:
    return Problem(
        SiteProblemCode.WRONG_HUB,
        f"'{hub}' is not a hub. If it should be, run `tapgate site add {member}` there. If it "
        "lacks that command, upgrade it.",
    )


def is_a_member(bridge: str, its_hub: str) -> Problem:
    message = f"'{bridge}' is not a hub, but a member of '{its_hub}'. Join that one."
    return Problem(SiteProblemCode.WRONG_HUB, message)


def not_a_member(hub: str, member: str) -> Problem:
    message = f"The hub '{hub}' has no member '{member}'. Run `tapgate site add {member}` there."
    return Problem(SiteProblemCode.WRONG_HUB, message)


def bad_secret(hub: str, member: str) -> Problem:
    return Problem(
        SiteProblemCode.BAD_SECRET,
        f"'{member}' and its hub '{hub}' have different site secrets. Give `tapgate site join "
        f"{hub}` the secret that `tapgate site add {member}` has printed on the hub, or make "
        "another there with --new-secret.",
    )


def too_old(older: str, newer: str) -> Problem:
    message = f"The Tapgate of '{older}' is too old to work with that of '{newer}'. Upgrade it."
    return Problem(SiteProblemCode.VERSION, message)


def other_time_zone(hub: str, hub_zone: str, member: str, member_zone: str) -> Problem:
    return Problem(
        SiteProblemCode.TIME_ZONE,
        f"'{member}' has the time zone {member_zone}, and its hub '{hub}' has {hub_zone}. Give "
        "both configs the same `timezone`.",
    )


def needs_join(hub: str, member: str) -> Problem:
    return Problem(
        SiteProblemCode.NEEDS_JOIN,
        f"'{member}' has a roster of its own, and works alone until that is merged with the "
        f"hub's. Run `tapgate site join {hub}` there.",
    )


def needs_confirmation(hub: str, member: str) -> Problem:
    return Problem(
        SiteProblemCode.NEEDS_CONFIRMATION,
        f"The roster of '{hub}' does not continue the one that '{member}' has, as after a restore. "
        f"'{member}' keeps its own, and takes no changes. Run `tapgate site confirm` on the hub.",
    )


def cannot_copy(cause: str) -> Problem:
    return Problem(SiteProblemCode.CANNOT_COPY, f"The roster cannot be copied. {cause}")
