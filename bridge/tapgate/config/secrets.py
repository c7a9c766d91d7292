"""`secret`, and the `secrets` section. No error here repeats a secret."""

from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path

import voluptuous as vol

from tapgate.api.verbs import VERBS
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.mqtt.signing import MAIN, Signer

_LOCKDOWN = "bridge/lockdown"


def secret_from(folder: Path) -> Callable[[object], bytes]:
    def validate(value: object) -> bytes:
        secret = values.secret_from(folder)(value)
        if isinstance(value, dict) and "file" in value:
            secret = secret.strip()
        if not secret:
            raise vol.Invalid("has nothing but spaces.")
        if secret.lower() in ("null", "none", "false", "off", "no", "~"):
            raise vol.Invalid("would be that very word. To have no secret, remove the line.")
        # Nobody could see these, or type them into Home Assistant.
        if secret != secret.strip() or not secret.isprintable():
            raise vol.Invalid("must be one line, with no space at either end.")
        return secret.encode()

    return validate


def secrets_section(section: object, folder: Path, own: bytes | None) -> tuple[Signer, ...]:
    """Every signer, the bridge's own first."""
    if own is None:
        if section:
            raise vol.Invalid("needs a `secret` beside it, with which the bridge signs.")
        return ()
    main, fields = Signer(MAIN, own), secret_fields(folder)

    def signer(name: str, entry: object, earlier: list[Signer]) -> Signer:
        if name == MAIN:
            raise vol.Invalid("is the name of `secret` itself. Choose another.")
        made = Signer(name, **fields(entry))
        for twin in (each for each in (main, *earlier) if each.secret == made.secret):
            raise vol.Invalid(f"is the same as that of '{twin.name}'.", ["secret"])
        return made

    expected = "expected a name for each secret, with its `secret` and `verbs` below."
    return (main, *(values.entries(section, signer, expected) if section else ()))


def secret_fields(folder: Path) -> Fields:
    return Fields({vol.Required("secret"): secret_from(folder), vol.Required("verbs"): _verbs})


def _verbs(value: object) -> frozenset[str]:
    if not (patterns := values.words(value)):
        raise vol.Invalid("needs at least one verb, like wallet/debit.")
    verbs = {"bridge/ping"}
    for number, pattern in enumerate(patterns, start=1):
        if not (matches := [verb for verb in VERBS if fnmatchcase(verb, pattern.lower())]):
            raise vol.Invalid(f"entry {number} is no verb. {suggest(pattern, VERBS)}")
        verbs.update(matches)
    # Ending a lockdown can unlock doors, which a pattern such as `bridge/*` must not allow.
    if "door/mode" not in verbs and _LOCKDOWN not in map(str.lower, patterns):
        verbs.discard(_LOCKDOWN)
    return frozenset(verbs)
