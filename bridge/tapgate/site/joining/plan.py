"""Works out how a joining bridge's roster is merged into the hub's. No I/O.

Two groups of one name become one only if they have the same people and hours, or if the
administrator says so. Nothing is removed from either roster. Whatever gives anybody access, at
either bridge, has a line of its own in the preview.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from tapgate.access.people import GENERATED_ID, MAX_ID_LENGTH, Person
from tapgate.attendance.timetable import Lesson
from tapgate.attendance.timetable_changes import describe_clash
from tapgate.site.differences import describe_differences
from tapgate.site.joining.contents import RosterContents, key_of
from tapgate.site.joining.import_memory import memory_records
from tapgate.site.joining.people import ConflictError, PersonMatcher, merge_person
from tapgate.site.places import members_part, translate_record
from tapgate.store.roster.repository import Record


@dataclass(frozen=True, slots=True)
class JoinChoices:
    """How the administrator has settled conflicts."""

    people: Mapping[str, str] = field(default_factory=dict)
    """A person's id at the hub, by their id here. If the hub has that id, the two are one."""
    groups: Mapping[str, str] = field(default_factory=dict)
    """The same for groups."""
    merges_groups: bool = False
    """Whether all groups of the same name are one, however they differ."""
    shares_ids: bool = False
    """Whether the bridge's roster began as a copy of this site's."""


@dataclass(slots=True)
class JoinPlan:
    """What a join would do. It may be carried out only if it has no `conflicts`."""

    records: list[tuple[str, Record]] = field(default_factory=list)
    """What the hub is to store, each with its kind. Groups come before what refers to them."""
    new_ids: dict[str, dict[str, str]] = field(
        default_factory=lambda: {"person": {}, "group": {}, "lesson": {}}
    )
    """For each kind of record, the ids that change here: the new one by the old one."""
    changes_at_hub: list[str] = field(default_factory=list)
    """A sentence for each record that the hub has, and that changes. The next two are alike."""
    additions_at_hub: list[str] = field(default_factory=list)
    changes_here: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    unchanged_people: int = 0
    """How many people the hub already has just as they are here."""


def plan_join(
    own: RosterContents,
    hub: RosterContents,
    member_id: str,
    hub_id: str,
    choices: JoinChoices,
    today: date,
) -> JoinPlan:
    return _Planner(own, hub, member_id, hub_id, choices, today).plan()


class _Planner:
    def __init__(
        self,
        own: RosterContents,
        hub: RosterContents,
        member_id: str,
        hub_id: str,
        choices: JoinChoices,
        today: date,
    ) -> None:
        self._own = own
        self._hub = hub
        self._member_id = member_id
        self._hub_id = hub_id
        self._choices = choices
        self._today = today
        self._chosen_groups = {key_of(old): new for old, new in choices.groups.items()}
        self._plan = JoinPlan()

    def plan(self) -> JoinPlan:
        self._check_choices()
        people = self._people_with_hub_ids()
        self._plan_groups(people)
        for holiday in self._own.records["holiday"].values():
            self._plan_holiday(holiday)
        for person in people:
            self._plan_person(person)
        self._plan_lessons()
        self._note_returning_people(people)
        self._note_doubtful_additions()
        if not self._choices.shares_ids:
            self._plan.records += memory_records(self._own, self._plan.new_ids["person"])
        return self._plan

    def _check_choices(self) -> None:
        for person_id in self._choices.people:
            if key_of(person_id) not in self._own.people:
                self._plan.conflicts.append(f"--person: nobody here has the id '{person_id}'.")
        for group_id in self._choices.groups:
            if key_of(group_id) not in self._own.records["group"]:
                self._plan.conflicts.append(f"--group: there is no group '{group_id}' here.")

    def _people_with_hub_ids(self) -> list[Person]:
        """Return this bridge's people, with their ids and their groups' ids as at the hub."""
        choices = self._choices
        matcher = PersonMatcher(self._own, self._hub, choices.people, shares_ids=choices.shares_ids)
        people = []
        for person in self._own.people.values():
            groups = tuple(dict.fromkeys(map(self._group_id, person.groups)))
            try:
                hub_id = matcher.match(replace(person, groups=groups))
            except ConflictError as conflict:
                self._plan.conflicts.append(str(conflict))
                continue
            self._note_new_id("person", person.id, hub_id)
            name = hub_id if person.name == person.id else person.name
            people.append(replace(person, id=hub_id, name=name, groups=groups))
        return people

    def _group_id(self, own_id: str) -> str:
        """Return a group's id as the hub spells it, or will."""
        wanted = self._chosen_groups.get(key_of(own_id), own_id)
        at_hub = self._hub.records["group"].get(key_of(wanted))
        return str(at_hub["id"]) if at_hub else wanted

    def _plan_person(self, person: Person) -> None:
        at_hub = self._hub.people.get(key_of(person.id))
        merged = merge_person(person, at_hub) if at_hub else person
        label = f"{merged.name} ({merged.id})"
        try:
            merged.check(None)
        except ValueError as error:
            self._plan.conflicts.append(f"The two records of {label} cannot be merged: {error}")
            return
        if here := describe_differences(person.to_json(), merged.to_json() | {"name": person.name}):
            self._plan.changes_here.append(f"{label}: {'; '.join(here)}")
        if merged == at_hub:
            self._plan.unchanged_people += 1
        elif at_hub:
            changes = "; ".join(describe_differences(at_hub.to_json(), merged.to_json()))
            self._change("person", merged.to_json(), f"{label}: {changes}")
        else:
            self._add("person", merged.to_json(), f"{label} is added.")

    def _plan_groups(self, people: Iterable[Person]) -> None:
        people_here = _people_by_group(people)
        people_at_hub = _people_by_group(self._hub.people.values())
        old_ids: dict[bytes, str] = {}
        for own in self._own_records("group"):
            group = own | {"id": self._group_id(own["id"])}
            key = key_of(group["id"])
            at_hub = self._hub.records["group"].get(key)
            self._note_new_id("group", own["id"], group["id"])
            if old_ids.setdefault(key, own["id"]) != own["id"]:
                conflict = f"The groups '{old_ids[key]}' and '{own['id']}' would get the same id."
                self._plan.conflicts.append(conflict)
            elif not at_hub:
                self._add("group", group, f"The group '{group['id']}' is added.")
            else:
                difference = _group_difference(group, at_hub, people_here[key], people_at_hub[key])
                self._merge_group(own["id"], group, at_hub, difference)

    def _merge_group(
        self, own_id: str, group: Record, at_hub: Record, difference: str | None
    ) -> None:
        merges_all = self._choices.merges_groups or self._choices.shares_ids
        is_chosen = merges_all or key_of(own_id) in self._chosen_groups
        if difference and not is_chosen:
            self._plan.conflicts.append(
                f"The group '{own_id}' {difference}. Keep the two apart with --group "
                f"{own_id}={self._member_id}-{own_id}, or make one of them with --group "
                f"{own_id}={at_hub['id']}, which gives the people of each the other's doors."
            )
            return
        name = f"The group '{at_hub['id']}'"
        if difference:
            self._plan.changes_at_hub.append(f"{name} {difference}, and the two become one.")
        new_doors = [door for door in group["doors"] if door not in at_hub["doors"]]
        schedule = at_hub["schedule"] if at_hub["doors"] else group["schedule"]
        if new_doors:
            merged = at_hub | {"doors": at_hub["doors"] + new_doors, "schedule": schedule}
            self._change("group", merged, f"{name} gets {', '.join(new_doors)}.")
        own_prefix = f"{self._member_id}/"
        doors_here = [door for door in at_hub["doors"] if door.startswith(own_prefix)]
        if gained := [door for door in doors_here if door not in group["doors"]]:
            self._plan.changes_here.append(f"{name} gets {', '.join(gained)}.")
        if group["doors"] and schedule != group["schedule"]:
            self._plan.changes_here.append(f"{name} gets the hours that it has at the hub.")

    def _plan_holiday(self, holiday: Record) -> None:
        at_hub = self._hub.records["holiday"].get(key_of(holiday["id"]))
        if not at_hub:
            self._change("holiday", holiday, f"The holiday '{holiday['id']}' now holds everywhere.")
        elif holiday | {"id": at_hub["id"]} != at_hub:
            self._plan.conflicts.append(
                f"The holiday '{holiday['id']}' has other dates at the hub. Change or remove one."
            )

    def _plan_lessons(self) -> None:
        by_room: dict[str, list[Lesson]] = defaultdict(list)
        for record in self._hub.records["lesson"].values():
            by_room[record["room"]].append(Lesson.from_json(record))
        for own in self._own_records("lesson"):
            lesson = own | {"id": self._lesson_id(own), "group": self._group_id(own["group"])}
            at_hub = self._hub.records["lesson"].get(key_of(lesson["id"]))
            self._note_new_id("lesson", own["id"], lesson["id"])
            clash = describe_clash(Lesson.from_json(lesson), by_room[lesson["room"]], self._today)
            if clash or at_hub not in (None, lesson):
                cause = f"At the hub, {clash}" if clash else "The hub has it with other details."
                self._plan.conflicts.append(f"The lesson '{own['id']}': {cause} Remove one.")
            elif not at_hub:
                self._add("lesson", lesson, f"The lesson '{lesson['id']}' is added.")

    def _lesson_id(self, lesson: Record) -> str:
        """A lesson keeps its id, unless the hub has that id for a lesson in another room."""
        lesson_id = str(lesson["id"])
        attempt = 0
        while True:
            key = key_of(lesson_id)
            at_hub = self._hub.records["lesson"].get(key)
            is_used_here = key in self._own.records["lesson"] or key in self._own.held_lessons
            if not (attempt and is_used_here):
                if not at_hub:
                    return lesson_id
                if at_hub["room"] == lesson["room"]:
                    return str(at_hub["id"])
            attempt += 1
            lesson_id = _prefixed_id(self._member_id, attempt, lesson["id"])

    def _note_returning_people(self, own_people: Iterable[Person]) -> None:
        own_keys = {key_of(person.id) for person in own_people}
        for key in sorted((self._own.erased & self._hub.people.keys()) - own_keys):
            person = self._hub.people[key]
            if self._choices.shares_ids or not GENERATED_ID.fullmatch(person.id):
                line = f"{person.name} ({person.id}) was erased here, and comes back from the hub."
                self._plan.changes_here.insert(0, line)

    def _note_doubtful_additions(self) -> None:
        names_at_hub = {person.name_words for person in self._hub.people.values()}
        records = (record for kind, record in self._plan.records if kind == "person")
        added = [
            Person.from_json(each) for each in records if key_of(each["id"]) not in self._hub.people
        ]
        for person in added:
            if person.name_words in names_at_hub:
                note = f"{person.name} ({person.id}) is added beside somebody else of that name."
                self._plan.changes_at_hub.append(note)
        if self._hub.erased and any(GENERATED_ID.fullmatch(person.id) for person in added):
            self._plan.changes_at_hub.insert(
                0,
                "People have been erased at the hub, which no longer knows their names or cards. "
                "Check that none of them is among those who are added.",
            )

    def _own_records(self, kind: str) -> Iterator[Record]:
        """Yield the groups or lessons with this bridge's own places only, named as at the hub.

        A former hub has those of other bridges too, and what it knows of them is out of date.
        """
        for record in self._own.records[kind].values():
            if own_part := members_part(kind, record, self._member_id, self._member_id):
                yield translate_record(kind, own_part, self._member_id, self._hub_id)

    def _add(self, kind: str, record: Record, line: str) -> None:
        self._plan.records.append((kind, record))
        self._plan.additions_at_hub.append(line)

    def _change(self, kind: str, record: Record, line: str) -> None:
        self._plan.records.append((kind, record))
        self._plan.changes_at_hub.append(line)

    def _note_new_id(self, kind: str, old: str, new: str) -> None:
        if new != old:
            self._plan.new_ids[kind][old] = new


def _prefixed_id(member: str, attempt: int, lesson_id: str) -> str:
    """Return an id like `annex-maths`. One that would be too long ends in part of a digest."""
    prefixed = f"{member}{attempt if attempt > 1 else ''}-{lesson_id}"
    if len(prefixed) <= MAX_ID_LENGTH:
        return prefixed
    return prefixed[: MAX_ID_LENGTH - 9] + "-" + key_of(prefixed).hex()[:8]


def _people_by_group(people: Iterable[Person]) -> dict[bytes, set[str]]:
    person_ids: dict[bytes, set[str]] = defaultdict(set)
    for person in people:
        for group in person.groups:
            person_ids[key_of(group)].add(person.id)
    return person_ids


def _group_difference(
    own: Record, at_hub: Record, people_here: set[str], people_at_hub: set[str]
) -> str | None:
    """Say how two groups of one name differ, or return None if only their doors do."""
    is_unused = not (own["doors"] or people_here) or not (at_hub["doors"] or people_at_hub)
    if is_unused:
        return None
    if own["doors"] and at_hub["doors"] and own["schedule"] != at_hub["schedule"]:
        return "has other hours at the hub"
    if people_here != people_at_hub:
        only_here = len(people_here - people_at_hub)
        only_at_hub = len(people_at_hub - people_here)
        return f"has other people at the hub ({only_here} only here, {only_at_hub} only there)"
    return None
