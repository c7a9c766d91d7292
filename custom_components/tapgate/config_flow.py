"""Adding a bridge, changing where it is or its secret, and its options."""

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
from homeassistant.core import callback
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .client.discovery import Found, async_find_bridges, bridge_in
from .client.fields import is_id
from .client.secret_check import Verdict, async_check_secret
from .client.signing import Secret, looks_signed
from .const import (
    CONF_BASE_TOPIC,
    CONF_BRIDGE_ID,
    CONF_SCAN_TAGS,
    CONF_SECRET,
    DEFAULT_BASE_TOPIC,
    DOMAIN,
)

_BASE_TOPIC = re.compile(r"[^+#$][^+#]{0,199}")
_REMOVE_SECRET = "remove_secret"


class TapgateConfigFlow(ConfigFlow, domain=DOMAIN):
    _data: dict[str, str]
    _name: str

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return TapgateOptionsFlow()

    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        if not (bridge := bridge_in(discovery_info.topic, discovery_info.payload)):
            return self.async_abort(reason="not_a_bridge")
        bridge_id, self._name = bridge
        self._data = {CONF_BRIDGE_ID: bridge_id, CONF_BASE_TOPIC: DEFAULT_BASE_TOPIC}
        await self.async_set_unique_id(_root(self._data))
        self._abort_if_unique_id_configured()
        self.context["title_placeholders"] = {"name": self._name}
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self._async_ask_for_secret("confirm", user_input, {})

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        self._name = self._get_reauth_entry().title
        self._data = {key: entry_data[key] for key in (CONF_BRIDGE_ID, CONF_BASE_TOPIC)}
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        current = self._get_reauth_entry().data
        return await self._async_ask_for_secret("reauth_confirm", user_input, current)

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return await self._async_choose("user", user_input, {})

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self._async_choose(
            "reconfigure", user_input, self._get_reconfigure_entry().data
        )

    async def _async_ask_for_secret(
        self, step_id: str, given: dict[str, Any] | None, current: Mapping[str, Any]
    ) -> ConfigFlowResult:
        errors = {}
        if given is not None and not await self._async_has_broker():
            errors["base"] = Verdict.NO_ANSWER.value
        elif given is not None:
            found = await async_find_bridges(self.hass, self._data[CONF_BASE_TOPIC])
            bridge = found.get(self._data[CONF_BRIDGE_ID], Found(self._name, b""))
            secret, errors = await self._async_settle_secret(self._data, bridge, given, current)
            if not errors and self.source == SOURCE_REAUTH:
                entry = self._get_reauth_entry()
                return self.async_update_reload_and_abort(entry, data=self._data | secret)
            if not errors:
                return self.async_create_entry(title=self._name, data=self._data | secret)
        return self.async_show_form(
            step_id=step_id,
            data_schema=probatio.Schema(_secret_fields(current)),
            errors=errors,
            description_placeholders={"name": self._name},
        )

    async def _async_settle_secret(
        self,
        data: Mapping[str, str],
        bridge: Found,
        given: Mapping[str, Any],
        current: Mapping[str, Any],
    ) -> tuple[dict[str, str], dict[str, str]]:
        """What the entry is to hold of a secret, and the form's errors.

        An empty field keeps the secret: a stranger can cause a prompt, but not a tick.
        """
        typed = given.get(CONF_SECRET, "").strip()
        if not (text := typed or current.get(CONF_SECRET)):
            return {}, {"base": "secret_required"} if looks_signed(bridge.info) else {}
        verdict = await async_check_secret(self.hass, _root(data), Secret(text), bridge.info)
        if typed or not given.get(_REMOVE_SECRET):
            return {CONF_SECRET: text}, {} if verdict is Verdict.OWN else {"base": verdict.value}
        if verdict is Verdict.NOT_SIGNING:
            return {}, {}
        return {}, {"base": verdict.value if verdict is Verdict.NO_ANSWER else "still_signing"}

    async def _async_has_broker(self) -> bool:
        return await mqtt.async_wait_for_mqtt_client(self.hass) and mqtt.is_connected(self.hass)

    async def _async_choose(
        self, step_id: str, given: dict[str, Any] | None, current: Mapping[str, Any]
    ) -> ConfigFlowResult:
        if not await self._async_has_broker():
            return self.async_abort(reason="mqtt_unavailable")
        typed = given or current
        base_topic = typed.get(CONF_BASE_TOPIC, DEFAULT_BASE_TOPIC).strip().rstrip("/")
        data = {CONF_BRIDGE_ID: typed.get(CONF_BRIDGE_ID, "").strip(), CONF_BASE_TOPIC: base_topic}
        is_topic = _BASE_TOPIC.fullmatch(base_topic) and base_topic.isprintable()
        found = await async_find_bridges(self.hass, base_topic) if is_topic else {}
        errors = {}
        if not is_topic:
            errors[CONF_BASE_TOPIC] = "invalid_base_topic"
        elif given and not data[CONF_BRIDGE_ID]:
            errors = {} if found else {"base": "bridge_not_found"}
        elif given and not is_id(data[CONF_BRIDGE_ID]):
            errors[CONF_BRIDGE_ID] = "invalid_bridge_id"
        elif given and data[CONF_BRIDGE_ID] not in found:
            errors["base"] = "bridge_not_found"
        elif given:
            bridge = found[data[CONF_BRIDGE_ID]]
            await self._async_claim(_root(data))
            secret, errors = await self._async_settle_secret(data, bridge, given, current)
            if not errors:
                return self._finish(data | secret, bridge.name)
        own = _root(current) if current else None
        taken = self._async_current_ids(include_ignore=False) - {own}
        free = {each: found[each].name for each in found if f"{base_topic}/{each}" not in taken}
        data[CONF_BRIDGE_ID] = data[CONF_BRIDGE_ID] or min(free, default="")
        schema = self.add_suggested_values_to_schema(_form(free, current), data)
        return self.async_show_form(step_id=step_id, data_schema=schema, errors=errors)

    async def _async_claim(self, root: str) -> None:
        await self.async_set_unique_id(root, raise_on_progress=False)
        if self.source != SOURCE_RECONFIGURE or root != self._get_reconfigure_entry().unique_id:
            self._abort_if_unique_id_configured()

    def _finish(self, data: dict[str, str], name: str) -> ConfigFlowResult:
        if self.source != SOURCE_RECONFIGURE:
            return self.async_create_entry(title=name, data=data)
        entry = self._get_reconfigure_entry()
        if self.unique_id != entry.unique_id:
            # A renamed bridge has been discovered as a new one by now.
            for flow in self._async_in_progress(match_context={"unique_id": self.unique_id}):
                self.hass.config_entries.flow.async_abort(flow["flow_id"])
        return self.async_update_reload_and_abort(entry, unique_id=self.unique_id, data=data)


class TapgateOptionsFlow(OptionsFlow):
    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        if user_input is not None:
            return self.async_create_entry(data=user_input)
        scan_tags = self.config_entry.options.get(CONF_SCAN_TAGS, True)
        schema = probatio.Schema({probatio.Required(CONF_SCAN_TAGS, default=scan_tags): bool})
        return self.async_show_form(step_id="init", data_schema=schema)


def _root(data: Mapping[str, str]) -> str:
    return f"{data[CONF_BASE_TOPIC]}/{data[CONF_BRIDGE_ID]}"


def _secret_fields(current: Mapping[str, Any]) -> dict[Any, Any]:
    """They are never filled in, so that no secret goes back to a browser."""
    password = TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
    removal = {probatio.Optional(_REMOVE_SECRET): bool} if current.get(CONF_SECRET) else {}
    return {probatio.Optional(CONF_SECRET): password, **removal}


def _form(bridges: Mapping[str, str], current: Mapping[str, Any]) -> probatio.Schema:
    options = [
        SelectOptionDict(value=each, label=name if name == each else f"{name} ({each})")
        for each, name in sorted(bridges.items())
    ]
    choice = SelectSelector(SelectSelectorConfig(options=options, custom_value=True))
    return probatio.Schema(
        {
            probatio.Optional(CONF_BRIDGE_ID): choice if options else str,
            probatio.Required(CONF_BASE_TOPIC, default=DEFAULT_BASE_TOPIC): str,
            **_secret_fields(current),
        }
    )
