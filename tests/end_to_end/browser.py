"""Helpers for tests that drive Home Assistant's pages with Playwright."""

import json
import re

from playwright.sync_api import expect


def log_in(page, home, tokens=None):
    """Have a page log in with these tokens, by default the owner's, and hide the sidebar."""
    tokens = (tokens or home.tokens) | {
        "hassUrl": home.url,
        "clientId": f"{home.url}/",
        "expires": 2**53,
    }
    stored = {"hassTokens": json.dumps(tokens), "dockedSidebar": '"always_hidden"'}
    page.add_init_script(f"Object.assign(localStorage, {json.dumps(stored)})")


def websocket(page, **message):
    """Send a WebSocket command as the page's user. Return its result, or its error's code."""
    page.wait_for_function("document.querySelector('home-assistant')?.hass?.connected")
    script = "m => document.querySelector('home-assistant').hass.callWS(m).catch(e => e.code)"
    return page.evaluate(script, message)


def button(container, name):
    return container.get_by_role("button", name=name, exact=True).first


def fill(container, **values):
    """Fill in inputs by their names. A trailing underscore is dropped, as in `from_`."""
    for name, value in values.items():
        container.locator(f"input[name={name.rstrip('_')}]").fill(value)


def save(dialog, label="Save"):
    """Press a dialog's button, and wait until the dialog has closed."""
    dialog.get_by_role("button", name=label, exact=True).click()
    expect(dialog).to_have_count(0)


def integration_log_lines(home):
    """Return the lines of Home Assistant's log that come from the integration, or name it."""
    return re.findall(r".*(?:custom_components[./]tapgate|integration 'tapgate').*", home.log)
