"""Names that several modules share."""

import logging
from typing import Final

DOMAIN: Final = "tapgate"
LOGGER: Final = logging.getLogger(__package__)

CONF_BRIDGE_ID: Final = "bridge_id"
CONF_BASE_TOPIC: Final = "base_topic"
CONF_SECRET: Final = "secret"
CONF_SCAN_TAGS: Final = "scan_tags"
DEFAULT_BASE_TOPIC: Final = "tapgate"

EVENT_LIVE: Final = "tapgate_event"
EVENT_MISSED: Final = "tapgate_missed_event"
EVENT_WALLET: Final = "tapgate_wallet_event"
EVENT_WALLET_MISSED: Final = "tapgate_missed_wallet_event"
EVENT_DOOR: Final = "tapgate_door_event"
EVENT_DOOR_MISSED: Final = "tapgate_missed_door_event"
EVENT_LOCKDOWN: Final = "tapgate_lockdown_event"
EVENT_LOCKDOWN_MISSED: Final = "tapgate_missed_lockdown_event"
EVENT_LOST_CARD: Final = "tapgate_lost_card_event"

CARD_TAPPED: Final = "card_tapped"
CARD_REMOVED: Final = "card_removed"
LOCKDOWN_CHANGED: Final = "lockdown_changed"
WALLET_CHANGED: Final = "wallet_changed"
WALLET_MISMATCH: Final = "wallet_mismatch"
WALLET_EVENTS: Final = (WALLET_CHANGED, WALLET_MISMATCH, "wallet_settled", "wallet_repaired")
ACCESS_GRANTED: Final = "access_granted"
ACCESS_DENIED: Final = "access_denied"
DOOR_HELD_OPEN: Final = "door_held_open"
DOOR_BELL: Final = "door_bell"
DOOR_TRIGGERS: Final = (
    *(ACCESS_GRANTED, ACCESS_DENIED, DOOR_HELD_OPEN, DOOR_BELL),
    *("door_forced", "door_tampered", "door_unlocked", "door_locked", "reader_paused"),
)
DOOR_EVENTS: Final = (*DOOR_TRIGGERS, "door_mode_changed")
ROOM_TRIGGERS: Final = (
    *("attendance_marked", "lesson_started", "lesson_ended", "visit_started", "visit_ended"),
)
ROOM_EVENTS: Final = (*ROOM_TRIGGERS, "attendance_corrected", "visit_corrected")

SIGNAL_ROOM: Final = "tapgate_room_event"
"""Not an event on the bus, or the recorder would keep every pupil's name."""
SIGNAL_ANY: Final = "tapgate_any"
"""With a bridge whose doors or parts have changed, or with a bridge and a new event's members."""

LOCKDOWN: Final = "lockdown"
MODES: Final = ("normal", "open", LOCKDOWN)

SLOW_SECONDS: Final = 300
"""For a request that may go through the whole history."""
USUAL_BEEP_MS: Final = 200
LONGEST_BEEP_MS: Final = 60_000
