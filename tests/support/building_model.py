"""A model of what the manual says about doors, lockdowns, lost cards and restores.

`test_mixed_operations.py` applies the same operations to this model and to a real bridge, and
compares the two. The model shares no code with the bridge. Time stands still in it: open hours are
always under way, and an unlock lasts until something ends it.
"""

from dataclasses import dataclass, field


@dataclass
class DoorModel:
    """One door. While the bridge's lockdown covers the door, it overrides `own_mode`."""

    has_open_hours: bool = False
    is_configured: bool = True
    own_mode: str = "normal"
    is_in_bridge_lockdown: bool = False
    is_locked_by_hand: bool = False
    has_running_unlock: bool = False

    @property
    def mode(self):
        return "lockdown" if self.is_in_bridge_lockdown else self.own_mode

    @property
    def is_unlocked(self):
        if not self.is_configured or self.mode == "lockdown":
            return False
        is_in_open_hours = self.has_open_hours and not self.is_locked_by_hand
        return self.has_running_unlock or self.mode == "open" or is_in_open_hours

    def end_unlocks(self):
        self.has_running_unlock = False
        if self.own_mode == "open":
            self.own_mode = "normal"


@dataclass
class CardholderModel:
    """A person with one card, who may open every door."""

    has_lost_card: bool = False
    is_enabled: bool = True

    @property
    def refusal(self):
        """Why their card neither opens nor pays, or None."""
        if self.has_lost_card:
            return "lost_card"
        return None if self.is_enabled else "disabled"


@dataclass
class BuildingModel:
    """All doors and cardholders, by their ids. Each method is one operation on a bridge."""

    doors: dict[str, DoorModel]
    holders: dict[str, CardholderModel] = field(default_factory=dict)
    is_in_lockdown: bool = False

    def tap(self, door, person):
        """Returns the reason of the decision."""
        if self.doors[door].mode == "lockdown":
            return "lockdown"
        refusal = self.holders[person].refusal
        if refusal:
            return refusal
        self.doors[door].has_running_unlock = True
        return "allowed"

    def lock(self, name):
        self.doors[name].end_unlocks()
        self.doors[name].is_locked_by_hand = True

    def set_mode(self, name, mode):
        door = self.doors[name]
        if mode == "lockdown":
            door.has_running_unlock = False
        else:
            # Setting `normal` resumes the open hours, unless it ends a lockdown.
            if mode == "normal" and door.mode != "lockdown":
                door.is_locked_by_hand = False
            # The door leaves the bridge's lockdown, which ends when its last door has left.
            door.is_in_bridge_lockdown = False
            configured = [each for each in self.doors.values() if each.is_configured]
            if not any(each.is_in_bridge_lockdown for each in configured):
                self.set_lockdown(False)
        door.own_mode = mode

    def set_lockdown(self, is_on):
        self.is_in_lockdown = is_on
        for door in self.doors.values():
            door.is_in_bridge_lockdown = is_on
            if is_on:
                door.has_running_unlock = False

    def set_configured(self, name, is_configured):
        """Put a door into the config, or take it out."""
        door = self.doors[name]
        door.is_configured = is_configured
        if not is_configured:
            door.end_unlocks()
            door.is_in_bridge_lockdown = self.is_in_lockdown

    def restart(self):
        for door in self.doors.values():
            door.has_running_unlock = False

    def restore_roster(self, backup):
        """Restore a backup, which is a copy of the model from when the backup was made.

        A restore ends every unlock. It never ends a lockdown, or makes a lost card work again.
        """
        for name, door in self.doors.items():
            door.end_unlocks()
            if backup.doors[name].own_mode == "lockdown":
                door.own_mode = "lockdown"
        if backup.is_in_lockdown:
            self.set_lockdown(True)
        for person, holder in self.holders.items():
            holder.is_enabled = backup.holders[person].is_enabled
            holder.has_lost_card |= backup.holders[person].has_lost_card
