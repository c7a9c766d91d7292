"""The time limits that keep anything old from opening a door.

They are not in the config, because the manual promises that a live event is at most 5 seconds old.
Tests of other behaviour pass in longer limits, so that a busy machine does not fail them.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class FreshnessLimits:
    """How long a tap, an event or a request may be delayed and still count as happening now."""

    tap_seconds: float = 3.5
    """An older tap opens no door, and gets no beep for its attendance."""
    event_seconds: float = 3.5
    """An event that has not been sent by this age goes to the backlog, and not out live."""
    event_ack_seconds: float = 4.5
    """If the broker has not acknowledged a live event by this age, the bridge disconnects."""
    request_seconds: float = 4.0
    """A request that has waited longer inside the bridge unlocks nothing."""
    broker_silence_seconds: float = 4.0
    """After a longer silence of the broker, the messages that arrive may be old."""


DEFAULT_FRESHNESS = FreshnessLimits()
