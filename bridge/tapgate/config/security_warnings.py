"""What a valid config leaves open, though its owner may think that it does not."""

from collections.abc import Iterator
from itertools import product

from tapgate.access.settings import DoorSettings, ReaderPin, TopicInput, TopicOutput
from tapgate.config.settings import Config
from tapgate.config.usb_names import swap_warnings
from tapgate.readers.models import MODELS

_SHORTEST_SECRET = 16


def door_warnings(config: Config) -> dict[str, list[str]]:
    """The codes for the `warnings` in `info`, for each door that has any."""
    return {
        door.id: ["output_lit_by_reader"] for door in config.doors if _self_lit_pin(door, config)
    }


def _self_lit_pin(door: DoorSettings, config: Config) -> ReaderPin | None:
    """The door's output, if that is an LED pin which its module lights by itself."""
    output = door.output
    if not isinstance(output, ReaderPin):
        return None
    model = next(reader.model for reader in config.readers if reader.id == output.reader)
    return output if output.pin in MODELS[model].self_lit_leds else None


def _spaces_in_login(config: Config) -> Iterator[str]:
    for key, value in (("username", config.mqtt.username), ("password", config.mqtt.password)):
        if value and value != value.strip():
            yield f"`mqtt.{key}` starts or ends with a space, which is sent as part of it."


def security_warnings(config: Config) -> Iterator[str]:
    for door in config.doors:
        if pin := _self_lit_pin(door, config):
            yield (
                f"ANY CARD CAN OPEN the door '{door.id}' after a power cut. Its output is "
                f"{pin.pin} of the reader '{pin.reader}', which the module switches by itself "
                "until the bridge has reached it. Move the relay to another output."
            )
    yield from swap_warnings(config)
    yield from _spaces_in_login(config)
    for signer in (each for each in config.signers if len(each.secret) < _SHORTEST_SECRET):
        yield (
            f"the secret '{signer.name}' is so short that it can be guessed from one signed "
            "message. Make one with `openssl rand -hex 32`."
        )
    if config.required and not config.signers:
        yield (
            "cards are checked, but without a `secret` whoever may publish to the broker needs no "
            "card at all."
        )
    renewing = {each.desfire for each in config.required.values() if each.renew}
    for (newest, *older), (reader, required) in product(sorted(renewing), config.required.items()):
        if newest not in required.desfire and set(older) & set(required.desfire):
            yield (
                f"a card that is renewed to the key '{newest}' is then refused by the reader "
                f"'{reader}'. Add that key to the `require` of its door or room."
            )
    for door in config.doors if config.signers else ():
        for part in (door.output, door.exit_button):
            if isinstance(part, TopicOutput | TopicInput):
                yield (
                    f"whoever may publish to {part.topic} can open the door '{door.id}', with no "
                    "signature. Keep others out with `tapgate broker-acl`. Home Assistant's "
                    "Mosquitto add-on ignores ACLs: there, use another broker or a wired pin."
                )
