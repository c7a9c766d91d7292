"""The verb that gives a DESFire its keys."""

from collections.abc import Callable
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Text
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.table import card_verb
from tapgate.card_ops.desfire import personalise
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target


@card_verb(
    "card/personalise",
    "Gives a DESFire our application with that AES `key`, or changes it to that from another of "
    "the config's.",
    {vol.Required("key"): Text()},
    needs="apdu",
    allow="writes",
)
def _personalise(services: RequestContext, target: Target, key: str) -> Outcome:
    return services.with_card(target, personalising(services, key))


def personalising(services: RequestContext, name: str) -> Callable[[CardSession[Any]], None]:
    if not (master := services.key(name).aes):
        raise invalid(f"The key '{name}' has no `aes` in the config.")
    others = [key.aes for key in services.keys.values() if key.aes and key.aes != master]
    return lambda session: personalise(session, [master, *others])
