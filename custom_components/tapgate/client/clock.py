"""The bridge's clock. Ages are judged by it, because it may be far from Home Assistant's."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from homeassistant.core import HomeAssistant, callback
from homeassistant.util import dt as dt_util

from .requests import PING, Requests

# The bridge allows 5 s. An event may then still wait in the broker, or for a busy event loop.
_OLDEST = timedelta(seconds=10)
_YOUNGEST = timedelta(seconds=-2)


@dataclass(frozen=True, slots=True)
class Pong:
    time: datetime
    seq: int
    run: str


class Clock:
    def __init__(self, hass: HomeAssistant, requests: Requests) -> None:
        self._monotonic = hass.loop.time
        self._requests = requests
        self._started_at = self._monotonic()
        self._reading: tuple[datetime, float] | None = None

    async def async_ping(self, within: float | None = None) -> Pong:
        """Read the clock."""
        # Counting from the question, a slow answer makes events look older and never younger.
        asked_at = self._monotonic()
        data = await self._requests.async_read(PING, {}, within)
        pong = Pong(data.time("time"), data.count("seq"), data.text("run", ""))
        self._reading = (pong.time, asked_at)
        return pong

    @callback
    def async_is_recent(self, time: datetime) -> bool:
        """False also if the clock has been set since it was read."""
        now, oldest = self._monotonic(), _OLDEST
        if self._requests.is_signing:
            if self._reading is None:
                return False
            # An earlier one may have acted before a crash that the ledger did not survive.
            oldest = min(oldest, timedelta(seconds=now - self._started_at))
        # Until it has been read, Home Assistant's own stands in for it.
        bridge_time, asked_at = self._reading or (dt_util.utcnow(), now)
        return _YOUNGEST <= bridge_time - time + timedelta(seconds=now - asked_at) <= oldest
