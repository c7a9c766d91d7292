"""The verb that personalises a DESFire card: it gives the card an AES key to prove itself with."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Text
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.registry import card_verb
from tapgate.card_ops.desfire import personalise
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target


@card_verb(
    "card/personalise",
    "Puts Tapgate's application on a DESFire card, with the AES `key` of that name. If the card "
    "has the application with another key of the config, it changes the key.",
    {vol.Required("key"): Text()},
    needs="apdu",
    allow="writes",
)
def _personalise(context: RequestContext, target: Target, key: str) -> Future[None]:
    return context.with_card(target, make_personaliser(context, key))


def make_personaliser(context: RequestContext, key_name: str) -> Callable[[CardSession[Any]], None]:
    """Return a function that personalises a card with the named key. The name is checked now."""
    new_key = context.key(key_name).aes
    if not new_key:
        raise invalid(f"The key '{key_name}' has no `aes` in the config.")
    # The card may have any of these now.
    other_keys = [key.aes for key in context.keys.values() if key.aes and key.aes != new_key]
    return lambda session: personalise(session, [new_key, *other_keys])
