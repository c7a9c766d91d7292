"""Serving the class board and the panel, and telling the frontend of them."""

import hashlib
from pathlib import Path

from homeassistant.components import frontend, panel_custom
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.components.websocket_api import async_register_command
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from .board import ws_board
from .panel import ws_call, ws_lockdown, ws_subscribe

_FOLDER = Path(__file__).parents[1] / "www"
_PATH = "/tapgate_static"


def _url(name: str) -> str:
    """It changes with the file, which browsers may then keep for good."""
    return f"{_PATH}/{name}?v={hashlib.sha256((_FOLDER / name).read_bytes()).hexdigest()[:12]}"


async def async_setup_pages(hass: HomeAssistant) -> None:
    for command in (ws_board, ws_subscribe, ws_call, ws_lockdown):
        async_register_command(hass, command)
    if frontend.DOMAIN not in hass.config.components:
        return
    await hass.http.async_register_static_paths([StaticPathConfig(_PATH, str(_FOLDER))])
    frontend.add_extra_js_url(hass, await hass.async_add_executor_job(_url, "board.js"))
    await panel_custom.async_register_panel(
        hass,
        frontend_url_path=DOMAIN,
        webcomponent_name="tapgate-panel",
        sidebar_title="Tapgate",
        sidebar_icon="mdi:badge-account-horizontal-outline",
        module_url=await hass.async_add_executor_job(_url, "panel.js"),
        require_admin=True,
    )
