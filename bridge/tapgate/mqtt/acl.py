"""A Mosquitto ACL that gives each user of a bridge's topics only what they need."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from tapgate.mqtt.topics import Topics


@dataclass(frozen=True, slots=True)
class Users:
    """The broker's user names, by role."""

    bridge: str
    home_assistant: str
    read_only: Sequence[str]
    limited: Mapping[str, Iterable[str]]
    """The users who have a secret for some verbs only, each with those verbs."""


@dataclass(frozen=True, slots=True)
class OtherTopics:
    """The topics outside its own that a bridge reads and writes."""

    read: Sequence[str] = ()
    write: Sequence[str] = ()


def mosquitto_acl(
    topics: Topics, users: Users, devices: OtherTopics, site: OtherTopics | None
) -> Iterator[str]:
    """Yield the lines of the ACL. `devices` are the doors' sensors and relays."""
    sensors = devices.read
    relays = devices.write
    root = topics.root
    states = [topics.status, topics.info, topics.journal_state, f"{root}/+/+/state"]
    if site:
        states.append(topics.site_state)
    states_and_events = [*states, f"{root}/event/#", f"{root}/backlog/#"]
    yield f"# For {root}. Mosquitto denies whatever is not listed."
    yield from _user(
        users.bridge,
        "The bridge, and the `tapgate` commands, which share its config.",
        readwrite=[f"{root}/#"],
        read=[*sensors, *(site.read if site else ())],
        write=[*relays, *(site.write if site else ())],
    )
    yield from _user(
        users.home_assistant,
        "Home Assistant. Add the topics of its other devices here.",
        read=[*states_and_events, topics.response("#")],
        write=[topics.request("#")],
    )
    for user in users.read_only:
        yield from _user(user, "May follow states and events.", read=states_and_events)
    for user, verbs in users.limited.items():
        yield from _user(
            user,
            "Has the secret of this name.",
            read=[topics.status, topics.info, *map(topics.response, sorted(verbs))],
            write=list(map(topics.request, sorted(verbs))),
        )
    if relays or sensors:
        yield "\n# Give each relay and sensor a user of its own, and nobody else these topics:"
        yield from (f"# topic read {topic}" for topic in relays)
        yield from (f"# topic write {topic}" for topic in sensors)


def _user(name: str, comment: str, **rights: Sequence[str]) -> Iterator[str]:
    """Yield one user's section. Each keyword is a Mosquitto access type, with its topics."""
    yield f"\n# {comment}\nuser {name}"
    for right, topics in rights.items():
        yield from (f"topic {right} {topic}" for topic in dict.fromkeys(topics))
