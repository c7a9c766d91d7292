"""Finds settings that are valid, but leave a site less secure than its owner may think.

The bridge logs these warnings, and `tapgate check` and `tapgate doctor` print them.
"""

from collections.abc import Iterator

from tapgate.access.settings import DoorSettings, ReaderPin, TopicInput, TopicOutput
from tapgate.config.settings import Config
from tapgate.config.usb_names import usb_swap_warnings
from tapgate.readers.models import MODELS
from tapgate.site.settings import HubSettings

_MIN_SECRET_BYTES = 16


def security_warnings(config: Config) -> Iterator[str]:
    """Yield each warning as text for a person."""
    yield from _self_lit_output_warnings(config)
    yield from usb_swap_warnings(config)
    yield from _login_warnings(config)
    yield from _secret_warnings(config)
    yield from _site_warnings(config)
    yield from _key_renewal_warnings(config)
    yield from _unsigned_topic_warnings(config)


def door_warnings(config: Config) -> dict[str, list[str]]:
    """Return the warning codes that the `info` topic publishes, for each door that has any."""
    return {
        door.id: ["output_lit_by_reader"] for door in config.doors if _self_lit_pin(door, config)
    }


def _self_lit_pin(door: DoorSettings, config: Config) -> ReaderPin | None:
    """Return the door's output if that is an LED pin which its module switches by itself."""
    output = door.output
    if not isinstance(output, ReaderPin):
        return None
    model = next(reader.model for reader in config.readers if reader.id == output.reader)
    return output if output.pin in MODELS[model].self_lit_leds else None


def _self_lit_output_warnings(config: Config) -> Iterator[str]:
    for door in config.doors:
        if pin := _self_lit_pin(door, config):
            yield (
                f"ANY CARD CAN OPEN the door '{door.id}' after a power cut. Its output is "
                f"{pin.pin} of the reader '{pin.reader}', which the module switches by itself "
                "until the bridge has reached it. Move the relay to another output."
            )


def _login_warnings(config: Config) -> Iterator[str]:
    for key, value in (("username", config.mqtt.username), ("password", config.mqtt.password)):
        if value and value != value.strip():
            yield f"`mqtt.{key}` starts or ends with a space, which is sent as part of it."


def _secret_warnings(config: Config) -> Iterator[str]:
    for signer in config.signers:
        if len(signer.secret) < _MIN_SECRET_BYTES:
            yield (
                f"the secret '{signer.name}' is so short that it can be guessed from one signed "
                "message. Make one with `openssl rand -hex 32`."
            )
    if config.required and not config.signers:
        yield (
            "cards are checked, but without a `secret` whoever may publish to the broker needs no "
            "card at all."
        )


def _site_warnings(config: Config) -> Iterator[str]:
    site = config.site
    if not site:
        return
    secrets = site.secrets if isinstance(site, HubSettings) else {config.id: site.secret}
    for member, secret in secrets.items():
        if len(secret) < _MIN_SECRET_BYTES:
            yield (
                f"the site secret of '{member}' is so short that it can be guessed from one signed "
                f"message. Make another with `tapgate site add {member} --new-secret` on the hub."
            )
    if isinstance(site, HubSettings) and not config.signers:
        yield "the hub has no `secret`, so whoever may publish to it can change every roster."


def _key_renewal_warnings(config: Config) -> Iterator[str]:
    """Warn if one reader moves DESFire cards to a new key, and another knows only an old one."""
    renewed_key_lists = {each.desfire for each in config.required.values() if each.renew}
    for new_key, *old_keys in sorted(renewed_key_lists):
        for reader_id, requirement in config.required.items():
            accepts_old_key = any(key in requirement.desfire for key in old_keys)
            if accepts_old_key and new_key not in requirement.desfire:
                yield (
                    f"a card that is renewed to the key '{new_key}' is then refused by the reader "
                    f"'{reader_id}'. Add that key to the `require` of its door or room."
                )


def _unsigned_topic_warnings(config: Config) -> Iterator[str]:
    """Warn if requests must be signed, but a relay's or a button's topic opens a door without."""
    if not config.signers:
        return
    for door in config.doors:
        for wire in (door.output, door.exit_button):
            if isinstance(wire, TopicOutput | TopicInput):
                yield (
                    f"whoever may publish to {wire.topic} can open the door '{door.id}', with no "
                    "signature. Keep others out with `tapgate broker-acl`. Home Assistant's "
                    "Mosquitto add-on ignores ACLs: there, use another broker or a wired pin."
                )
