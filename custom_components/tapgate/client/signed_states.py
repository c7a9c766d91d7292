"""The latest `info` and states that each run of a bridge has signed.

Those of the confirmed run outlive a restart, because anyone can clear or replace the broker's.
"""

from dataclasses import dataclass
from typing import Self

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from .fields import Fields

_SAVE_SECONDS = 5


@dataclass(frozen=True, slots=True)
class SignedState:
    topic: str
    payload: bytes
    fields: Fields
    run: str
    revision: int

    @classmethod
    def of(cls, topic: str, payload: bytes, fields: Fields) -> Self:
        return cls(topic, payload, fields, fields.text("run"), fields.count("revision"))


class SignedStates:
    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self.run: str | None = None
        """The one that has last answered a ping."""
        # Only the bridge can make this grow. With a limit, old runs could crowd out the true one.
        self._runs: dict[str, dict[str, SignedState]] = {}
        self._kept: dict[str, str] = {}
        self._will_save = False
        self._store = Store[dict[str, str]](hass, 1, f"{DOMAIN}.{entry_id}.states")

    async def async_load(self) -> dict[str, bytes]:
        """Payloads by their topics. They are yet to be verified and offered."""
        self._kept = await self._store.async_load() or {}
        return {topic: payload.encode() for topic, payload in self._kept.items()}

    async def async_save(self) -> None:
        await self._store.async_save(self._saved())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    @callback
    def async_offer(self, state: SignedState) -> bool:
        """Returns whether it is later than any of its run on its topic."""
        latest = self._runs.setdefault(state.run, {})
        if state.topic in latest and state.revision <= latest[state.topic].revision:
            return False
        latest[state.topic] = state
        if state.run == self.run:
            self._keep(state)
        return True

    @callback
    def async_confirm(self, run: str) -> tuple[list[str], list[SignedState]]:
        """Returns the topics whose states no longer hold, and the states that now do.

        An `info` holds until there is another: without one, no event could act.
        """
        before, latest = self._runs.pop(self.run or "", {}), self._runs.get(run, {})
        self.run = run
        self._kept = {topic: text for topic, text in self._kept.items() if _is_info(topic)}
        for state in latest.values():
            self._keep(state)
        gone = [topic for topic in before if topic not in latest and not _is_info(topic)]
        return gone, list(latest.values())

    def _keep(self, state: SignedState) -> None:
        self._kept[state.topic] = state.payload.decode()
        # Asking again would put the write off, for as long as states keep coming.
        if not self._will_save:
            self._will_save = True
            self._store.async_delay_save(self._saved, _SAVE_SECONDS)

    def _saved(self) -> dict[str, str]:
        self._will_save = False
        return dict(self._kept)


def _is_info(topic: str) -> bool:
    return topic.endswith("/info")
