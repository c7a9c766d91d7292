"""One door: its lock, its contact and its alarms. It has no thread, and its owner serialises calls.

Times are on the monotonic clock, so that no step of the wall clock lengthens an unlock.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any, Protocol

from tapgate.access.open_hours import OpenHours, Opening
from tapgate.access.settings import DoorSettings
from tapgate.events.enums import DoorMode, UnlockCause
from tapgate.events.event import PendingEvent

_START_SECONDS = 3
"""An output that is not there yet so soon after the start is no problem."""


class Output(Protocol):
    """What works the lock. It starts locked, and none of this waits."""

    @property
    def problem(self) -> str | None:
        """Why it cannot be switched now."""

    def set(self, unlocked: bool) -> None:
        """It keeps to this, and puts it right after an outage."""


@dataclass(frozen=True, slots=True)
class DoorState:
    locked: bool
    open: bool | None
    mode: DoorMode
    """The mode in force: `lockdown` under the bridge's lockdown, and otherwise `own_mode`."""
    forced: bool
    held_open: bool
    tampered: bool | None
    problem: str | None
    message: str | None
    own_mode: DoorMode = DoorMode.NORMAL
    bridge_lockdown: bool = False


class Door:
    def __init__(
        self,
        settings: DoorSettings,
        output: Output | None,
        tell: Callable[[PendingEvent], None],
        *,
        bridge_lockdown: bool = False,
    ) -> None:
        self.settings = settings
        self.output = output
        self.own_mode = DoorMode.NORMAL
        self._bridge_lockdown = bridge_lockdown
        self._has_suspended_toggle = False
        """Whether a card had toggled it open when the bridge's lockdown began."""
        self.is_locked = True
        self.is_open: bool | None = None
        self._tell = tell
        self._ready_by = time.monotonic() + _START_SECONDS
        self._unlocked_until: float | None = None
        self._unlocked_by: Mapping[str, object] = {"by": None}
        self._is_forced = self._is_held = self._has_stopped = False
        self._is_tampered: bool | None = None
        self._held_at = inf
        self._has_opened = False
        """Since it was last unlocked."""
        self._hours = OpenHours(settings.first_card)

    @property
    def mode(self) -> DoorMode:
        return DoorMode.LOCKDOWN if self._bridge_lockdown else self.own_mode

    @property
    def due(self) -> float:
        return min(self._unlocked_until or inf, self._held_at)

    @property
    def is_secure(self) -> bool:
        """Locked, and if it has a contact, known to be shut."""
        return self.is_locked and (self.is_open is False or not self.settings.contact)

    @property
    def to_remember(self) -> dict[str, Any]:
        return {"mode": self.own_mode.value, "hours": self._hours.verdict}

    def configure(self, settings: DoorSettings, output: Output | None) -> None:
        """Its mode and any unlock go on, unless the output is another."""
        self.settings, self._hours.needs_first_card = settings, settings.first_card
        if output is not self.output or not settings.toggle:
            self._has_suspended_toggle = False
        if self._unlocked_until == inf and not settings.toggle:
            self._end_unlock(UnlockCause.STOP)
        if output is not self.output:
            self._end_unlock(UnlockCause.STOP)
            if self.output:
                self.output.set(False)
            self.output, self._ready_by = output, time.monotonic() + _START_SECONDS
            if output and not self.is_locked:
                output.set(True)
        if not settings.contact:
            self._is_forced = self._is_held = False

    def restore(self, remembered: dict[str, Any]) -> None:
        self.own_mode = DoorMode(remembered["mode"])
        self._hours.verdict = remembered["hours"] and tuple(remembered["hours"])
        self._settle(UnlockCause.MODE)

    def state(self, problem: str | None, message: str | None) -> DoorState:
        if self.output and (fault := self.output.problem) and time.monotonic() > self._ready_by:
            problem, message = "output", fault
        return DoorState(
            locked=self.is_locked,
            open=self.is_open,
            mode=self.mode,
            forced=self._is_forced,
            held_open=self._is_held,
            tampered=self._is_tampered,
            problem=problem,
            message=message,
            own_mode=self.own_mode,
            bridge_lockdown=self._bridge_lockdown,
        )

    def admit(self, who: Mapping[str, object], *, is_late: bool) -> None:
        """A card has been granted. `who` is what to say of its holder if the door stays open."""
        if is_late or self.mode is DoorMode.LOCKDOWN:
            # Whoever works a lock from the events has heard of the grant.
            if self.is_locked:
                self._announce("door_locked", by=UnlockCause.FAULT if is_late else UnlockCause.MODE)
            return
        self._hours.begin()
        self._settle(UnlockCause.SCHEDULE)
        toggles = self.settings.toggle and not self._stands_open()
        if toggles and self._unlocked_until == inf:
            self._end_unlock(UnlockCause.CARD)
        else:
            self.unlock(UnlockCause.CARD, inf if toggles else None)
            self._unlocked_by = {"by": UnlockCause.CARD, **who}

    def unlock(self, by: UnlockCause, seconds: float | None = None) -> None:
        """One that cannot begin now is not made up for later."""
        if self._has_stopped or (self.output and self.output.problem):
            return
        seconds = seconds or self.settings.unlock_seconds
        self._unlocked_until = max(self._unlocked_until or 0, time.monotonic() + seconds)
        self._unlocked_by, self.is_locked, self._held_at = {"by": by}, False, inf
        self._has_opened = False
        if self.output:
            self.output.set(True)
        # For a card, `access_granted` has said it.
        if by is not UnlockCause.CARD:
            self._announce("door_unlocked", by=by, seconds=seconds)

    def lock(self) -> None:
        """Also ends the mode `open`, and any open hours that are under way."""
        self._hours.end()
        self._has_suspended_toggle = False
        if self.own_mode is DoorMode.OPEN:
            self._change_mode(DoorMode.NORMAL, self._bridge_lockdown)
        self._lock_for_sure(UnlockCause.REQUEST)

    def set_mode(self, mode: DoorMode) -> None:
        """Set the door's own mode. `normal` and `open` also take it out of a bridge's lockdown."""
        self._has_suspended_toggle = False
        if mode is DoorMode.LOCKDOWN:
            self._change_mode(mode, self._bridge_lockdown)
            self._lock_for_sure(UnlockCause.MODE)
            return
        # The end of a lockdown must not unlock a door that someone had locked in its open hours.
        if mode is DoorMode.NORMAL and self.mode is not DoorMode.LOCKDOWN:
            self._hours.resume()
        self._change_mode(mode, bridge_lockdown=False)
        self._settle(UnlockCause.MODE)

    def begin_bridge_lockdown(self) -> None:
        """Lock now. The door's own mode, its open hours and a toggle are kept for afterwards."""
        if self._unlocked_until == inf:
            self._has_suspended_toggle = True
        self._change_mode(self.own_mode, bridge_lockdown=True)
        self._lock_for_sure(UnlockCause.MODE)

    def forget_suspended_toggle(self) -> None:
        """Do not toggle the door open again when the bridge's lockdown ends."""
        self._has_suspended_toggle = False

    def end_bridge_lockdown(self) -> None:
        if self._has_suspended_toggle and not (self.output and self.output.problem):
            self._unlocked_until = inf
        self._has_suspended_toggle = False
        self._change_mode(self.own_mode, bridge_lockdown=False)
        self._settle(UnlockCause.MODE)

    def stop(self) -> None:
        self._has_stopped = True
        self._end_unlock(UnlockCause.STOP)

    def pass_time(self) -> None:
        now = time.monotonic()
        if self._unlocked_until and self._unlocked_until <= now:
            self._end_unlock(UnlockCause.TIMEOUT)
        elif self._unlocked_until and self.output and self.output.problem:
            self._end_unlock(UnlockCause.FAULT)
        if self._held_at <= now:
            self._is_held, self._held_at = True, inf
            self._announce("door_held_open", **self._unlocked_by)

    def follow_hours(self, opening: Opening | None, now: str | None) -> None:
        self._hours.follow(opening, now)
        if self._hours.are_open:  # Open hours end a toggle, also during a lockdown.
            self._has_suspended_toggle = False
        self._settle(UnlockCause.SCHEDULE)

    def sense_contact(self, is_open: bool | None) -> None:
        """None is unknown. Nobody has seen how a door came to be open that is found so."""
        was_open, self.is_open = self.is_open, is_open
        if is_open == was_open:
            return
        self._start_holding()
        if is_open is False:
            self._is_forced = self._is_held = False
        if was_open is None or is_open is None:
            return
        self._announce("door_opened" if is_open else "door_closed")
        if is_open and self.is_locked:
            self._unlocked_by = {"by": None}
            if self.settings.report_forced:
                self._is_forced = True
                self._announce("door_forced", by=None)
        elif is_open:
            self._has_opened = True
        # Not for whoever was granted while it was swinging shut behind someone else.
        elif self._has_opened and self._unlocked_until not in (None, inf):
            self._end_unlock(UnlockCause.CLOSING)

    def sense_tamper(self, is_tampered: bool | None) -> None:
        if is_tampered and not self._is_tampered:
            self._announce("door_tampered")
        self._is_tampered = is_tampered

    def ring(self) -> None:
        self._announce("door_bell")

    def _change_mode(self, own_mode: DoorMode, bridge_lockdown: bool) -> None:
        before = (self.mode, self.own_mode)
        self.own_mode = own_mode
        self._bridge_lockdown = bridge_lockdown
        if (self.mode, self.own_mode) != before:
            self._announce("door_mode_changed", mode=self.mode, own_mode=self.own_mode)

    def _lock_for_sure(self, by: UnlockCause) -> None:
        """A relay on the network may have missed the last command."""
        if self.is_locked and self.output:
            self.output.set(False)
        self._end_unlock(by)

    def _end_unlock(self, by: UnlockCause) -> None:
        self._unlocked_until = None
        self._settle(by)

    def _stands_open(self) -> bool:
        return self.mode is DoorMode.OPEN or (self.mode is DoorMode.NORMAL and self._hours.are_open)

    def _settle(self, by: UnlockCause) -> None:
        if self._unlocked_until == inf and self._stands_open():
            self._unlocked_until = None  # Nobody would see that it is still toggled.
        is_locked = self._has_stopped or not (self._unlocked_until or self._stands_open())
        if is_locked == self.is_locked:
            return
        self.is_locked = is_locked
        if self.output:
            self.output.set(not is_locked)
        self._start_holding()
        if is_locked:
            self._announce("door_locked", by=by)
        else:
            self._unlocked_by = {"by": by}
            self._announce("door_unlocked", by=by, seconds=None)

    def _start_holding(self) -> None:
        """A door is held open only for as long as it should be locked."""
        counts = self.is_open and self.is_locked and not self._is_held
        seconds = self.settings.held_open_seconds
        self._held_at = time.monotonic() + seconds if counts and seconds else inf

    def _announce(self, kind: str, **fields: object) -> None:
        self._tell(PendingEvent(kind, self.settings.id, {"door": self.settings.id, **fields}))
