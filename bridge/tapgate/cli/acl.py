"""`broker-acl`."""

from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.common.errors import TapgateError


def broker_acl(
    config: ConfigPath = DEFAULT_CONFIG,
    bridge: Annotated[
        str | None, typer.Option(metavar="USER", help="By default `mqtt.username`, or tapgate.")
    ] = None,
    home_assistant: Annotated[str, typer.Option(metavar="USER")] = "homeassistant",
    read_only: Annotated[
        list[str] | None,
        typer.Option(metavar="USER", help="May be given many times. By default viewer."),
    ] = None,
) -> None:
    """Print a Mosquitto ACL that gives each user only what it needs."""
    from tapgate.access.settings import TopicInput, TopicOutput
    from tapgate.config.load import load_config
    from tapgate.mqtt.acl import Users, mosquitto_acl
    from tapgate.mqtt.topics import Topics

    settings = load_config(config)
    limited = {signer.name: signer.verbs for signer in settings.signers if signer.verbs}
    bridge = bridge or settings.mqtt.username or "tapgate"
    users = Users(bridge, home_assistant, read_only or ["viewer"], limited)
    names = [bridge, home_assistant, *users.read_only, *limited]
    for name in names:
        if not name or name != name.strip() or not name.isprintable():
            raise TapgateError(f"{name!r} cannot be the name of a Mosquitto user.")
        if names.count(name) > 1:
            raise TapgateError(f"The user '{name}' has two roles. Give each role its own user.")
    parts = [part for door in settings.doors for part in (door.output, *door.inputs.values())]
    relays = [part.topic for part in parts if isinstance(part, TopicOutput)]
    sensors = [part.topic for part in parts if isinstance(part, TopicInput)]
    topics = Topics(settings.mqtt.base_topic, settings.id)
    print("\n".join(mosquitto_acl(topics, users, relays, sensors)))
