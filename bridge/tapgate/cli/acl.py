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
from tapgate.config.settings import Config
from tapgate.mqtt.acl import OtherTopics, Users, mosquitto_acl
from tapgate.mqtt.topics import Topics
from tapgate.site.channel import SiteTopics
from tapgate.site.settings import HubSettings


def broker_acl(
    config: ConfigPath = DEFAULT_CONFIG,
    bridge: Annotated[
        str | None,
        typer.Option(
            metavar="USER", help="By default `mqtt.username`, or tapgate, or in a site the id."
        ),
    ] = None,
    home_assistant: Annotated[str, typer.Option(metavar="USER")] = "homeassistant",
    read_only: Annotated[
        list[str] | None,
        typer.Option(metavar="USER", help="Repeat it for several. By default viewer."),
    ] = None,
) -> None:
    """Print a Mosquitto ACL that gives each user only what it needs."""
    settings = load_config(config)
    # The bridges of a site must not share a user, or each could use the topics of all.
    bridge = bridge or settings.mqtt.username or (settings.id if settings.site else "tapgate")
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
    devices = OtherTopics(read=sensor_topics, write=relay_topics)
    print("\n".join(mosquitto_acl(topics, users, devices, _site_topics(settings))))


def _site_topics(settings: Config) -> OtherTopics | None:
    base_topic = settings.mqtt.base_topic
    site = settings.site
    if isinstance(site, HubSettings):
        # With wildcards, the hub's rules need not change when a member is added.
        channels = SiteTopics(base_topic, settings.id, "+")
        return OtherTopics([channels.up, Topics(base_topic, "+").status], [channels.down])
    if not site:
        return None
    channel = SiteTopics(base_topic, site.hub, settings.id)
    hub = Topics(base_topic, site.hub)
    read = [channel.down, hub.status, hub.info]
    write = [channel.up]
    # Only a member that is trusted with a secret of the hub's may send it requests.
    if site.hub_secret:
        read.append(hub.response("#"))
        write.append(hub.request("#"))
    return OtherTopics(read, write)


def _check_user_names(names: Sequence[str]) -> None:
    for name in names:
        if not name or name != name.strip() or not name.isprintable():
            raise TapgateError(f"{name!r} cannot be the name of a Mosquitto user.")
        if names.count(name) > 1:
            raise TapgateError(f"The user '{name}' has two roles. Give each role its own user.")
