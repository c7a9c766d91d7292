"""The demonstration's invented class, and its lesson, which is under way whenever it starts."""

import time
from collections import deque
from datetime import datetime

from tapgate.access.schedule import DAYS, Window
from tapgate.cli.demo.cast import CLASS, PUPILS, ROOM, ROOM_READER
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.mqtt.client import Client, json_object
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import SimulatedReader

_DAY_MINUTES = 24 * 60
_LESSON_MINUTES, _BREAK_MINUTES, _LATE_MINUTES = 45, 10, 10
_SUBJECTS = {"maths": "Mathematics", "english": "English"}
_ANSWER_SECONDS = 20
_SEATING_SECONDS = 30
_SEATED, _STAYING_AWAY = 13, 2
_FIRST_ARRIVAL_SECONDS, _ARRIVAL_SECONDS = 5, 20


def lessons_at(now: datetime) -> list[dict[str, object]]:
    """One that has just begun, and the next if the day has room: none may cross midnight."""
    start = now.hour * 60 + now.minute // 5 * 5
    starts = range(start, _DAY_MINUTES, _LESSON_MINUTES + _BREAK_MINUTES)
    shared = {"room": ROOM, "group": CLASS, "late_after_minutes": _LATE_MINUTES}
    return [
        {"id": lesson, "name": name, **shared}
        | Window(DAYS, at, min(at + _LESSON_MINUTES, _DAY_MINUTES)).to_json()
        for (lesson, name), at in zip(_SUBJECTS.items(), starts, strict=False)
    ]


def seconds_to_wait(now: datetime) -> float:
    """A lesson in the last seconds of a day would end before the class is seated."""
    left = 60 * (_DAY_MINUTES - now.hour * 60 - now.minute) - now.second
    return left if left <= _SEATING_SECONDS else 0


class Classroom:
    def __init__(self, reader: SimulatedReader, client: Client) -> None:
        self._reader = reader
        self._client = client
        self._uids = {pupil: f"5C1A07{number:02X}" for number, pupil in enumerate(PUPILS, 1)}
        self._outside = deque(PUPILS)
        self._next_at: float | None = None

    def begin(self) -> None:
        """Half of the class has tapped when it returns. One is late, and one is excused."""
        self._call("group/set", group={"id": CLASS})
        for pupil, name in PUPILS.items():
            person = {"id": pupil, "name": name, "cards": [self._uids[pupil]], "groups": [CLASS]}
            self._call("person/set", person=person)
        time.sleep(seconds_to_wait(SYSTEM_CLOCK.local()))
        for lesson in lessons_at(SYSTEM_CLOCK.local()):
            self._call("lesson/set", lesson=lesson)
        seated = [self._outside.popleft() for _ in range(_SEATED)]
        for pupil in seated:
            self._reader.place(make_card(self._uids[pupil]))
            self._await("card_tapped", pupil)
        self._reader.lift()
        self._await("card_removed", seated[-1])
        for pupil, status, note in (
            (seated[-1], "late", "Missed the bus"),
            (self._outside.pop(), "excused", "At the dentist"),
        ):
            self._call("attendance/mark", room=ROOM, person=pupil, status=status, note=note)

    def carry_on(self) -> None:
        """Call it often. Now and then another pupil comes, though never the last two."""
        now = time.monotonic()
        self._next_at = self._next_at or now + _FIRST_ARRIVAL_SECONDS
        if now >= self._next_at and len(self._outside) > _STAYING_AWAY:
            self.let_in()

    def let_in(self) -> None:
        self._next_at = time.monotonic() + _ARRIVAL_SECONDS
        if self._outside:
            self._reader.tap(make_card(self._uids[self._outside.popleft()]))
        else:
            print("The whole class has come.")

    def _call(self, verb: str, **arguments: object) -> None:
        self._client.call(verb, arguments, _ANSWER_SECONDS)

    def _await(self, kind: str, pupil: str) -> None:
        while message := self._client.receive(_ANSWER_SECONDS):
            event = json_object(message.payload)
            if (event.get("type"), event.get("person")) == (kind, pupil):
                return
        raise TapgateError(f"The simulated reader {ROOM_READER} did not see a card.")
