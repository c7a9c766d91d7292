"""The bridge's clock. Ages are judged by it, because it may be far from Home Assistant's."""

from datetime import datetime, timedelta

from homeassistant.core import HomeAssistant, callback
from homeassistant.util import dt as dt_util

from .requests import Requests

# The bridge allows 5 s. An event may then still wait in the broker, or for a busy event loop.
_OLDEST = timedelta(seconds=10)
_YOUNGEST = timedelta(seconds=-2)


class Clock:
    def __init__(self, hass: HomeAssistant, requests: Requests) -> None:
        self._monotonic = hass.loop.time
        self._requests = requests
        self._reading: tuple[datetime, float] | None = None

    async def async_ping(self) -> tuple[datetime, int]:
        """Read the clock. Returns its time, and the bridge's latest `seq`."""
        # Counting from the question, a slow answer makes events look older and never younger.
        asked_at = self._monotonic()
        pong = await self._requests.async_call("bridge/ping", {})
        now = pong.time("time")
        self._reading = (now, asked_at)
        return now, pong.count("seq")

    @callback
    def async_is_recent(self, time: datetime) -> bool:
        """False also if the clock has been set since it was read."""
        # Until it has been read, Home Assistant's own stands in for it.
        bridge_time, asked_at = self._reading or (dt_util.utcnow(), self._monotonic())
        age = bridge_time - time + timedelta(seconds=self._monotonic() - asked_at)
        return _YOUNGEST <= age <= _OLDEST
