"""The fields of the messages between a member and its hub, apart from those of `channel`.

A running member's requests have the `action` `sync`, and its last one has `leave`. Those of
`tapgate site join` have `fetch` or `merge`. A reply to any of them may instead have only `error`,
which is a text. `member_requests` validates the requests. The other two lanes have their own
messages.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Required, TypedDict

from tapgate.site.pages import Page, PositionFields
from tapgate.site.preview import Preview


class CopyRequest(TypedDict, total=False):
    """What a request says about the member's copy. A `fetch` has only `wanted`."""

    wanted: PositionFields | None
    """The page after this position, or with None, the first. If it is missing, no page."""
    applied: PositionFields
    """The state of the hub's roster that the member decides from."""
    preview: Preview
    last_id: int
    """With a preview, the number of the highest generated id that the member knows of."""


class SyncRequest(CopyRequest):
    action: str
    description: Mapping[str, Any]
    """A `description.Description`."""
    problem: Mapping[str, str] | None
    """A `problems.Problem` that only the member can see."""
    erasing: bool
    """Whether an erasure has yet to reach the member's journal."""
    enrolments: Mapping[str, Mapping[str, str]]
    """By the enrolment's id, either the card's `uid`, or an error's `code` and `message`."""


class Reply(Page, total=False):
    """The reply to a `sync` or a `fetch`. A `merge` gets a `position` once it is committed."""

    zone: Required[Mapping[str, Any]]
    """The hub's time zone, as `description.describe_zone` gives it."""
    last_id: Required[int]
    enrolments: Sequence[Mapping[str, Any]]
    """Those that wait for a card at this member: `id`, `reader`, `key` and `seconds`."""
    confirmed: str | None
    """The `plan` of the member's preview, once an administrator has confirmed it."""
    has_all_losses_of: str | None
    """The id of the hub's run, if the roster has every loss that this run has been told of."""
