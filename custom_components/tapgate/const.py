"""Names that several modules share."""

import logging
from typing import Final

DOMAIN: Final = "tapgate"
LOGGER: Final = logging.getLogger(__package__)

CONF_BRIDGE_ID: Final = "bridge_id"
CONF_BASE_TOPIC: Final = "base_topic"
CONF_SCAN_TAGS: Final = "scan_tags"
DEFAULT_BASE_TOPIC: Final = "tapgate"

EVENT_LIVE: Final = "tapgate_event"
EVENT_MISSED: Final = "tapgate_missed_event"
EVENT_WALLET: Final = "tapgate_wallet_event"
EVENT_WALLET_MISSED: Final = "tapgate_missed_wallet_event"
EVENT_DOOR: Final = "tapgate_door_event"
EVENT_DOOR_MISSED: Final = "tapgate_missed_door_event"

CARD_TAPPED: Final = "card_tapped"
CARD_REMOVED: Final = "card_removed"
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

LOCKDOWN: Final = "lockdown"
MODES: Final = ("normal", "open", LOCKDOWN)

USUAL_BEEP_MS: Final = 200
LONGEST_BEEP_MS: Final = 60_000
