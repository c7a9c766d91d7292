"""The dialogs that add a bridge, change its address or its secret, and set its options.

A bridge's address is its base topic and its id. Joined as its root topic, they are the config
entry's unique id. There are two forms, and each serves two flows:

- The address form asks for the address and the secret. It serves `user` and `reconfigure`.
- The secret form asks only for the secret. It serves `mqtt` (discovery) and `reauth`.

A secret is checked against the bridge before it is stored, and is never sent back to the browser.
"""

import re
from collections.abc import Mapping
from typing import Any

import probatio
from homeassistant.components import mqtt
from homeassistant.config_entries import (
    SOURCE_REAUTH,
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    OptionsFlow,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .client.bridge import root_topic
from .client.discovery import DiscoveredBridge, async_find_bridges, identify_bridge
from .client.fields import is_id
from .client.secret_check import SecretCheckResult, async_check_secret
from .client.signing import Secret, looks_signed
from .const import (
    CONF_BASE_TOPIC,
    CONF_BRIDGE_ID,
    CONF_SCAN_TAGS,
    CONF_SECRET,
    DEFAULT_BASE_TOPIC,
    DOMAIN,
)

# A base topic has no MQTT wildcard, and does not begin with the `$` of a broker's own topics.
_BASE_TOPIC_PATTERN = re.compile(r"[^+#$][^+#]{0,199}")
_REMOVE_SECRET = "remove_secret"


class _FormError(Exception):
    """An error to show on one field of a form or, by default, above the whole form."""

    def __init__(self, translation_key: str, field: str = "base") -> None:
        super().__init__(translation_key)
        self.errors = {field: translation_key}


class TapgateConfigFlow(ConfigFlow, domain=DOMAIN):
    """Adds, reconfigures and reauthenticates a bridge.

    In its methods, `current` is the data of the entry that is being changed. It is empty for a new
    bridge.
    """

    # The bridge that the secret form is about.
    _address: dict[str, str]
    _name: str

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return TapgateOptionsFlow()

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return await self._async_address_form("user", user_input, current={})

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        current = self._get_reconfigure_entry().data
        return await self._async_address_form("reconfigure", user_input, current)

    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        """Offer a bridge whose `info` has appeared under the default base topic."""
        identity = identify_bridge(discovery_info.topic, discovery_info.payload)
        if identity is None:
            return self.async_abort(reason="not_a_bridge")
        bridge_id, self._name = identity
        self._address = {CONF_BRIDGE_ID: bridge_id, CONF_BASE_TOPIC: DEFAULT_BASE_TOPIC}
        await self.async_set_unique_id(root_topic(self._address))
        self._abort_if_unique_id_configured()
        self.context["title_placeholders"] = {"name": self._name}
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self._async_secret_form("confirm", user_input, current={})

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        self._name = self._get_reauth_entry().title
        self._address = {key: entry_data[key] for key in (CONF_BRIDGE_ID, CONF_BASE_TOPIC)}
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        current = self._get_reauth_entry().data
        return await self._async_secret_form("reauth_confirm", user_input, current)

    # The secret form

    async def _async_secret_form(
        self, step_id: str, user_input: dict[str, Any] | None, current: Mapping[str, Any]
    ) -> ConfigFlowResult:
        errors = {}
        if user_input is not None:
            try:
                return await self._async_submit_secret(user_input, current)
            except _FormError as error:
                errors = error.errors
        return self.async_show_form(
            step_id=step_id,
            data_schema=probatio.Schema(_secret_fields(current)),
            errors=errors,
            description_placeholders={"name": self._name},
        )

    async def _async_submit_secret(
        self, user_input: Mapping[str, Any], current: Mapping[str, Any]
    ) -> ConfigFlowResult:
        if not await _async_is_broker_connected(self.hass):
            raise _FormError(SecretCheckResult.NO_ANSWER.value)
        bridges = await async_find_bridges(self.hass, self._address[CONF_BASE_TOPIC])
        bridge = bridges.get(self._address[CONF_BRIDGE_ID])
        info_payload = bridge.info_payload if bridge else b""
        data = await _async_entry_data(self.hass, self._address, info_payload, user_input, current)
        if self.source == SOURCE_REAUTH:
            return self.async_update_reload_and_abort(self._get_reauth_entry(), data=data)
        return self.async_create_entry(title=self._name, data=data)

    # The address form

    async def _async_address_form(
        self, step_id: str, user_input: dict[str, Any] | None, current: Mapping[str, Any]
    ) -> ConfigFlowResult:
        if not await _async_is_broker_connected(self.hass):
            return self.async_abort(reason="mqtt_unavailable")
        address = _clean_address(user_input or current)
        bridges: dict[str, DiscoveredBridge] = {}
        errors = {}
        try:
            _check_base_topic(address[CONF_BASE_TOPIC])
            bridges = await async_find_bridges(self.hass, address[CONF_BASE_TOPIC])
            if user_input and address[CONF_BRIDGE_ID]:
                return await self._async_submit_address(address, bridges, user_input, current)
            # A form that is submitted without an id asks for a list of the bridges.
            if user_input and not bridges:
                raise _FormError("bridge_not_found")
        except _FormError as error:
            errors = error.errors

        choices = self._selectable_bridges(bridges, address[CONF_BASE_TOPIC], current)
        if not address[CONF_BRIDGE_ID]:
            address[CONF_BRIDGE_ID] = min(choices, default="")
        schema = self.add_suggested_values_to_schema(_address_schema(choices, current), address)
        return self.async_show_form(step_id=step_id, data_schema=schema, errors=errors)

    def _selectable_bridges(
        self, bridges: Mapping[str, DiscoveredBridge], base_topic: str, current: Mapping[str, Any]
    ) -> dict[str, str]:
        """Return the names, by id, of the bridges that no other config entry has."""
        taken = set(self._async_current_ids(include_ignore=False))
        if current:
            taken.discard(root_topic(current))
        return {
            bridge_id: bridge.name
            for bridge_id, bridge in bridges.items()
            if f"{base_topic}/{bridge_id}" not in taken
        }

    async def _async_submit_address(
        self,
        address: Mapping[str, str],
        bridges: Mapping[str, DiscoveredBridge],
        user_input: Mapping[str, Any],
        current: Mapping[str, Any],
    ) -> ConfigFlowResult:
        bridge_id = address[CONF_BRIDGE_ID]
        if not is_id(bridge_id):
            raise _FormError("invalid_bridge_id", field=CONF_BRIDGE_ID)
        if bridge_id not in bridges:
            raise _FormError("bridge_not_found")
        bridge = bridges[bridge_id]
        await self._async_claim_unique_id(root_topic(address))
        data = await _async_entry_data(self.hass, address, bridge.info_payload, user_input, current)
        if self.source == SOURCE_RECONFIGURE:
            return self._finish_reconfigure(data)
        return self.async_create_entry(title=bridge.name, data=data)

    async def _async_claim_unique_id(self, unique_id: str) -> None:
        """Set the flow's unique id, and abort the flow if another entry has that id."""
        await self.async_set_unique_id(unique_id, raise_on_progress=False)
        if self.source == SOURCE_RECONFIGURE:
            is_own_id = unique_id == self._get_reconfigure_entry().unique_id
            if is_own_id:
                return
        self._abort_if_unique_id_configured()

    def _finish_reconfigure(self, data: dict[str, str]) -> ConfigFlowResult:
        entry = self._get_reconfigure_entry()
        if self.unique_id != entry.unique_id:
            # A renamed bridge has been discovered as a new one by now. Withdraw that offer.
            for flow in self._async_in_progress(match_context={"unique_id": self.unique_id}):
                self.hass.config_entries.flow.async_abort(flow["flow_id"])
        return self.async_update_reload_and_abort(entry, unique_id=self.unique_id, data=data)


class TapgateOptionsFlow(OptionsFlow):
    """Sets the only option: whether taps are also reported to Home Assistant's Tags."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        if user_input is not None:
            return self.async_create_entry(data=user_input)
        scan_tags = self.config_entry.options.get(CONF_SCAN_TAGS, True)
        schema = probatio.Schema({probatio.Required(CONF_SCAN_TAGS, default=scan_tags): bool})
        return self.async_show_form(step_id="init", data_schema=schema)


async def _async_is_broker_connected(hass: HomeAssistant) -> bool:
    return await mqtt.async_wait_for_mqtt_client(hass) and mqtt.is_connected(hass)


async def _async_entry_data(
    hass: HomeAssistant,
    address: Mapping[str, str],
    info_payload: bytes,
    user_input: Mapping[str, Any],
    current: Mapping[str, Any],
) -> dict[str, str]:
    """Check a form's secret, and return the data for the config entry. Raises `_FormError`.

    An empty field keeps the current secret. Removing it takes a ticked box, because anyone on the
    broker can make the reauth form appear, but only the user can tick the box.
    """
    typed_secret = user_input.get(CONF_SECRET, "").strip()
    secret = typed_secret or current.get(CONF_SECRET)
    if not secret:
        if looks_signed(info_payload):
            raise _FormError("secret_required")
        return dict(address)

    result = await async_check_secret(hass, root_topic(address), Secret(secret), info_payload)
    if user_input.get(_REMOVE_SECRET) and not typed_secret:
        if result is SecretCheckResult.NOT_SIGNING:
            return dict(address)
        raise _FormError(result.value if result is SecretCheckResult.NO_ANSWER else "still_signing")
    if result is not SecretCheckResult.MAIN_SECRET:
        raise _FormError(result.value)
    return {**address, CONF_SECRET: secret}


def _clean_address(values: Mapping[str, Any]) -> dict[str, str]:
    """Return the address in a form's input or an entry's data, without stray spaces and slashes."""
    return {
        CONF_BRIDGE_ID: values.get(CONF_BRIDGE_ID, "").strip(),
        CONF_BASE_TOPIC: values.get(CONF_BASE_TOPIC, DEFAULT_BASE_TOPIC).strip().rstrip("/"),
    }


def _check_base_topic(base_topic: str) -> None:
    if not _BASE_TOPIC_PATTERN.fullmatch(base_topic) or not base_topic.isprintable():
        raise _FormError("invalid_base_topic", field=CONF_BASE_TOPIC)


def _secret_fields(current: Mapping[str, Any]) -> dict[Any, Any]:
    """Return a form's fields for the secret. They have no default, so no secret is sent out."""
    password = TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
    fields: dict[Any, Any] = {probatio.Optional(CONF_SECRET): password}
    if current.get(CONF_SECRET):
        fields[probatio.Optional(_REMOVE_SECRET)] = bool
    return fields


def _address_schema(names_by_id: Mapping[str, str], current: Mapping[str, Any]) -> probatio.Schema:
    """Return the address form. Its id field is a drop-down list if there are bridges to offer."""
    options = []
    for bridge_id, name in sorted(names_by_id.items()):
        label = name if name == bridge_id else f"{name} ({bridge_id})"
        options.append(SelectOptionDict(value=bridge_id, label=label))
    drop_down = SelectSelector(SelectSelectorConfig(options=options, custom_value=True))
    return probatio.Schema(
        {
            probatio.Optional(CONF_BRIDGE_ID): drop_down if options else str,
            probatio.Required(CONF_BASE_TOPIC, default=DEFAULT_BASE_TOPIC): str,
            **_secret_fields(current),
        }
    )
