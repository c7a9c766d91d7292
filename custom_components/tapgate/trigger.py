"""The triggers for cards, wallets, doors and rooms.

They hear live events and never look at a state, so no restart or outage can fire them.
"""

from collections.abc import Mapping
from typing import Any, cast

import probatio
from homeassistant.const import ATTR_DEVICE_ID, CONF_OPTIONS, CONF_TARGET, Platform
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.helpers.trigger import (
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType

from .client.messages import normal_uid
from .const import (
    ACCESS_DENIED,
    ACCESS_GRANTED,
    CARD_REMOVED,
    CARD_TAPPED,
    DOOR_HELD_OPEN,
    DOOR_TRIGGERS,
    EVENT_DOOR,
    EVENT_LIVE,
    EVENT_WALLET,
    ROOM_TRIGGERS,
    SIGNAL_ROOM,
    WALLET_CHANGED,
    WALLET_MISMATCH,
)


def _uids(value: object) -> list[str]:
    typed = value if isinstance(value, list) else [value]
    # Taking the last card off a list must not let every card in.
    if not typed:
        raise probatio.Invalid("List a card, or remove this option to match any card")
    uids = [normal_uid(each) if isinstance(each, str) else None for each in typed]
    if None in uids:
        raise probatio.Invalid("A UID is 8, 14, 16 or 20 hex digits. In YAML, put it in quotes")
    return [uid for uid in uids if uid]


def _some_target(target: ConfigType) -> ConfigType:
    if not TargetSelection(target).has_any_target:
        raise probatio.Invalid("Choose at least one reader, door or room")
    return target


def _schema(**options: object) -> probatio.Schema:
    """Each option is a list, of which the event's field of that name must be a member."""
    fields = {probatio.Optional(name): kind for name, kind in options.items()}
    return probatio.Schema(
        {
            probatio.Required(CONF_TARGET): probatio.All(cv.TARGET_FIELDS, _some_target),
            probatio.Optional(CONF_OPTIONS, default={}): fields,
        }
    )


_TEXTS = probatio.All(probatio.EnsureList(), probatio.NonEmpty(), [cv.string])
_WHO = {"person": _TEXTS, "group": _TEXTS}
_DIRECTIONS = probatio.All(_TEXTS, [probatio.In(["in", "out"])])
_OPERATIONS = probatio.All(
    probatio.EnsureList(), probatio.NonEmpty(), [probatio.In(["init", "credit", "debit"])]
)


class _EventTrigger(Trigger):
    _type: str
    _event = EVENT_LIVE
    _schema = _schema(uid=_uids)
    _domains: tuple[str, ...] = (Platform.EVENT, Platform.LOCK)

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        return cast(ConfigType, cls._schema(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._options = dict(config.options or {})
        self._who = {
            (kind, name.casefold()) for kind in _WHO for name in self._options.pop(kind, ())
        }
        target = config.target or {}
        self._selection = TargetSelection(target)
        self._named_devices = set() if target.get("exclude") else self._selection.device_ids

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def fire(event: Event) -> None:
            place = event.data.get("door") or event.data.get("reader")
            description = f"{self._type.replace('_', ' ')} at {place}"
            run_action(dict(event.data), description, event.context)

        return self._hass.bus.async_listen(self._event, fire, self._matches)

    @callback
    def _matches(self, data: Mapping[str, Any]) -> bool:
        return (
            data.get("type") == self._type
            and all(data.get(name) in wanted for name, wanted in self._options.items())
            and (not self._who or self._is_of_someone_wanted(data))
            and self._is_targeted(str(data.get(ATTR_DEVICE_ID)))
        )

    def _is_of_someone_wanted(self, data: Mapping[str, Any]) -> bool:
        """One of the people, or a member of one of the groups."""
        found = [
            ("person", data.get("person") or ""),
            *(("group", g) for g in data.get("groups", [data.get("group")])),
        ]
        return any((kind, name.casefold()) in self._who for kind, name in found if name)

    def _is_targeted(self, device_id: str) -> bool:
        """A device counts by its entities in `_domains`. A named one, even if they are hidden."""
        if device_id in self._named_devices:
            return True
        selected = async_extract_referenced_entity_ids(self._hass, self._selection)
        return any(
            entity.entity_id in selected.referenced | selected.indirectly_referenced
            for entity in er.async_entries_for_device(er.async_get(self._hass), device_id)
            if entity.domain in self._domains
        )


class _CardTapped(_EventTrigger):
    _type = CARD_TAPPED


class _CardRemoved(_EventTrigger):
    _type = CARD_REMOVED


class _WalletChanged(_EventTrigger):
    _type, _event = WALLET_CHANGED, EVENT_WALLET
    _schema = _schema(uid=_uids, wallet=_TEXTS, operation=_OPERATIONS)


class _WalletMismatch(_EventTrigger):
    _type, _event = WALLET_MISMATCH, EVENT_WALLET
    _schema = _schema(uid=_uids, wallet=_TEXTS)


_DOOR_OPTIONS: dict[str, dict[str, object]] = {
    ACCESS_GRANTED: {**_WHO, "direction": _DIRECTIONS},
    ACCESS_DENIED: {**_WHO, "direction": _DIRECTIONS, "reason": _TEXTS},
    DOOR_HELD_OPEN: {**_WHO},
}


def _door_trigger(kind: str) -> type[Trigger]:
    class DoorTrigger(_EventTrigger):
        _type, _event = kind, EVENT_DOOR
        _schema = _schema(**_DOOR_OPTIONS.get(kind, {}))

    return DoorTrigger


class _RoomTrigger(_EventTrigger):
    _domains = (Platform.SENSOR, Platform.CALENDAR)

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def fire(data: Mapping[str, Any]) -> None:
            if self._matches(data):
                run_action(dict(data), f"{self._type.replace('_', ' ')} in {data['room']}", None)

        return async_dispatcher_connect(self._hass, SIGNAL_ROOM, fire)


_STATUSES = probatio.All(_TEXTS, [probatio.In(["present", "late", "absent", "visitor"])])
_ROOM_OPTIONS: dict[str, dict[str, object]] = {
    "attendance": {**_WHO, "status": _STATUSES},
    "lesson": {"group": _TEXTS},
    "visit": {"person": _TEXTS},
}


def _room_trigger(kind: str) -> type[Trigger]:
    class RoomTrigger(_RoomTrigger):
        _type = kind
        _schema = _schema(**_ROOM_OPTIONS[kind.partition("_")[0]])

    return RoomTrigger


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    return {
        CARD_TAPPED: _CardTapped,
        CARD_REMOVED: _CardRemoved,
        WALLET_CHANGED: _WalletChanged,
        WALLET_MISMATCH: _WalletMismatch,
        **{kind: _door_trigger(kind) for kind in DOOR_TRIGGERS},
        **{kind: _room_trigger(kind) for kind in ROOM_TRIGGERS},
    }
