"""The state machine of one door: its lock, its mode, its contact and its alarms.

A door is unlocked for one of three reasons: a timed unlock (by a card, a button or a request), a
toggle (an unlock without an end, which the next card ends), or because it stands open (in the mode
`open`, or during its open hours). Each change ends in `_update_lock`, which works out from these
whether the door should be locked, and switches the output.

Times are on the monotonic clock, so that no step of the wall clock lengthens an unlock.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any, Protocol

from tapgate.access.open_hours import OpenHours, Opening, Override
from tapgate.access.people import Person
from tapgate.access.settings import DoorSettings
from tapgate.events import catalogue
from tapgate.events.enums import DoorMode, UnlockCause
from tapgate.events.event import PendingEvent

_OUTPUT_STARTUP_SECONDS = 3
"""For how long a new output may be unavailable before the door's state shows a problem."""


class Output(Protocol):
    """The relay that works a door's lock. It starts locked, and nothing here blocks."""

    @property
    def problem(self) -> str | None:
        """Why the output cannot be switched now, or None if it can."""

    def set(self, unlocked: bool) -> None:
        """Switch the relay. The output restores this level by itself after an outage."""


@dataclass(frozen=True, slots=True)
class DoorState:
    """A door's state as it is published. The field names are part of the MQTT interface."""

    locked: bool
    open: bool | None
    """None if the door has no contact, or its state is unknown. The same goes for `tampered`."""
    mode: DoorMode
    """The mode in force: `lockdown` under the bridge's lockdown, and otherwise `own_mode`."""
    forced: bool
    held_open: bool
    tampered: bool | None
    problem: str | None
    """What is failing: "output", "clock" or "roster". `message` explains it."""
    message: str | None
    own_mode: DoorMode = DoorMode.NORMAL
    bridge_lockdown: bool = False


class Door:
    """One door. It has no thread and no mutex: `Doors` makes all calls, one at a time."""

    def __init__(
        self,
        settings: DoorSettings,
        output: Output | None,
        emit: Callable[[PendingEvent], None],
        *,
        bridge_lockdown: bool = False,
    ) -> None:
        self.settings = settings
        self.output = output
        self.own_mode = DoorMode.NORMAL
        self.is_locked = True
        self.is_open: bool | None = None
        self._id = settings.id
        self._emit = emit
        self._hours = OpenHours(settings.first_card)
        self._bridge_lockdown = bridge_lockdown
        self._has_stopped = False
        self._output_ready_by = time.monotonic() + _OUTPUT_STARTUP_SECONDS
        self._unlocked_until: float | None = None
        """When the present unlock ends. Infinity for a toggle, and None if there is no unlock."""
        self._unlocked_by: catalogue.LastUnlock = {"by": None}
        """The fields that a `door_held_open` event would carry about the latest unlock."""
        self._has_opened_since_unlock = False
        self._has_suspended_toggle = False
        """Whether a card had toggled the door open when the bridge's lockdown began."""
        self._is_forced = False
        self._is_held_open = False
        self._is_tampered: bool | None = None
        self._held_open_alarm_at = inf

    @property
    def mode(self) -> DoorMode:
        return DoorMode.LOCKDOWN if self._bridge_lockdown else self.own_mode

    @property
    def next_deadline(self) -> float:
        """When `pass_time` next has something to do."""
        return min(self._unlocked_until or inf, self._held_open_alarm_at)

    @property
    def is_secure(self) -> bool:
        """Whether the door is locked and, if it has a contact, known to be shut."""
        return self.is_locked and (self.is_open is False or not self.settings.contact)

    @property
    def has_output_problem(self) -> bool:
        return bool(self.output and self.output.problem)

    @property
    def persistent_state(self) -> dict[str, Any]:
        """What must survive a restart, in its stored form. `restore` takes it back."""
        return {"mode": self.own_mode.value, "hours": self._hours.override}

    def configure(self, settings: DoorSettings, output: Output | None) -> None:
        """Apply new settings. The mode is kept, and so is an unlock unless the output changes."""
        self.settings = settings
        self._hours.configure(settings.first_card)
        if output is not self.output or not settings.toggle:
            self._has_suspended_toggle = False
        if self._is_toggled_open and not settings.toggle:
            self._end_unlock(UnlockCause.STOP)
        if output is not self.output:
            self._replace_output(output)
        if not settings.contact:
            self._clear_contact_alarms()

    def restore(self, stored: dict[str, Any]) -> None:
        self.own_mode = DoorMode(stored["mode"])
        self._hours.restore(Override(*stored["hours"]) if stored["hours"] else None)
        self._update_lock(UnlockCause.MODE)

    def state(self, problem: str | None, message: str | None) -> DoorState:
        """`problem` is one that all doors have. A problem of this door's output takes its place."""
        output_problem = self.output.problem if self.output else None
        if output_problem and time.monotonic() > self._output_ready_by:
            problem = "output"
            message = output_problem
        return DoorState(
            locked=self.is_locked,
            open=self.is_open,
            mode=self.mode,
            forced=self._is_forced,
            held_open=self._is_held_open,
            tampered=self._is_tampered,
            problem=problem,
            message=message,
            own_mode=self.own_mode,
            bridge_lockdown=self._bridge_lockdown,
        )

    def admit(self, holder: Person | None, *, is_late: bool) -> None:
        """Act on a card that has been granted.

        The `holder` is named in the event that follows if the door is then held open. `is_late`
        means that the tap is too old by now to unlock.
        """
        if is_late or self.mode is DoorMode.LOCKDOWN:
            # `access_granted` is already out, and an automation may have unlocked the door for it.
            if self.is_locked:
                self._emit_locked(UnlockCause.FAULT if is_late else UnlockCause.MODE)
            return
        self._hours.card_granted()
        self._update_lock(UnlockCause.SCHEDULE)
        toggles = self.settings.toggle and not self._stands_open
        if toggles and self._is_toggled_open:
            self._end_unlock(UnlockCause.CARD)
        else:
            self.unlock(UnlockCause.CARD, inf if toggles else None)
            self._unlocked_by = {
                "by": UnlockCause.CARD,
                "person": holder.id if holder else None,
                "groups": holder.groups if holder else (),
            }

    def unlock(self, by: UnlockCause, seconds: float | None = None) -> None:
        """Unlock for so many seconds, or for the configured time. A longer unlock is not cut short.

        If the output is unavailable, nothing happens, now or later.
        """
        if self._has_stopped or self.has_output_problem:
            return
        seconds = seconds or self.settings.unlock_seconds
        self._unlocked_until = max(self._unlocked_until or 0, time.monotonic() + seconds)
        self._unlocked_by = {"by": by}
        self.is_locked = False
        self._held_open_alarm_at = inf
        self._has_opened_since_unlock = False
        if self.output:
            self.output.set(True)
        if by is not UnlockCause.CARD:  # For a card, `access_granted` has reported the unlock.
            self._emit_unlocked(by, seconds)

    def lock(self) -> None:
        """Lock now. This also ends the mode `open`, and any open hours that are under way."""
        self._hours.end_early()
        self._has_suspended_toggle = False
        if self.own_mode is DoorMode.OPEN:
            self._change_mode(DoorMode.NORMAL, self._bridge_lockdown)
        self._lock_and_resend(UnlockCause.REQUEST)

    def set_mode(self, mode: DoorMode) -> None:
        """Set the door's own mode. `normal` and `open` also take it out of a bridge's lockdown."""
        self._has_suspended_toggle = False
        if mode is DoorMode.LOCKDOWN:
            self._change_mode(mode, self._bridge_lockdown)
            self._lock_and_resend(UnlockCause.MODE)
            return
        # The end of a lockdown must not unlock a door that someone had locked in its open hours.
        if mode is DoorMode.NORMAL and self.mode is not DoorMode.LOCKDOWN:
            self._hours.resume()
        self._change_mode(mode, bridge_lockdown=False)
        self._update_lock(UnlockCause.MODE)

    def begin_bridge_lockdown(self) -> None:
        """Lock now. The door's own mode, its open hours and a toggle are kept for afterwards."""
        if self._is_toggled_open:
            self._has_suspended_toggle = True
        self._change_mode(self.own_mode, bridge_lockdown=True)
        self._lock_and_resend(UnlockCause.MODE)

    def forget_suspended_toggle(self) -> None:
        """Do not toggle the door open again when the bridge's lockdown ends."""
        self._has_suspended_toggle = False

    def end_bridge_lockdown(self) -> None:
        if self._has_suspended_toggle and not self.has_output_problem:
            self._unlocked_until = inf
        self._has_suspended_toggle = False
        self._change_mode(self.own_mode, bridge_lockdown=False)
        self._update_lock(UnlockCause.MODE)

    def stop(self) -> None:
        """Lock for good, whatever the mode. The mode itself is kept for the next start."""
        self._has_stopped = True
        self._end_unlock(UnlockCause.STOP)

    def pass_time(self) -> None:
        """End an unlock whose time is up or whose output has failed, and raise a due alarm."""
        now = time.monotonic()
        if self._unlocked_until and self._unlocked_until <= now:
            self._end_unlock(UnlockCause.TIMEOUT)
        elif self._unlocked_until and self.has_output_problem:
            self._end_unlock(UnlockCause.FAULT)
        if self._held_open_alarm_at <= now:
            self._is_held_open = True
            self._held_open_alarm_at = inf
            self._emit(
                catalogue.DOOR_HELD_OPEN.new(self._id, {"door": self._id, **self._unlocked_by})
            )

    def follow_hours(self, opening: Opening | None, now: str | None) -> None:
        """Lock or unlock as the open hours say. The arguments are those of `OpenHours.update`."""
        self._hours.update(opening, now)
        if self._hours.are_open:  # Open hours end a toggle, also during a lockdown.
            self._has_suspended_toggle = False
        self._update_lock(UnlockCause.SCHEDULE)

    def sense_contact(self, is_open: bool | None) -> None:
        """Take the state of the door's contact, which is None while it is unknown."""
        was_open = self.is_open
        if is_open == was_open:
            return
        self.is_open = is_open
        self._reset_held_open_timer()
        if is_open is False:
            self._clear_contact_alarms()
        # A door that is found open was not seen to open, so it is not reported as forced.
        if was_open is None or is_open is None:
            return
        if is_open:
            self._on_opened()
        else:
            self._on_closed()

    def sense_tamper(self, is_tampered: bool | None) -> None:
        if is_tampered and not self._is_tampered:
            self._emit(catalogue.DOOR_TAMPERED.new(self._id, {"door": self._id}))
        self._is_tampered = is_tampered

    def ring(self) -> None:
        self._emit(catalogue.DOOR_BELL.new(self._id, {"door": self._id}))

    @property
    def _is_toggled_open(self) -> bool:
        return self._unlocked_until == inf

    @property
    def _stands_open(self) -> bool:
        """Whether the mode or the open hours keep the door unlocked."""
        return self.mode is DoorMode.OPEN or (self.mode is DoorMode.NORMAL and self._hours.are_open)

    def _on_opened(self) -> None:
        self._emit(catalogue.DOOR_OPENED.new(self._id, {"door": self._id}))
        if not self.is_locked:
            self._has_opened_since_unlock = True
            return
        self._unlocked_by = {"by": None}
        if self.settings.report_forced:
            self._is_forced = True
            self._emit(catalogue.DOOR_FORCED.new(self._id, {"door": self._id, "by": None}))

    def _on_closed(self) -> None:
        """Lock behind whoever has passed.

        If the door has not opened since the unlock, it was swinging shut behind someone else, and
        the person who was granted has yet to pass.
        """
        self._emit(catalogue.DOOR_CLOSED.new(self._id, {"door": self._id}))
        has_timed_unlock = self._unlocked_until is not None and not self._is_toggled_open
        if has_timed_unlock and self._has_opened_since_unlock:
            self._end_unlock(UnlockCause.CLOSING)

    def _clear_contact_alarms(self) -> None:
        self._is_forced = False
        self._is_held_open = False

    def _replace_output(self, output: Output | None) -> None:
        self._end_unlock(UnlockCause.STOP)
        if self.output:
            self.output.set(False)
        self.output = output
        self._output_ready_by = time.monotonic() + _OUTPUT_STARTUP_SECONDS
        if output and not self.is_locked:  # The door stands open.
            output.set(True)

    def _change_mode(self, own_mode: DoorMode, bridge_lockdown: bool) -> None:
        before = (self.mode, self.own_mode)
        self.own_mode = own_mode
        self._bridge_lockdown = bridge_lockdown
        if (self.mode, self.own_mode) != before:
            self._emit(
                catalogue.DOOR_MODE_CHANGED.new(
                    self._id, {"door": self._id, "mode": self.mode, "own_mode": self.own_mode}
                )
            )

    def _lock_and_resend(self, by: UnlockCause) -> None:
        """Lock, and send the command even to a locked door: a network relay may have missed it."""
        if self.is_locked and self.output:
            self.output.set(False)
        self._end_unlock(by)

    def _end_unlock(self, by: UnlockCause) -> None:
        self._unlocked_until = None
        self._update_lock(by)

    def _update_lock(self, by: UnlockCause) -> None:
        """Work out whether the door should be locked, and if that has changed, switch it."""
        if self._is_toggled_open and self._stands_open:
            # Nobody could see the toggle now, and it would keep the door open past its hours.
            self._unlocked_until = None
        is_locked = self._has_stopped or not (self._unlocked_until or self._stands_open)
        if is_locked == self.is_locked:
            return
        self.is_locked = is_locked
        if self.output:
            self.output.set(not is_locked)
        self._reset_held_open_timer()
        if is_locked:
            self._emit_locked(by)
        else:
            self._unlocked_by = {"by": by}
            self._emit_unlocked(by, seconds=None)

    def _reset_held_open_timer(self) -> None:
        """Start or cancel the timer. It runs only while the door is open and should be locked."""
        seconds = self.settings.held_open_seconds
        if seconds and self.is_open and self.is_locked and not self._is_held_open:
            self._held_open_alarm_at = time.monotonic() + seconds
        else:
            self._held_open_alarm_at = inf

    def _emit_locked(self, by: UnlockCause) -> None:
        self._emit(catalogue.DOOR_LOCKED.new(self._id, {"door": self._id, "by": by}))

    def _emit_unlocked(self, by: UnlockCause, seconds: float | None) -> None:
        self._emit(
            catalogue.DOOR_UNLOCKED.new(self._id, {"door": self._id, "by": by, "seconds": seconds})
        )
