"""The demo's invented class, whose lesson is under way at whatever time the demo starts."""

import time
from collections import deque
from datetime import datetime

from tapgate.access.schedule import DAYS, Window
from tapgate.cli.demo.scenario import CLASS_GROUP, PUPILS, ROOM, ROOM_READER
from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.mqtt.client import Client, json_object
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import SimulatedReader

_SUBJECTS = {"maths": "Mathematics", "english": "English"}
_LESSON_MINUTES = 45
_BREAK_MINUTES = 10
_LATE_AFTER_MINUTES = 10
_START_ROUNDING_MINUTES = 5

_PRESENT_AT_START_COUNT = 13
_STAYING_AWAY_COUNT = 2
_FIRST_ARRIVAL_SECONDS = 5
_ARRIVAL_INTERVAL_SECONDS = 20

_RESPONSE_TIMEOUT_SECONDS = 20
_MAX_SETUP_SECONDS = 30


def lessons_at(now: datetime) -> list[dict[str, object]]:
    """Return a lesson that has just begun, and the next one if that begins before midnight.

    A lesson may not cross midnight, so one that would is cut short.
    """
    start = now.hour * 60 + now.minute - now.minute % _START_ROUNDING_MINUTES
    lessons = []
    for lesson_id, name in _SUBJECTS.items():
        if start >= MINUTES_PER_DAY:
            break
        end = min(start + _LESSON_MINUTES, MINUTES_PER_DAY)
        lessons.append(
            {
                "id": lesson_id,
                "name": name,
                "room": ROOM,
                "group": CLASS_GROUP,
                "late_after_minutes": _LATE_AFTER_MINUTES,
                **Window(DAYS, start, end).to_json(),
            }
        )
        start += _LESSON_MINUTES + _BREAK_MINUTES
    return lessons


def seconds_before_setup(now: datetime) -> float:
    """Return how long the demo should wait before it sets up its class.

    A lesson cannot cross midnight. So just before midnight, the demo waits for the new day.
    """
    minutes_left = MINUTES_PER_DAY - (now.hour * 60 + now.minute)
    seconds_left = 60 * minutes_left - now.second
    return seconds_left if seconds_left <= _MAX_SETUP_SECONDS else 0


class Classroom:
    """Creates the class on the bridge, and taps its pupils' cards on the room's reader.

    `client` must be subscribed to the bridge's events.
    """

    def __init__(self, reader: SimulatedReader, client: Client) -> None:
        self._reader = reader
        self._client = client
        self._uids = {pupil: f"5C1A07{number:02X}" for number, pupil in enumerate(PUPILS, 1)}
        self._not_arrived = deque(PUPILS)
        self._next_arrival_at: float | None = None

    def start_lesson(self) -> None:
        """Create the class and its lessons, and tap half of it in. One is late, and one excused."""
        self._call("group/set", group={"id": CLASS_GROUP})
        for pupil, name in PUPILS.items():
            cards = [self._uids[pupil]]
            person = {"id": pupil, "name": name, "cards": cards, "groups": [CLASS_GROUP]}
            self._call("person/set", person=person)
        time.sleep(seconds_before_setup(SYSTEM_CLOCK.local()))
        for lesson in lessons_at(SYSTEM_CLOCK.local()):
            self._call("lesson/set", lesson=lesson)

        present = [self._not_arrived.popleft() for _ in range(_PRESENT_AT_START_COUNT)]
        for pupil in present:
            self._reader.place(make_card(self._uids[pupil]))
            self._wait_for_event("card_tapped", pupil)
        self._reader.lift()
        self._wait_for_event("card_removed", present[-1])

        self._mark(present[-1], "late", "Missed the bus")
        self._mark(self._not_arrived.pop(), "excused", "At the dentist")

    def tick(self) -> None:
        """Tap the next pupil in, if one is due. Call this often. The last two are never due."""
        now = time.monotonic()
        if self._next_arrival_at is None:
            self._next_arrival_at = now + _FIRST_ARRIVAL_SECONDS
        if now >= self._next_arrival_at and len(self._not_arrived) > _STAYING_AWAY_COUNT:
            self.tap_next_pupil()

    def tap_next_pupil(self) -> None:
        self._next_arrival_at = time.monotonic() + _ARRIVAL_INTERVAL_SECONDS
        if self._not_arrived:
            pupil = self._not_arrived.popleft()
            self._reader.tap(make_card(self._uids[pupil]))
        else:
            print("The whole class has come.")

    def _mark(self, pupil: str, status: str, note: str) -> None:
        self._call("attendance/mark", room=ROOM, person=pupil, status=status, note=note)

    def _call(self, verb: str, **arguments: object) -> None:
        self._client.call(verb, arguments, _RESPONSE_TIMEOUT_SECONDS)

    def _wait_for_event(self, event_type: str, pupil: str) -> None:
        while message := self._client.receive(_RESPONSE_TIMEOUT_SECONDS):
            event = json_object(message.payload)
            if event.get("type") == event_type and event.get("person") == pupil:
                return
        raise TapgateError(f"The simulated reader {ROOM_READER} did not see a card.")
