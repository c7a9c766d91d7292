"""Serves the JavaScript bundles in `www/`, and registers them with Home Assistant's frontend.

`board.js` is the class board, a card for dashboards. `panel.js` is the panel in the sidebar.
"""

import hashlib
from pathlib import Path

from homeassistant.components import frontend, panel_custom
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.core import HomeAssistant

from ..const import DOMAIN

_BUNDLE_FOLDER = Path(__file__).parents[1] / "www"
_URL_PREFIX = "/tapgate_static"


def _bundle_url(file_name: str) -> str:
    """Return a URL that changes with the file's content, so browsers may cache it for good.

    This reads the file, so run it in the executor.
    """
    digest = hashlib.sha256((_BUNDLE_FOLDER / file_name).read_bytes()).hexdigest()
    return f"{_URL_PREFIX}/{file_name}?v={digest[:12]}"


async def async_register_frontend(hass: HomeAssistant) -> None:
    """Add the board and the panel, unless Home Assistant runs without its frontend."""
    if frontend.DOMAIN not in hass.config.components:
        return
    static_path = StaticPathConfig(_URL_PREFIX, str(_BUNDLE_FOLDER))
    await hass.http.async_register_static_paths([static_path])
    frontend.add_extra_js_url(hass, await hass.async_add_executor_job(_bundle_url, "board.js"))
    await panel_custom.async_register_panel(
        hass,
        frontend_url_path=DOMAIN,
        webcomponent_name="tapgate-panel",
        sidebar_title="Tapgate",
        sidebar_icon="mdi:badge-account-horizontal-outline",
        module_url=await hass.async_add_executor_job(_bundle_url, "panel.js"),
        require_admin=True,
    )
