"""What a valid config leaves open, though its owner may think that it does not."""

from collections.abc import Iterator
from itertools import product

from tapgate._config.settings import Config
from tapgate.access._settings import TopicInput, TopicOutput

_SHORTEST_SECRET = 16


def weaknesses(config: Config) -> Iterator[str]:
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
                    "signature. Keep others out with `tapgate broker-acl`."
                )
