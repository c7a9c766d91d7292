"""Constants that several modules of the integration share."""

from typing import Final

DOMAIN: Final = "tapgate"

# Keys of a config entry's data and options.
CONF_BRIDGE_ID: Final = "bridge_id"
CONF_BASE_TOPIC: Final = "base_topic"
CONF_SECRET: Final = "secret"
CONF_SCAN_TAGS: Final = "scan_tags"
DEFAULT_BASE_TOPIC: Final = "tapgate"

# Event types on Home Assistant's bus. A missed event is one that did not arrive live. It has a type
# of its own, so that it reaches the logbook and fires no trigger.
EVENT_CARD: Final = "tapgate_event"
EVENT_CARD_MISSED: Final = "tapgate_missed_event"
EVENT_WALLET: Final = "tapgate_wallet_event"
EVENT_WALLET_MISSED: Final = "tapgate_missed_wallet_event"
EVENT_DOOR: Final = "tapgate_door_event"
EVENT_DOOR_MISSED: Final = "tapgate_missed_door_event"
EVENT_LOCKDOWN: Final = "tapgate_lockdown_event"
EVENT_LOCKDOWN_MISSED: Final = "tapgate_missed_lockdown_event"
EVENT_LOST_CARD: Final = "tapgate_lost_card_event"

# Values of `type` in the bridge's own events. A trigger has the name of its event's type.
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
    ACCESS_GRANTED,
    ACCESS_DENIED,
    DOOR_HELD_OPEN,
    DOOR_BELL,
    "door_forced",
    "door_tampered",
    "door_unlocked",
    "door_locked",
    "reader_paused",
)
DOOR_EVENTS: Final = (*DOOR_TRIGGERS, "door_mode_changed")
ROOM_TRIGGERS: Final = (
    "attendance_marked",
    "lesson_started",
    "lesson_ended",
    "visit_started",
    "visit_ended",
)
ROOM_EVENTS: Final = (*ROOM_TRIGGERS, "attendance_corrected", "visit_corrected")

# Dispatcher signals that all bridges share. Those of a single bridge are in `client.bridge.Signal`.
SIGNAL_ROOM_EVENT: Final = "tapgate_room_event"
"""Carries a room event's data. On the bus, the recorder would store every pupil's name."""
SIGNAL_BRIDGE_CHANGED: Final = "tapgate_bridge_changed"
"""Carries a bridge that has come or gone, or whose `info` or door states have changed."""
SIGNAL_NEW_EVENT: Final = "tapgate_new_event"
"""Carries a bridge and the payload of a new event of any type, whether live or missed."""

LOCKDOWN: Final = "lockdown"
DOOR_MODES: Final = ("normal", "open", LOCKDOWN)

SLOW_REQUEST_SECONDS: Final = 300
"""Added to the timeout of a request that may go through the bridge's whole history."""
DEFAULT_BEEP_MS: Final = 200
MAX_BEEP_MS: Final = 60_000
