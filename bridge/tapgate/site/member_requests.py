"""Validates a member's request at the hub. A member may have been stolen, so nothing is assumed.

The `messages` of each lane describe the fields. Those that this version does not know are dropped.
"""

import re
from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from tapgate.access.people import checked_card, checked_id
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code
from tapgate.site.activity.messages import MAX_ROWS, ORDERS_PER_MESSAGE
from tapgate.site.activity.row_checks import checked_row, checked_time
from tapgate.site.channel import LaneName
from tapgate.site.description import Description
from tapgate.site.pages import Position
from tapgate.site.preview import CHANGE_KINDS, MAX_LINES_OF_A_KIND, MAX_LOST_CARDS
from tapgate.site.problems import Problem, SiteProblemCode
from tapgate.site.urgent.messages import MAX_LISTED_CARDS, MAX_REPORTS

_PLAIN_ID = re.compile(r"[a-z0-9_-]{1,64}\Z")
_MAX_PLACES = 1000
_MAX_LAST_ID = 10**8
"""A member cannot make the hub skip more of its generated ids than this."""


def _object(fields: Mapping[Any, Any]) -> vol.Schema:
    return vol.Schema(dict(fields), required=True, extra=vol.REMOVE_EXTRA)


def _list_of(item: object, max_length: int) -> vol.All:
    return vol.All(list, vol.Length(max=max_length), [item])


def _card(text: str) -> str:
    return checked_card(Uid.parse(text))


def _problem(fields: Mapping[str, str]) -> Problem:
    """A problem that only a newer member knows keeps its message."""
    is_known = fields["code"] in list(SiteProblemCode)
    code = SiteProblemCode(fields["code"]) if is_known else SiteProblemCode.CANNOT_COPY
    return Problem(code, fields["message"])


def _code(text: str) -> Code:
    """A code that only a newer member knows must not make its whole request invalid."""
    return Code(text) if text in list(Code) else Code.INTERNAL_ERROR


def _with_plain_ids(names: Mapping[str, object]) -> dict[str, object]:
    """Drop any id like `gym/main`, which would be that of another bridge's place."""
    return {id_: name for id_, name in names.items() if _PLAIN_ID.match(id_)}


def _one_line(text: str) -> str:
    """Keep a member's text from forging a line of the hub's log."""
    return " ".join(text[:1000].splitlines())


_TEXT = vol.All(str, _one_line)
_COUNT = vol.All(int, vol.Range(0, 2**53))
_CARD = vol.All(str, _card)
_PERSON_ID = vol.All(str, checked_id)
_PLACE_ID = vol.Match(_PLAIN_ID)
_NAMES = vol.All(dict, vol.Length(max=_MAX_PLACES), _with_plain_ids, {vol.Optional(str): _TEXT})
_POSITION = vol.All(
    _object({"epoch": vol.Match(r"[0-9a-f]{1,64}\Z"), "head": _COUNT, "cursor": _COUNT}),
    Position.from_json,
)
_DESCRIPTION = vol.All(
    _object(
        {
            "name": _TEXT,
            "version": _TEXT,
            "doors": _NAMES,
            "rooms": _NAMES,
            vol.Optional("visit_rooms"): _NAMES,
            vol.Optional("zones"): _NAMES,
            "readers": _NAMES,
        }
    ),
    lambda fields: Description(**fields),
)
_PREVIEW_LINE = _object(
    {
        "change": vol.In(CHANGE_KINDS),
        "kind": _TEXT,
        "id": _TEXT,
        "name": _TEXT,
        "fields": _list_of(_TEXT, 100),
    }
)
_PREVIEW = _object(
    {
        "plan": _TEXT,
        "counts": _object(dict.fromkeys(CHANGE_KINDS, _COUNT)),
        "lines": _list_of(_PREVIEW_LINE, MAX_LINES_OF_A_KIND * len(CHANGE_KINDS)),
        "lost_cards": _list_of(_CARD, MAX_LOST_CARDS),
    }
)
_FAILURE = _object({"code": vol.All(str, _code), "message": _TEXT})
_ENROLMENT_OUTCOME = vol.Any(_object({"uid": _CARD}), _FAILURE)
_LOCKDOWN = _object(
    {
        "on": bool,
        "command": vol.Maybe(_object({"id": _TEXT, "on": bool})),
        "saved": bool,
        "unreachable_doors": _list_of(_PLACE_ID, _MAX_PLACES),
    }
)
_CARDS = _object(
    {
        "applied": vol.Maybe(_POSITION),
        "blocked": _list_of(str, MAX_LISTED_CARDS),
        "reports": _list_of(_object({"uid": _CARD, "holder": vol.Maybe(_PERSON_ID)}), MAX_REPORTS),
    }
)
_SCAN = _object(
    {
        "stage": _TEXT,
        "before": vol.Maybe(
            _list_of(vol.Any(_COUNT, checked_time, vol.All(str, vol.Length(max=200))), 3)
        ),
    }
)
_ACTIVITY_POSITION = _object({"revision": _COUNT, "token": _COUNT, "scan": vol.Maybe(_SCAN)})
_ACTIVITY_PAGE = _object(
    {
        "after": vol.Maybe(_ACTIVITY_POSITION),
        "rows": _list_of(checked_row, MAX_ROWS),
        "position": _ACTIVITY_POSITION,
        "more": bool,
    }
)
_SCHEMAS: dict[str, vol.Schema] = {
    LaneName.URGENT: _object({"lockdown": _LOCKDOWN, "cards": vol.Maybe(_CARDS)}),
    LaneName.ACTIVITY: _object(
        {
            "time": checked_time,
            "applied": vol.Maybe(_POSITION),
            "is_caught_up": bool,
            "page": vol.Maybe(_ACTIVITY_PAGE),
            "outcomes": vol.All(
                dict, vol.Length(max=ORDERS_PER_MESSAGE), {vol.Optional(str): vol.Maybe(_FAILURE)}
            ),
        }
    ),
    "sync": _object(
        {
            "description": _DESCRIPTION,
            "problem": vol.Maybe(vol.All(_object({"code": str, "message": _TEXT}), _problem)),
            "erasing": bool,
            "enrolments": vol.All(dict, {vol.Optional(str): _ENROLMENT_OUTCOME}),
            vol.Optional("wanted"): vol.Maybe(_POSITION),
            vol.Optional("applied"): _POSITION,
            vol.Optional("preview"): _PREVIEW,
            vol.Optional("last_id"): vol.All(int, vol.Clamp(0, _MAX_LAST_ID)),
        }
    ),
    "leave": _object({}),
    "fetch": _object({"wanted": vol.Maybe(_POSITION)}),
    "merge": _object({"offset": _COUNT, "records": list, vol.Optional("commit_at"): _POSITION}),
}


def parse_request(fields: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    """Return a request's action and its validated fields. Raises ValueError."""
    action = str(fields.get("action"))
    if action not in _SCHEMAS:
        raise ValueError("It does not know that request. Upgrade the hub.")
    try:
        return action, _SCHEMAS[action](dict(fields))
    except vol.Invalid as invalid:
        field = ascii(invalid.path[0]) if invalid.path else "body"
        raise ValueError(f"The request's {field} is not valid.") from invalid
