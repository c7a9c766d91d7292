"""Asks the user to put something right about a bridge, with a repair issue or a reauth flow.

The user never has to dismiss either. Each is withdrawn once its cause has gone.
"""

from homeassistant.config_entries import SOURCE_REAUTH, ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import CONF_BRIDGE_ID, DOMAIN

# The kinds of issue. Each is also the key of its translation.
UNKNOWN_API = "unknown_api"
"""The bridge speaks a version of the MQTT interface that this integration does not know."""
CLOCK_SKEW = "clock_skew"
"""The bridge refuses signed requests, because the two clocks are too far apart."""
OUTPUT_LIT_BY_READER = "output_lit_by_reader"
"""A door's relay is on an LED pin that the reader may light by itself, which would unlock."""
SITE_PROBLEM = "site_problem"
"""A member of a site is out of touch with its hub, or does not copy its roster."""


class RepairIssues:
    """Raises and clears the repair issues of one bridge."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.active: set[str] = set()
        """The kinds of issue that are raised now."""
        self._hass = hass
        self._entry = entry

    @callback
    def async_raise(self, kind: str, **placeholders: str) -> None:
        self.active.add(kind)
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            self._issue_id(kind),
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=kind,
            translation_placeholders={"bridge": self._entry.data[CONF_BRIDGE_ID], **placeholders},
        )

    @callback
    def async_clear(self, kind: str) -> None:
        if kind in self.active:
            self.active.remove(kind)
            ir.async_delete_issue(self._hass, DOMAIN, self._issue_id(kind))

    @callback
    def async_clear_all(self) -> None:
        for kind in list(self.active):
            self.async_clear(kind)

    @callback
    def async_start_reauth(self) -> None:
        """Ask the user for the bridge's secret."""
        self._entry.async_start_reauth(self._hass)

    @callback
    def async_on_request_accepted(self) -> None:
        """Withdraw what an accepted request disproves: clock skew, and a wrong secret."""
        self.async_clear(CLOCK_SKEW)
        for flow in list(self._entry.async_get_active_flows(self._hass, {SOURCE_REAUTH})):
            self._hass.config_entries.flow.async_abort(flow["flow_id"])

    def _issue_id(self, kind: str) -> str:
        return f"{kind}_{self._entry.entry_id}"
