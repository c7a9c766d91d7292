"""The names of doors, rooms and readers across a site.

Each bridge calls its own by their plain ids, such as `main`, and those of any other bridge by that
bridge's id and theirs, such as `annex/main`. Groups and lessons are the records that hold them.
"""

from tapgate.store.roster.repository import Record


def full_name(name: str, bridge: str) -> str:
    """Return a name, as `bridge` writes it, with the id of the bridge that has the place."""
    return name if "/" in name else f"{bridge}/{name}"


def translate_name(name: str, source: str, target: str) -> str:
    """Return a name that the bridge `source` has written, as the bridge `target` writes it."""
    return full_name(name, source).removeprefix(f"{target}/")


def translate_record(kind: str, record: Record, source: str, target: str) -> Record:
    """Do as `translate_name` does with the doors of a group, or the room of a lesson."""
    if kind == "group":
        doors = [translate_name(door, source, target) for door in record["doors"]]
        return record | {"doors": doors}
    if kind == "lesson":
        return record | {"room": translate_name(record["room"], source, target)}
    return record


def members_part(kind: str, record: Record, hub: str, member: str) -> Record | None:
    """Return a record of the hub's as a member stores it: with that member's own places only.

    Returns None for a lesson that is held elsewhere.
    """
    record = translate_record(kind, record, hub, member)
    if kind == "group":
        return record | {"doors": [door for door in record["doors"] if "/" not in door]}
    if kind == "lesson" and "/" in record["room"]:
        return None
    return record
