"""Keeps the latest signed `info` and states from each run of a bridge.

Each start of the bridge is a new run. A signed state names its run, and has a revision that grows
within that run. An old state can be replayed, so states are kept apart by run until a ping confirms
which run is the current one. The states of that run are also saved in `.storage`, because anyone
can clear or replace the broker's retained copies.
"""

from dataclasses import dataclass
from typing import Self

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from .fields import Fields

_STORAGE_VERSION = 1
_SAVE_DELAY_SECONDS = 5


@dataclass(frozen=True, slots=True)
class SignedState:
    """A message on a retained topic, whose signature has been verified."""

    topic: str
    payload: bytes
    fields: Fields
    run: str
    revision: int

    @classmethod
    def from_message(cls, topic: str, payload: bytes, fields: Fields) -> Self:
        return cls(topic, payload, fields, fields.text("run"), fields.count("revision"))


class SignedStateStore:
    """Holds the latest `SignedState` for each run and topic, and saves the confirmed run's."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self.confirmed_run: str | None = None
        """The run that has last answered a ping."""
        # This has no size limit, or replayed old runs could crowd out the current one. Only the
        # bridge can sign a state, so only the bridge can make it grow.
        self._states_by_run: dict[str, dict[str, SignedState]] = {}
        self._payloads_to_save: dict[str, str] = {}
        self._is_save_scheduled = False
        self._store = Store[dict[str, str]](hass, _STORAGE_VERSION, f"{DOMAIN}.{entry_id}.states")

    async def async_load(self) -> dict[str, bytes]:
        """Return the saved payloads by topic. The caller must verify them and add them again."""
        self._payloads_to_save = await self._store.async_load() or {}
        return {topic: payload.encode() for topic, payload in self._payloads_to_save.items()}

    async def async_save(self) -> None:
        await self._store.async_save(self._take_data_to_save())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    @callback
    def async_add(self, state: SignedState) -> bool:
        """Keep a state if it is the latest of its run on its topic, and return whether it is."""
        states = self._states_by_run.setdefault(state.run, {})
        if state.topic in states and state.revision <= states[state.topic].revision:
            return False
        states[state.topic] = state
        if state.run == self.confirmed_run:
            self._schedule_save(state)
        return True

    @callback
    def async_confirm_run(self, run: str) -> tuple[list[str], list[SignedState]]:
        """Confirm a run that is not the confirmed one yet, and forget the previous run.

        Returns the topics whose states are now outdated, and the new run's states. The old `info`
        is kept until a new one arrives, because events cannot be handled without one.
        """
        old_states = self._states_by_run.pop(self.confirmed_run or "", {})
        new_states = self._states_by_run.get(run, {})
        self.confirmed_run = run
        self._payloads_to_save = {
            topic: payload for topic, payload in self._payloads_to_save.items() if _is_info(topic)
        }
        for state in new_states.values():
            self._schedule_save(state)
        stale_topics = [
            topic for topic in old_states if topic not in new_states and not _is_info(topic)
        ]
        return stale_topics, list(new_states.values())

    def _schedule_save(self, state: SignedState) -> None:
        self._payloads_to_save[state.topic] = state.payload.decode()
        # Each call to the store restarts its delay, so a stream of states would put the write off.
        if not self._is_save_scheduled:
            self._is_save_scheduled = True
            self._store.async_delay_save(self._take_data_to_save, _SAVE_DELAY_SECONDS)

    def _take_data_to_save(self) -> dict[str, str]:
        self._is_save_scheduled = False
        return dict(self._payloads_to_save)


def _is_info(topic: str) -> bool:
    return topic.endswith("/info")
