"""Explains a room or zone that a site does not have.

In a site, `lab` is the room of the bridge that is asked. Someone who means `annex/lab` must not be
told that the room is empty.
"""

from tapgate.api.verbs.context import RequestContext
from tapgate.common.errors import Code, RequestError, suggest
from tapgate.site.description import PlaceKind

_ROOM_KINDS: tuple[PlaceKind, ...] = ("rooms", "visit_rooms")


def require_room(context: RequestContext, name: str) -> None:
    """In a site, raise `not_found` unless this bridge or one of its members has the room."""
    _require(context, "room", name, context.site.known_places(*_ROOM_KINDS))


def require_room_or_zone(context: RequestContext, name: str) -> None:
    """Do as `require_room`, but accept the zone of a door too."""
    _require(context, "room or zone", name, context.site.known_places(*_ROOM_KINDS, "zones"))


def rooms_with_id(context: RequestContext, plain_id: str) -> list[str]:
    """Return the rooms like `annex/lab` that a hub's members have under an id like `lab`."""
    return _with_plain_id(plain_id, list(context.site.members_places("rooms")))


def _require(context: RequestContext, noun: str, name: str, places: list[str]) -> None:
    if not context.site.is_in_site or name in places or f"{context.site.bridge}/{name}" in places:
        return
    raise RequestError(Code.NOT_FOUND, f"There is no {noun} '{name}'. {_advice(name, places)}")


def _advice(name: str, places: list[str]) -> str:
    if namesakes := _with_plain_id(name.rpartition("/")[2], places):
        return "Did you mean '" + "' or '".join(namesakes) + "'?"
    if any(place.startswith(f"{name}/") for place in places):
        return "For a whole building, give its id as the `bridge`."
    return suggest(name, places) if places else "There are none."


def _with_plain_id(plain_id: str, places: list[str]) -> list[str]:
    return [place for place in places if place.endswith(f"/{plain_id}")]
