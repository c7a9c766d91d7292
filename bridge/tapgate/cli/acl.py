"""`tapgate broker-acl`: prints a Mosquitto access control list for this bridge and its clients.

This module gathers the users and the doors' own topics from the config. `tapgate.mqtt.acl` writes
the rules.
"""

from collections.abc import Sequence
from typing import Annotated

import typer

from tapgate.access.settings import TopicInput, TopicOutput
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.mqtt.acl import Users, mosquitto_acl
from tapgate.mqtt.topics import Topics


def broker_acl(
    config: ConfigPath = DEFAULT_CONFIG,
    bridge: Annotated[
        str | None, typer.Option(metavar="USER", help="By default `mqtt.username`, or tapgate.")
    ] = None,
    home_assistant: Annotated[str, typer.Option(metavar="USER")] = "homeassistant",
    read_only: Annotated[
        list[str] | None,
        typer.Option(metavar="USER", help="Repeat it for several. By default viewer."),
    ] = None,
) -> None:
    """Print a Mosquitto ACL that gives each user only what it needs."""
    settings = load_config(config)
    bridge = bridge or settings.mqtt.username or "tapgate"
    read_only = read_only or ["viewer"]
    # A secret that is limited to some verbs gets a broker user of the same name.
    verbs_by_user = {signer.name: signer.verbs for signer in settings.signers if signer.verbs}
    _check_user_names([bridge, home_assistant, *read_only, *verbs_by_user])
    users = Users(bridge, home_assistant, read_only, verbs_by_user)

    relay_topics = []
    sensor_topics = []
    for door in settings.doors:
        if isinstance(door.output, TopicOutput):
            relay_topics.append(door.output.topic)
        for door_input in door.inputs.values():
            if isinstance(door_input, TopicInput):
                sensor_topics.append(door_input.topic)

    topics = Topics(settings.mqtt.base_topic, settings.id)
    print("\n".join(mosquitto_acl(topics, users, relay_topics, sensor_topics)))


def _check_user_names(names: Sequence[str]) -> None:
    for name in names:
        if not name or name != name.strip() or not name.isprintable():
            raise TapgateError(f"{name!r} cannot be the name of a Mosquitto user.")
        if names.count(name) > 1:
            raise TapgateError(f"The user '{name}' has two roles. Give each role its own user.")
