"""Prints the states of doors."""

from collections.abc import Mapping
from typing import Any

from tapgate.cli.terminal import print_table, printable


def print_doors(states: Mapping[str, Mapping[str, Any]]) -> None:
    """Print a table of doors' states, and below it any remarks on them."""
    rows = [_door_row(door, state) for door, state in states.items()]
    print_table(["Door", "Lock", "Contact", "Mode", "Alarms"], rows)
    for door, state in states.items():
        if state.get("message"):
            print(printable(f"{door}: {state['message']}"))
        if state.get("bridge_lockdown") and state["own_mode"] != "normal":
            print(f"{door}: its mode after the lockdown is {state['own_mode']}.")
        if state.get("saved") is False:
            print(f"{door}: this is not on the disk yet, so a restart now would undo it.")


def _door_row(door: str, state: Mapping[str, Any]) -> list[object]:
    lock_state = "locked" if state.get("locked") else "unlocked"
    contact = "-"
    if state.get("open") is not None:
        contact = "open" if state["open"] else "closed"
    alarms = [name for name in ("forced", "held_open", "tampered") if state.get(name)]
    return [door, lock_state, contact, state.get("mode"), ", ".join(alarms) or "-"]
