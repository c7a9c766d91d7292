"""What the tests do in a page, whichever page it is."""

import json

from playwright.sync_api import expect


def log_in(page, home, tokens=None):
    tokens = (tokens or home.tokens) | {
        "hassUrl": home.url,
        "clientId": f"{home.url}/",
        "expires": 2**53,
    }
    stored = {"hassTokens": json.dumps(tokens), "dockedSidebar": '"always_hidden"'}
    page.add_init_script(f"Object.assign(localStorage, {json.dumps(stored)})")


def websocket(page, **message):
    """As the page's user. Gives the result, or the code of the error."""
    page.wait_for_function("document.querySelector('home-assistant')?.hass?.connected")
    script = "m => document.querySelector('home-assistant').hass.callWS(m).catch(e => e.code)"
    return page.evaluate(script, message)


def fill(place, **values):
    for name, value in values.items():
        place.locator(f"input[name={name.rstrip('_')}]").fill(value)


def save(dialog, label="Save"):
    dialog.get_by_role("button", name=label, exact=True).click()
    expect(dialog).to_have_count(0)
