"""Tracks the bridge's clock, to tell whether an event is recent enough to act on.

An event's `time` is by the bridge's clock, which may be far from Home Assistant's. So each ping
records the bridge's time, and the monotonic clock carries that reading forward.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from homeassistant.core import HomeAssistant, callback
from homeassistant.util import dt as dt_util

from .requests import PING, RequestSender

# The bridge sends an event as live for up to 5 s. It may then still wait in the broker, or for a
# busy event loop.
_MAX_EVENT_AGE = timedelta(seconds=10)
# An event may seem to be slightly in the future, because the bridge's time is only an estimate.
_MIN_EVENT_AGE = timedelta(seconds=-2)


@dataclass(frozen=True, slots=True)
class Pong:
    """The response to a ping."""

    time: datetime
    seq: int
    """The sequence number of the bridge's latest event."""
    run: str
    """The id of the bridge's current run. Each start of the bridge is a new run."""


class BridgeClock:
    """Estimates the bridge's current time from the latest ping."""

    def __init__(self, hass: HomeAssistant, requests: RequestSender) -> None:
        self._monotonic = hass.loop.time
        self._requests = requests
        self._started_at = self._monotonic()
        self._reading: tuple[datetime, float] | None = None
        """The bridge's time in the latest pong, and the monotonic time when its ping was sent."""

    async def async_ping(self, timeout: float | None = None) -> Pong:
        """Ping the bridge, and record its time."""
        # Counted from the request, a slow response makes events look older, and never younger.
        sent_at = self._monotonic()
        data = await self._requests.async_read(PING, {}, timeout)
        pong = Pong(data.time("time"), data.count("seq"), data.text("run", ""))
        self._reading = (pong.time, sent_at)
        return pong

    @callback
    def async_is_recent(self, event_time: datetime) -> bool:
        """Return whether an event has only just happened.

        A new event also looks too old or too young if the bridge's clock has been set since the
        last ping. Another ping tells the two cases apart.
        """
        now = self._monotonic()
        max_age = _MAX_EVENT_AGE
        if self._requests.is_signing:
            if self._reading is None:
                return False
            # An event from before this setup may be a replay. It may have acted already, just
            # before a crash that lost the event cursor's last changes.
            max_age = min(max_age, timedelta(seconds=now - self._started_at))
        # Until the first ping, Home Assistant's own clock stands in for the bridge's.
        bridge_time, sent_at = self._reading or (dt_util.utcnow(), now)
        age = bridge_time - event_time + timedelta(seconds=now - sent_at)
        return _MIN_EVENT_AGE <= age <= max_age
