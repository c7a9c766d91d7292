"""All the doors of a bridge: their lockdown, their stored modes, and the threads that time them.

One mutex guards every door. Nothing that might wait for the disk or the broker happens while it is
held: events and states go to `DoorEventQueue`, and stored state to `WriteBehindState`. So a stalled
disk keeps no door unlocked.

Two background loops run here. "doors" ends unlocks and raises alarms on time. "hours" applies the
open hours, and is apart from the first because it reads holidays from the disk.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf

from tapgate.access.clock_guard import DOUBT_MESSAGE, ClockGuard
from tapgate.access.door import Door, DoorState, Output
from tapgate.access.door_event_queue import DoorEventQueue
from tapgate.access.open_hours import current_opening
from tapgate.access.people import Person
from tapgate.access.roster import Roster
from tapgate.access.settings import DoorSettings
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import Code, RequestError, configured
from tapgate.events.catalogue import LOCKDOWN_CHANGED
from tapgate.events.enums import DoorMode, UnlockCause
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.store.lockdown_file import Lockdown, LockdownStore, SiteCommand
from tapgate.store.roster.door_notes import DOOR_NOTE_PREFIX, without_unlocks

_TICK_SECONDS = 0.5
_STOP_TIMEOUT_SECONDS = 1.0


class Doors:
    """Operates the doors by their ids. Any thread may call."""

    def __init__(
        self,
        roster: Roster,
        stored_state: WriteBehindState,
        clock: ClockGuard,
        event_queue: DoorEventQueue,
        lockdown: LockdownStore,
    ) -> None:
        self._roster = roster
        self._stored_state = stored_state
        self._clock = clock
        self._event_queue = event_queue
        self._lockdown = lockdown
        self._doors: dict[str, Door] = {}
        """Replaced and never changed, so that it can be read without the mutex."""
        self._lockdown_arrived_at = -inf
        self._last_published: dict[str, DoorState] = {}
        self._last_stored: dict[str, dict[str, object]] = {}
        self._unrestored: set[str] = set()
        """Doors whose stored state has not been read yet."""
        self._ignore_stored_unlocks: set[str] = set()
        """Doors whose stored state may not unlock them: they are new, or have been locked since."""
        self._has_reset_removed_doors = False
        self._shared_problem: tuple[str | None, str | None] = (None, None)
        """A problem of the clock or the roster, which every door shows, and its message."""
        self._is_running = False
        self._is_stopping = False
        self._lock = threading.RLock()
        self._timer_loop = BackgroundLoop("doors", self._run_timers)
        self._hours_loop = BackgroundLoop(
            "hours", self._follow_open_hours, grace_seconds=DISK_GRACE_SECONDS
        )
        self.heartbeats = [self._timer_loop.heartbeat, self._hours_loop.heartbeat]

    # Configuring, starting and stopping

    def release_changed_outputs(self, settings: Sequence[DoorSettings]) -> None:
        """Lock and drop the outputs that these settings do not keep, so that they can be closed."""
        new_outputs = {each.id: each.output for each in settings}
        for name, door in self._doors.items():
            if door.settings.output != new_outputs.get(name):
                with self._changing(name):
                    door.configure(door.settings, None)

    def configure(self, settings: Sequence[DoorSettings], outputs: Mapping[str, Output]) -> None:
        """Add, update and remove doors. `outputs` is keyed by door id."""
        with self._lock:
            doors = {}
            for each in settings:
                doors[each.id] = self._doors.get(each.id) or self._new_door(each, outputs)
            for name in self._doors.keys() - doors.keys():
                self._doors[name].stop()
                self._last_published.pop(name, None)
                self._unrestored.discard(name)
            self._doors = doors
            self._has_reset_removed_doors = False
            self._forget_release_of_removed_doors()
            for each in settings:
                doors[each.id].configure(each, outputs.get(each.id))
        if self._is_running:
            self.start()

    def start(self) -> None:
        """Restore the doors, and start the loops once there is a door. It may be called again."""
        self._is_running = True
        with contextlib.suppress(RequestError):  # `restore` tries again.
            self._reset_removed_doors()
        if self._doors:
            self._follow_open_hours()
            self._timer_loop.start()
            self._hours_loop.start()

    def stop(self) -> None:
        """Lock every door, and refuse to unlock any from now on."""
        self._is_stopping = True
        self._for_each(Door.stop)
        self._timer_loop.stop(_STOP_TIMEOUT_SECONDS)
        self._hours_loop.stop(_STOP_TIMEOUT_SECONDS)

    def restore(self) -> None:
        """Load the stored state of the clock and of each door, unless it has been loaded.

        The roster may be unreadable at the start, so this is called before every decision. Raises
        `roster_unavailable`.
        """
        self._clock.restore()
        self._reset_removed_doors()
        for name in list(self._unrestored):
            stored = self._stored_state.get(DOOR_NOTE_PREFIX + name)
            with self._changing(name) as door:
                if stored and name in self._unrestored:
                    self._last_stored[name] = stored
                    if name in self._ignore_stored_unlocks:
                        stored = without_unlocks(stored)
                    door.restore(stored)
                self._unrestored.discard(name)

    def _new_door(self, settings: DoorSettings, outputs: Mapping[str, Output]) -> Door:
        name = settings.id
        is_covered = self._lockdown.current.covers(name)
        door = Door(settings, outputs.get(name), self._event_queue.emit, bridge_lockdown=is_covered)
        self._last_stored[name] = door.persistent_state
        self._unrestored.add(name)
        if self._is_running:
            self._ignore_stored_unlocks.add(name)
        return door

    def _forget_release_of_removed_doors(self) -> None:
        """Make the lockdown cover a door that is added later under a removed door's id."""
        lockdown = self._lockdown.current
        released = lockdown.released_doors.intersection(self._doors)
        self._lockdown.set(replace(lockdown, released_doors=released))

    def _reset_removed_doors(self) -> None:
        """Make sure that nothing stored unlocks a later door with the id of a removed one."""
        if self._has_reset_removed_doors:
            return
        for note in self._stored_state.note_names(DOOR_NOTE_PREFIX):
            stored = self._stored_state.get(note)
            with self._lock:
                if note.removeprefix(DOOR_NOTE_PREFIX) not in self._doors:
                    self._stored_state.set(note, without_unlocks(stored))
        self._has_reset_removed_doors = True

    # Questions

    def settings(self, name: str) -> DoorSettings:
        """Raises `not_found` for an id that is not in the config."""
        return configured("door", name, self._doors).settings

    def mode(self, name: str) -> DoorMode:
        return self._doors[name].mode

    def has_output_problem(self, name: str) -> bool:
        return self._doors[name].has_output_problem

    def with_unreachable_output(self) -> list[str]:
        with self._lock:
            return [name for name, state in self._states().items() if state.problem == "output"]

    def blocking_door(self, name: str) -> str | None:
        """A door that is interlocked with this one, and is not known to be shut and locked."""
        doors = self._doors
        for other in doors[name].settings.interlock:
            if other in doors and not doors[other].is_secure:
                return other
        return None

    # Cards, inputs and requests

    def admit(self, name: str, holder: Person | None, *, is_late: bool) -> None:
        """Act on a granted card. See `Door.admit`."""
        with self._changing(name) as door:
            door.admit(holder, is_late=is_late)

    def sense(self, name: str, input_name: str, is_active: bool | None) -> None:
        """Take the state of a door's contact or button. None means that it is no longer known."""
        # In a reload, an input exists a moment before its door does, and a moment after.
        with contextlib.suppress(RequestError), self._changing(name) as door:
            if self._is_stopping:
                return
            if input_name == "contact":
                door.sense_contact(is_active)
            elif input_name == "tamper":
                door.sense_tamper(is_active)
            elif input_name == "bell" and is_active:
                door.ring()
            elif input_name == "exit_button" and is_active:
                door.unlock(UnlockCause.BUTTON)

    def unlock(self, name: str, seconds: float | None) -> DoorState:
        """Unlock on request, or raise a RequestError that says why the door may not be unlocked."""
        with self._changing(name) as door:
            self._require_running()
            if self._lockdown.current.covers(name):
                message = f"{name} is in the lockdown of all doors. End that first."
                raise RequestError(Code.LOCKDOWN, message)
            if name in self._unrestored:
                message = f"The mode of {name} cannot be read, and may be lockdown. Set it first."
                raise RequestError(Code.ROSTER_UNAVAILABLE, message)
            if door.mode is DoorMode.LOCKDOWN:
                raise RequestError(Code.LOCKDOWN, f"{name} is in lockdown. Change its mode first.")
            if other := self.blocking_door(name):
                message = f"{name} is interlocked with {other}, which may be open."
                raise RequestError(Code.BUSY, message)
            if door.output and (problem := door.output.problem):
                raise RequestError(Code.OUTPUT_UNAVAILABLE, f"{name}: {problem}")
            door.unlock(UnlockCause.REQUEST, seconds)
            return self._state_of(door)

    def lock(self, name: str) -> DoorState:
        with self._changing(name) as door:
            door.lock()
            self._ignore_stored_unlocks.add(name)
            return self._state_of(door)

    def set_mode(self, name: str, mode: DoorMode, arrived_at: float) -> DoorState:
        """`arrived_at` is when the request reached the bridge, on the monotonic clock."""
        with self._changing(name) as door:
            if mode is not DoorMode.LOCKDOWN:
                self._require_running()
                self._require_no_later_lockdown(arrived_at)
                self._release_from_lockdown(name)
            door.set_mode(mode)
            if name in self._unrestored:
                # The stored state could not be read, and is out of date now. It gets overwritten.
                self._unrestored.discard(name)
                self._last_stored[name] = {}
            return self._state_of(door)

    def _require_running(self) -> None:
        if self._is_stopping:
            raise RequestError(Code.BUSY, "The bridge is stopping.")

    # The lockdown of all doors

    def begin_lockdown(self, arrived_at: float) -> dict[str, DoorState]:
        """Put all doors in lockdown, also any that had been taken out of it."""
        with self._lock:
            self._lock_down(self._lockdown.current.begun(), arrived_at)
            return self._states()

    def end_lockdown(self, arrived_at: float) -> dict[str, DoorState]:
        """Put each door back to its own state, even if the lockdown is the site's."""
        with self._lock:
            self._require_running()
            self._require_no_later_lockdown(arrived_at)
            self._lift_lockdown(self._lockdown.current.ended())
            return self._states()

    def follow_site_command(self, command: SiteCommand, arrived_at: float) -> None:
        """Begin or end the site's lockdown here. A lockdown of the bridge's own stays."""
        with self._lock:
            lockdown = self._lockdown.current.after(command)
            if command.is_on:
                self._lock_down(lockdown, arrived_at)
                return
            self._require_running()
            self._require_no_later_lockdown(arrived_at)
            if self._lockdown.current.is_only_from_site:
                self._lift_lockdown(lockdown)
            else:
                self._change_lockdown(lockdown)

    def forget_site_command(self) -> None:
        """Make any lockdown the bridge's own, because the bridge is in no site."""
        with self._lock:
            self._change_lockdown(self._lockdown.current.without_site())

    def _lock_down(self, lockdown: Lockdown, arrived_at: float) -> None:
        self._lockdown_arrived_at = max(self._lockdown_arrived_at, arrived_at)
        self._change_lockdown(lockdown)
        self._for_each(Door.begin_bridge_lockdown)

    def _lift_lockdown(self, lockdown: Lockdown) -> None:
        self._change_lockdown(lockdown)
        # A toggle obeys the interlock, and the other door may have been opened meanwhile.
        for name, door in self._doors.items():
            if self.blocking_door(name):
                door.forget_suspended_toggle()
        self._for_each(Door.end_bridge_lockdown)

    def _release_from_lockdown(self, name: str) -> None:
        """Take one door out of the bridge's lockdown, which ends with the last door."""
        lockdown = self._lockdown.current
        if not lockdown.is_on:
            return
        released = lockdown.released_doors | {name}
        if released.issuperset(self._doors):
            self._change_lockdown(lockdown.ended())
        else:
            self._change_lockdown(replace(lockdown, released_doors=released))

    def _require_no_later_lockdown(self, arrived_at: float) -> None:
        """A lockdown overtakes the requests that are queued, and those must not undo it."""
        if arrived_at < self._lockdown_arrived_at:
            raise RequestError(Code.LOCKDOWN, "A lockdown has come since this request was sent.")

    def _change_lockdown(self, lockdown: Lockdown) -> None:
        was_on = self._lockdown.current.is_on
        self._lockdown.set(lockdown)
        if lockdown.is_on != was_on:
            event = LOCKDOWN_CHANGED.new("bridge", {"on": lockdown.is_on})
            self._event_queue.emit(event)

    # Changing a door

    def _state_of(self, door: Door) -> DoorState:
        return door.state(*self._shared_problem)

    def _states(self) -> dict[str, DoorState]:
        return {name: self._state_of(door) for name, door in self._doors.items()}

    @contextlib.contextmanager
    def _changing(self, name: str) -> Iterator[Door]:
        """Give a door under the mutex. Afterwards, publish and store whatever has changed."""
        with self._lock:
            door = configured("door", name, self._doors)
            old_deadline = door.next_deadline
            yield door
            state = self._state_of(door)
            if state != self._last_published.get(name):
                self._last_published[name] = state
                self._event_queue.publish_state(name, state)
            persistent_state = door.persistent_state
            if persistent_state != self._last_stored[name]:
                self._last_stored[name] = persistent_state
                self._stored_state.set(DOOR_NOTE_PREFIX + name, persistent_state)
            if door.next_deadline < old_deadline:
                self._timer_loop.wake()

    def _for_each(self, action: Callable[[Door], None]) -> None:
        with self._lock:
            for name in self._doors:
                with self._changing(name) as door:
                    action(door)

    # The steps of the two loops. Each returns the seconds until it should run again.

    def _run_timers(self) -> float:
        self._for_each(Door.pass_time)
        deadline = min((door.next_deadline for door in self._doors.values()), default=inf)
        return min(deadline - time.monotonic(), _TICK_SECONDS)

    def _follow_open_hours(self) -> float:
        """Apply the open hours. None apply while the clock or the holidays are not known."""
        try:
            self.restore()
            now = self._clock.now()
            holidays = self._roster.holidays()
        except RequestError as error:
            self._suspend_open_hours("roster", str(error))
            return _TICK_SECONDS
        if not now.is_reliable:
            self._suspend_open_hours("clock", DOUBT_MESSAGE)
            return _TICK_SECONDS

        def follow_hours(door: Door) -> None:
            opening = current_opening(door.settings.open_hours, now, holidays)
            door.follow_hours(opening, now.wall.isoformat())

        self._shared_problem = (None, None)
        self._for_each(follow_hours)
        return _TICK_SECONDS

    def _suspend_open_hours(self, problem: str, message: str) -> None:
        self._shared_problem = (problem, message)
        self._for_each(lambda door: door.follow_hours(None, None))
