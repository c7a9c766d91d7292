"""All the doors of a bridge, and the thread that locks them again. Any thread may call.

Nothing that might wait for the disk or the broker happens while the doors' lock is held: events and
states go out through another thread, so a stalled disk keeps no door unlocked.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf

from tapgate.access.clock_guard import DOUBT, ClockGuard
from tapgate.access.decision import Moment
from tapgate.access.door import Door, DoorState, Output
from tapgate.access.door_event_queue import DoorEventQueue
from tapgate.access.open_hours import Opening
from tapgate.access.people import instant
from tapgate.access.roster import Roster
from tapgate.access.schedule import Holiday, opening
from tapgate.access.settings import DoorSettings
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import Code, RequestError, configured
from tapgate.events.enums import DoorMode, UnlockCause
from tapgate.events.event import PendingEvent
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.store.lockdown_file import Lockdown, LockdownStore
from tapgate.store.roster.door_notes import PREFIX, without_unlocks

_TICK_SECONDS = 0.5


class Doors:
    def __init__(
        self,
        roster: Roster,
        memory: WriteBehindState,
        clock: ClockGuard,
        herald: DoorEventQueue,
        lockdown: LockdownStore,
    ) -> None:
        self._doors: dict[str, Door] = {}
        """Replaced and never changed, so that it can be read without the lock."""
        self._roster = roster
        self._memory = memory
        self._clock = clock
        self._herald = herald
        self._lockdown = lockdown
        self._lockdown_arrived_at = -inf
        self._shown: dict[str, DoorState] = {}
        self._remembered: dict[str, dict[str, object]] = {}
        self._unrestored: set[str] = set()
        self._ignore_stored_unlocks: set[str] = set()
        """Doors whose stored state may not unlock them: they are new, or have been locked since."""
        self._has_reset_removed = False
        self._trouble: tuple[str | None, str | None] = (None, None)
        self._lock = threading.RLock()
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._threads = [
            threading.Thread(target=self._repeat, args=[work], name=name, daemon=True)
            for name, work in (("doors", self._keep_time), ("hours", self._keep_hours))
        ]
        self.pulse = ThreadHeartbeat(self._threads[0])
        self._is_running = False

    def let_go_of_wires(self, settings: Sequence[DoorSettings]) -> None:
        """Lock the outputs that these settings do not keep, so that they can be closed."""
        kept = {each.id: each.output for each in settings}
        for name, door in self._doors.items():
            if door.settings.output != kept.get(name):
                with self._using(name):
                    door.configure(door.settings, None)

    def configure(self, settings: Sequence[DoorSettings], outputs: Mapping[str, Output]) -> None:
        """`outputs` is by door."""
        with self._lock:
            doors = {
                each.id: self._doors.get(each.id) or self._new(each, outputs) for each in settings
            }
            for name in self._doors.keys() - doors.keys():
                self._doors[name].stop()
                self._shown.pop(name, None)
                self._unrestored.discard(name)
            self._doors = doors
            self._has_reset_removed = False
            self._forget_release_of_removed_doors()
            for each in settings:
                doors[each.id].configure(each, outputs.get(each.id))
        if self._is_running:
            self.start()

    def _new(self, settings: DoorSettings, outputs: Mapping[str, Output]) -> Door:
        name = settings.id
        is_covered = self._lockdown.current.covers(name)
        door = Door(settings, outputs.get(name), self._herald.emit, bridge_lockdown=is_covered)
        self._remembered[name] = door.to_remember
        self._unrestored.add(name)
        if self._is_running:
            self._ignore_stored_unlocks.add(name)
        return door

    def _forget_release_of_removed_doors(self) -> None:
        """A door that is added under the same id later is then covered by the lockdown."""
        lockdown = self._lockdown.current
        released = lockdown.released_doors.intersection(self._doors)
        self._lockdown.set(replace(lockdown, released_doors=released))

    def _reset_removed_doors(self) -> None:
        """Make sure that nothing stored unlocks a later door with the id of a removed one."""
        if self._has_reset_removed:
            return
        for note in self._memory.note_names(PREFIX):
            remembered = self._memory.get(note)
            with self._lock:
                if note.removeprefix(PREFIX) not in self._doors:
                    self._memory.set(note, without_unlocks(remembered))
        self._has_reset_removed = True

    def start(self) -> None:
        self._is_running = True
        with contextlib.suppress(RequestError):  # `restore` tries again.
            self._reset_removed_doors()
        if self._doors:
            self._look_at_calendar()
            for thread in (each for each in self._threads if not each.ident):
                thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._wake.set()
        self._for_each(Door.stop)
        for thread in (each for each in self._threads if each.ident):
            thread.join(1)

    def settings(self, name: str) -> DoorSettings:
        return configured("door", name, self._doors).settings

    def restore(self) -> None:
        """Take up the modes from before the start, once. Raises `roster_unavailable`."""
        self._clock.restore()
        self._reset_removed_doors()
        for name in list(self._unrestored):
            remembered = self._memory.get(PREFIX + name)
            with self._using(name) as door:
                if remembered and name in self._unrestored:
                    self._remembered[name] = remembered
                    if name in self._ignore_stored_unlocks:
                        remembered = without_unlocks(remembered)
                    door.restore(remembered)
                self._unrestored.discard(name)

    def mode(self, name: str) -> DoorMode:
        return self._doors[name].mode

    def in_the_way(self, name: str) -> str | None:
        """A door that is interlocked with this one, and is not known to be shut and locked."""
        doors = self._doors
        others = (other for other in doors[name].settings.interlock if other in doors)
        return next((other for other in others if not doors[other].is_secure), None)

    def admit(self, name: str, who: Mapping[str, object], *, is_late: bool) -> None:
        with self._using(name) as door:
            door.admit(who, is_late=is_late)

    def has_dead_output(self, name: str) -> bool:
        output = self._doors[name].output
        return bool(output and output.problem)

    def unlock(self, name: str, seconds: float | None) -> DoorState:
        with self._using(name) as door:
            self._require_running()
            if self._lockdown.current.covers(name):
                message = f"{name} is in the lockdown of all doors. End that first."
                raise RequestError(Code.LOCKDOWN, message)
            if name in self._unrestored:
                message = f"The mode of {name} cannot be read, and may be lockdown. Set it first."
                raise RequestError(Code.ROSTER_UNAVAILABLE, message)
            if door.mode is DoorMode.LOCKDOWN:
                raise RequestError(Code.LOCKDOWN, f"{name} is in lockdown. Change its mode first.")
            if other := self.in_the_way(name):
                raise RequestError(
                    Code.BUSY, f"{name} is interlocked with {other}, which may be open."
                )
            if door.output and (problem := door.output.problem):
                raise RequestError(Code.OUTPUT_UNAVAILABLE, f"{name}: {problem}")
            door.unlock(UnlockCause.REQUEST, seconds)
            return self._state_of(door)

    def lock(self, name: str) -> DoorState:
        with self._using(name) as door:
            door.lock()
            self._ignore_stored_unlocks.add(name)
            return self._state_of(door)

    def set_mode(self, name: str, mode: DoorMode, arrived_at: float) -> DoorState:
        """`arrived_at` is when the request reached the bridge, on the monotonic clock."""
        with self._using(name) as door:
            if mode is not DoorMode.LOCKDOWN:
                self._require_running()
                self._require_no_later_lockdown(arrived_at)
                self._release_from_lockdown(name)
            door.set_mode(mode)
            if name in self._unrestored:  # What could not be read is out of date now.
                self._unrestored.discard(name)
                self._remembered[name] = {}
            return self._state_of(door)

    def begin_lockdown(self, arrived_at: float) -> dict[str, DoorState]:
        """Put all doors in lockdown, also any that had been taken out of it."""
        with self._lock:
            self._lockdown_arrived_at = max(self._lockdown_arrived_at, arrived_at)
            self._change_lockdown(Lockdown(is_on=True))
            self._for_each(Door.begin_bridge_lockdown)
            return self._states()

    def end_lockdown(self, arrived_at: float) -> dict[str, DoorState]:
        """Put each door back to its own state."""
        with self._lock:
            self._require_running()
            self._require_no_later_lockdown(arrived_at)
            self._change_lockdown(Lockdown())
            # A toggle obeys the interlock, and the other door may have been opened meanwhile.
            for name in filter(self.in_the_way, self._doors):
                self._doors[name].forget_suspended_toggle()
            self._for_each(Door.end_bridge_lockdown)
            return self._states()

    def _release_from_lockdown(self, name: str) -> None:
        """Take one door out of the bridge's lockdown, which ends with the last door."""
        lockdown = self._lockdown.current
        if not lockdown.is_on:
            return
        released = lockdown.released_doors | {name}
        if released.issuperset(self._doors):
            self._change_lockdown(Lockdown())
        else:
            self._change_lockdown(replace(lockdown, released_doors=released))

    def sense(self, name: str, which: str, is_active: bool | None) -> None:
        """From the input `which`. None means that its state is no longer known."""
        # Its wires are made before it is, and may outlast it by a moment.
        with contextlib.suppress(RequestError), self._using(name) as door:
            if self._stopping.is_set():
                return
            if which == "contact":
                door.sense_contact(is_active)
            elif which == "tamper":
                door.sense_tamper(is_active)
            elif is_active and which == "bell":
                door.ring()
            elif is_active:
                door.unlock(UnlockCause.BUTTON)

    def _require_running(self) -> None:
        if self._stopping.is_set():
            raise RequestError(Code.BUSY, "The bridge is stopping.")

    def _require_no_later_lockdown(self, arrived_at: float) -> None:
        """A lockdown overtakes the requests that are queued, and those must not undo it."""
        if arrived_at < self._lockdown_arrived_at:
            raise RequestError(Code.LOCKDOWN, "A lockdown has come since this request was sent.")

    def _change_lockdown(self, lockdown: Lockdown) -> None:
        was_on = self._lockdown.current.is_on
        self._lockdown.set(lockdown)
        if lockdown.is_on != was_on:
            self._herald.emit(PendingEvent("lockdown_changed", "bridge", {"on": lockdown.is_on}))

    def _state_of(self, door: Door) -> DoorState:
        return door.state(*self._trouble)

    def _states(self) -> dict[str, DoorState]:
        return {name: self._state_of(door) for name, door in self._doors.items()}

    @contextlib.contextmanager
    def _using(self, name: str) -> Iterator[Door]:
        with self._lock:
            door = configured("door", name, self._doors)
            due = door.due
            yield door
            if (state := self._state_of(door)) != self._shown.get(name):
                self._shown[name] = state
                self._herald.show(name, state)
            if (remembered := door.to_remember) != self._remembered[name]:
                self._remembered[name] = remembered
                self._memory.set(PREFIX + name, remembered)
            if door.due < due:
                self._wake.set()

    def _for_each(self, action: Callable[[Door], None]) -> None:
        with self._lock:
            for name in self._doors:
                with self._using(name) as door:
                    action(door)

    def _repeat(self, work: Callable[[], None]) -> None:
        log = FaultLog("doors")
        while not self._stopping.is_set():
            try:
                work()
            except Exception as bug:  # Nobody watches this machine: report it and carry on.
                log.failed("internal error; please report it with the log.", bug=bug)
                self._stopping.wait(_TICK_SECONDS)

    def _keep_time(self) -> None:
        self._wake.clear()
        self._for_each(Door.pass_time)
        self.pulse.beat()
        due = min((door.due for door in self._doors.values()), default=inf)
        self._wake.wait(min(due - time.monotonic(), _TICK_SECONDS))

    def _keep_hours(self) -> None:
        """Apart from the timing of unlocks, because it reads the disk."""
        if not self._stopping.wait(_TICK_SECONDS):
            self._look_at_calendar()

    def _look_at_calendar(self) -> None:
        try:
            self.restore()
            now, holidays = self._clock.now(), self._roster.holidays()
            self._trouble = (None, None) if now.is_reliable else ("clock", DOUBT)
        except RequestError as error:
            now, holidays, self._trouble = None, (), ("roster", str(error))

        def follow(door: Door) -> None:
            if now and now.is_reliable:
                door.follow_hours(_opening(door.settings, now, holidays), now.wall.isoformat())
            else:
                door.follow_hours(None, None)

        self._for_each(follow)


def _opening(door: DoorSettings, now: Moment, holidays: Sequence[Holiday]) -> Opening | None:
    found = filter(None, (opening([window], now.wall, holidays) for window in door.open_hours))
    # Of several, the one that ends last, so that it is met while the others still hold.
    if not (hours := max(found, key=lambda each: each[1], default=None)):
        return None
    end = instant(hours[1], now.zone)
    return Opening(hours[0].isoformat(), hours[1].isoformat(), end - now.seconds)
