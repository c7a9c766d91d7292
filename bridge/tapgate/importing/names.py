"""Compares the names that a file gives to columns, rooms and doors with those that are known."""

import re
from collections import defaultdict
from collections.abc import Mapping

from tapgate.access.people import folded


def normalize_name(name: str) -> str:
    """Reduce a title or a name to lower-case letters and digits, so that its spellings match."""
    return re.sub(r"[\W_]", "", folded(name)) or folded(name)


class Places:
    """The doors or the rooms that a file may name, each by its id or by its name.

    At a site's hub, those of a member have ids like `annex/lab`. A file may leave the member out
    where only one bridge has such a place. Where several have, it means that of the `home` bridge:
    a member, or with None, the hub.
    """

    def __init__(self, name_by_id: Mapping[str, str], home: str | None = None) -> None:
        self.ids = list(name_by_id)
        own = [id_ for id_ in self.ids if id_.rpartition("/")[0] == (home or "")]
        candidates = own or self.ids
        self.only_id = candidates[0] if len(candidates) == 1 else None
        """The place that a file must mean if it names none."""
        self._ids_by_name: dict[str, set[str]] = defaultdict(set)
        for place_id, name in name_by_id.items():
            bridge, _, plain_id = place_id.rpartition("/")
            if place_id not in own:
                for spelling in (plain_id, name, place_id, f"{bridge} {name}"):
                    self._ids_by_name[normalize_name(spelling)].add(place_id)
        for place_id in own:
            name = name_by_id[place_id]
            bridge, _, plain_id = place_id.rpartition("/")
            for spelling in (name, f"{bridge} {name}", plain_id, place_id):
                self._ids_by_name[normalize_name(spelling)] = {place_id}

    def matches(self, typed: str) -> list[str]:
        """Return the ids of the places that a name may mean."""
        if "/" in typed and typed in self.ids:
            return [typed]
        return sorted(self._ids_by_name.get(normalize_name(typed), ()))

    def find(self, typed: str) -> str | None:
        """Return the id of the one place that a name means, or None."""
        matches = self.matches(typed)
        return matches[0] if len(matches) == 1 else None
