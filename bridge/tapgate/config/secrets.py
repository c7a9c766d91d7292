"""Validates the config's `secret` and `secrets`, with which MQTT messages are signed.

`secret` is the main one: the bridge signs with it, and it allows every request. Each entry of
`secrets` is a further one for a client such as a till, and allows only the verbs that it lists.
No error here repeats a secret.
"""

from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path

import voluptuous as vol

from tapgate.api.verbs import VERBS
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.mqtt.signing import MAIN, Signer

_ALWAYS_ALLOWED_VERB = "bridge/ping"
_LOCKDOWN_VERBS = frozenset({"bridge/lockdown", "site/lockdown"})
_WORDS_FOR_NO_SECRET = ("null", "none", "false", "off", "no", "~")


def signing_secret_from(folder: Path) -> Callable[[object], bytes]:
    """Accept a secret that someone can also type into Home Assistant."""

    def validate(value: object) -> bytes:
        secret = values.secret_from(folder)(value)
        if isinstance(value, dict) and "file" in value:
            secret = secret.strip()
        if not secret:
            raise vol.Invalid("has nothing but spaces.")
        if secret.lower() in _WORDS_FOR_NO_SECRET:
            raise vol.Invalid("would be that very word. To have no secret, remove the line.")
        # Nobody could see these characters, or type them into Home Assistant.
        if secret != secret.strip() or not secret.isprintable():
            raise vol.Invalid("must be one line, with no space at either end.")
        return secret.encode()

    return validate


def parse_signers(section: object, folder: Path, main_secret: bytes | None) -> tuple[Signer, ...]:
    """Return a signer for the main secret, and then one for each entry of `secrets`."""
    if main_secret is None:
        if section:
            raise vol.Invalid("needs a `secret` beside it, with which the bridge signs.")
        return ()
    main = Signer(MAIN, main_secret)
    if not section:
        return (main,)
    fields = secret_fields(folder)

    def parse_signer(name: str, entry: object, earlier: list[Signer]) -> Signer:
        if name == MAIN:
            raise vol.Invalid("is the name of `secret` itself. Choose another.")
        signer = Signer(name, **fields(entry))
        for other in (main, *earlier):
            if other.secret == signer.secret:
                raise vol.Invalid(f"is the same as that of '{other.name}'.", ["secret"])
        return signer

    shape_error = "expected a name for each secret, with its `secret` and `verbs` below."
    return (main, *values.entries_by_id(section, parse_signer, shape_error))


def secret_fields(folder: Path) -> Fields:
    return Fields(
        {
            vol.Required("secret"): signing_secret_from(folder),
            vol.Required("verbs"): _allowed_verbs,
        }
    )


def _allowed_verbs(value: object) -> frozenset[str]:
    """Expand names and patterns, like `wallet/*`, into the verbs that a secret allows."""
    patterns = values.words(value)
    if not patterns:
        raise vol.Invalid("needs at least one verb, like wallet/debit.")
    verbs = {_ALWAYS_ALLOWED_VERB}
    for number, pattern in enumerate(patterns, start=1):
        matches = [verb for verb in VERBS if fnmatchcase(verb, pattern.lower())]
        if not matches:
            raise vol.Invalid(f"entry {number} is no verb. {suggest(pattern, VERBS)}")
        verbs.update(matches)

    # Ending a lockdown can unlock doors, which a pattern such as `bridge/*` must not allow. Such a
    # verb must be named in full, unless the secret may set the doors' modes anyway.
    if "door/mode" not in verbs:
        verbs -= _LOCKDOWN_VERBS.difference(pattern.lower() for pattern in patterns)
    return frozenset(verbs)
