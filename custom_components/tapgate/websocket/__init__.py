"""The server side of the class board and the sidebar panel, which run in the browser."""

from homeassistant.components.websocket_api import async_register_command
from homeassistant.core import HomeAssistant, callback

from .board import ws_board
from .panel import ws_call, ws_lockdown, ws_roll_call, ws_subscribe


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    for command in (ws_board, ws_subscribe, ws_call, ws_roll_call, ws_lockdown):
        async_register_command(hass, command)
