"""The automation triggers for cards, wallets, doors and rooms, such as `tapgate.card_tapped`.

Each trigger has the name of one of the bridge's event types. It fires for a live event of that type
if the event's device is in the trigger's target, and the event passes the trigger's options. No
trigger looks at an entity's state, so no restart or outage can fire one. `triggers.yaml` describes
them for the automation editor.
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

from .client.messages import normalize_uid
from .const import (
    ACCESS_DENIED,
    ACCESS_GRANTED,
    CARD_REMOVED,
    CARD_TAPPED,
    DOOR_HELD_OPEN,
    DOOR_TRIGGERS,
    EVENT_CARD,
    EVENT_DOOR,
    EVENT_WALLET,
    ROOM_TRIGGERS,
    SIGNAL_ROOM_EVENT,
    WALLET_CHANGED,
    WALLET_MISMATCH,
)


def _valid_uids(value: object) -> list[str]:
    items = value if isinstance(value, list) else [value]
    # Taking the last card off a list must not let every card in.
    if not items:
        raise probatio.Invalid("List a card, or remove this option to match any card")
    uids = []
    for item in items:
        uid = normalize_uid(item) if isinstance(item, str) else None
        if uid is None:
            raise probatio.Invalid("A UID is 8, 14, 16 or 20 hex digits. In YAML, put it in quotes")
        uids.append(uid)
    return uids


def _non_empty_target(target: ConfigType) -> ConfigType:
    if not TargetSelection(target).has_any_target:
        raise probatio.Invalid("Choose at least one reader, door or room")
    return target


_STRINGS = probatio.All(probatio.EnsureList(), probatio.NonEmpty(), [cv.string])
_DIRECTIONS = probatio.All(_STRINGS, [probatio.In(["in", "out"])])
_STATUSES = probatio.All(_STRINGS, [probatio.In(["present", "late", "absent", "visitor"])])
_OPERATIONS = probatio.All(
    probatio.EnsureList(), probatio.NonEmpty(), [probatio.In(["init", "credit", "debit"])]
)
_PERSON_OR_GROUP = {"person": _STRINGS, "group": _STRINGS}

# The options of each trigger that has any. An option is a list, which must contain the value of the
# event's field of the same name. `person` and `group` are special: they ignore case, and if both
# are given, a match of either is enough.
_OPTIONS_BY_TRIGGER: dict[str, Mapping[str, object]] = {
    CARD_TAPPED: {"uid": _valid_uids},
    CARD_REMOVED: {"uid": _valid_uids},
    WALLET_CHANGED: {"uid": _valid_uids, "wallet": _STRINGS, "operation": _OPERATIONS},
    WALLET_MISMATCH: {"uid": _valid_uids, "wallet": _STRINGS},
    ACCESS_GRANTED: {**_PERSON_OR_GROUP, "direction": _DIRECTIONS},
    ACCESS_DENIED: {**_PERSON_OR_GROUP, "direction": _DIRECTIONS, "reason": _STRINGS},
    DOOR_HELD_OPEN: _PERSON_OR_GROUP,
    "attendance_marked": {**_PERSON_OR_GROUP, "status": _STATUSES},
    "lesson_started": {"group": _STRINGS},
    "lesson_ended": {"group": _STRINGS},
    "visit_started": {"person": _STRINGS},
    "visit_ended": {"person": _STRINGS},
}


class _TapgateTrigger(Trigger):
    """Validates a trigger's config, and matches events against it. Subclasses do the listening."""

    _event_type: str
    """The `type` of the bridge's event, which is also the trigger's name."""
    _target_domains: tuple[str, ...]
    """A device is in the target if the target includes one of its entities in these domains."""

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        options = _OPTIONS_BY_TRIGGER.get(cls._event_type, {})
        option_fields = {probatio.Optional(name): validator for name, validator in options.items()}
        schema = probatio.Schema(
            {
                probatio.Required(CONF_TARGET): probatio.All(cv.TARGET_FIELDS, _non_empty_target),
                probatio.Optional(CONF_OPTIONS, default={}): option_fields,
            }
        )
        return cast(ConfigType, schema(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        options = dict(config.options or {})
        self._people = {person.casefold() for person in options.pop("person", ())}
        self._groups = {group.casefold() for group in options.pop("group", ())}
        self._field_filters = options
        target = config.target or {}
        self._target = TargetSelection(target)
        # A device that the target names counts even if its entities are hidden. That shortcut is
        # not taken if the target has exclusions, which might apply to the device.
        self._named_device_ids = set() if target.get("exclude") else self._target.device_ids

    @property
    def _readable_type(self) -> str:
        return self._event_type.replace("_", " ")

    @callback
    def _matches(self, data: Mapping[str, Any]) -> bool:
        return (
            data.get("type") == self._event_type
            and all(data.get(name) in allowed for name, allowed in self._field_filters.items())
            and self._matches_person_or_group(data)
            and self._is_in_target(str(data.get(ATTR_DEVICE_ID)))
        )

    def _matches_person_or_group(self, data: Mapping[str, Any]) -> bool:
        if not self._people and not self._groups:
            return True
        person = data.get("person")
        if person and person.casefold() in self._people:
            return True
        # A door's event has all of the person's `groups`, and a room's has its lesson's `group`.
        groups = data.get("groups", [data.get("group")])
        return any(group.casefold() in self._groups for group in groups if group)

    def _is_in_target(self, device_id: str) -> bool:
        if device_id in self._named_device_ids:
            return True
        selected = async_extract_referenced_entity_ids(self._hass, self._target)
        target_entity_ids = selected.referenced | selected.indirectly_referenced
        return any(
            entity.domain in self._target_domains and entity.entity_id in target_entity_ids
            for entity in er.async_entries_for_device(er.async_get(self._hass), device_id)
        )


class _BusTrigger(_TapgateTrigger):
    """A trigger for a reader or a door, whose events are on Home Assistant's bus."""

    _bus_event_type: str
    _target_domains = (Platform.EVENT, Platform.LOCK)

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def on_event(event: Event) -> None:
            place = event.data.get("door") or event.data.get("reader")
            run_action(dict(event.data), f"{self._readable_type} at {place}", event.context)

        return self._hass.bus.async_listen(self._bus_event_type, on_event, self._matches)


class _CardTrigger(_BusTrigger):
    _bus_event_type = EVENT_CARD


class _WalletTrigger(_BusTrigger):
    _bus_event_type = EVENT_WALLET


class _DoorTrigger(_BusTrigger):
    _bus_event_type = EVENT_DOOR


class _RoomTrigger(_TapgateTrigger):
    """A trigger for a room, whose events come by a dispatcher signal to keep names off the bus."""

    _target_domains = (Platform.SENSOR, Platform.CALENDAR)

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def on_event(data: Mapping[str, Any]) -> None:
            if self._matches(data):
                run_action(dict(data), f"{self._readable_type} in {data['room']}", None)

        return async_dispatcher_connect(self._hass, SIGNAL_ROOM_EVENT, on_event)


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers by name. Home Assistant wants a class for each, so they are made here."""
    triggers: dict[str, type[Trigger]] = {}
    for base, event_types in (
        (_CardTrigger, (CARD_TAPPED, CARD_REMOVED)),
        (_WalletTrigger, (WALLET_CHANGED, WALLET_MISMATCH)),
        (_DoorTrigger, DOOR_TRIGGERS),
        (_RoomTrigger, ROOM_TRIGGERS),
    ):
        for event_type in event_types:
            triggers[event_type] = type(base.__name__, (base,), {"_event_type": event_type})
    return triggers
