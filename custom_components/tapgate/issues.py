"""What the user is asked to put right about one bridge. Each goes away once it is right."""

from homeassistant.config_entries import SOURCE_REAUTH, ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import CONF_BRIDGE_ID, DOMAIN

UNKNOWN_API = "unknown_api"
CLOCK_SKEW = "clock_skew"
OUTPUT_LIT_BY_READER = "output_lit_by_reader"


class Issues:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.raised: set[str] = set()
        self._hass = hass
        self._entry = entry

    @callback
    def async_raise(self, kind: str, **placeholders: str) -> None:
        self.raised.add(kind)
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"{kind}_{self._entry.entry_id}",
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=kind,
            translation_placeholders={"bridge": self._entry.data[CONF_BRIDGE_ID], **placeholders},
        )

    @callback
    def async_clear(self, *kinds: str) -> None:
        """Without any `kinds`, all."""
        for kind in self.raised.intersection(kinds or self.raised):
            self.raised.remove(kind)
            ir.async_delete_issue(self._hass, DOMAIN, f"{kind}_{self._entry.entry_id}")

    @callback
    def async_ask_for_secret(self) -> None:
        self._entry.async_start_reauth(self._hass)

    @callback
    def async_note_accepted(self) -> None:
        """The bridge has run a request, so both the secret and the clocks are right."""
        self.async_clear(CLOCK_SKEW)
        for flow in list(self._entry.async_get_active_flows(self._hass, {SOURCE_REAUTH})):
            self._hass.config_entries.flow.async_abort(flow["flow_id"])
