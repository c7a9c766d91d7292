"""Whether the broker carries all that this config needs, and what the running bridge says."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from tapgate.access.settings import TopicOutput
from tapgate.common.errors import Code
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning
from tapgate.mqtt import errors
from tapgate.mqtt.broker_probe import BrokerProbe
from tapgate.mqtt.client import Client
from tapgate.mqtt.errors import BrokerError
from tapgate.mqtt.session import Message
from tapgate.mqtt.topics import ONLINE, Topics

_ANSWER_SECONDS = 3
_ADVISED_PACKET_BYTES = 2_000_000
_ACL_ADVICE = "`tapgate broker-acl` prints what it needs."


class Broker:
    """The checks that need the broker. Run `check` before `check_bridge`."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._topics = Topics(config.mqtt.base_topic, config.id)
        self._is_usable = False
        self._seems_online = False
        self._status: dict[str, Any] | None = None
        self._error: dict[str, Any] | None = None

    def check(self) -> Iterator[Finding]:
        config = self._config
        try:
            with Client(config.mqtt, config.id, config.signer) as client:
                client.require_own_topics()
                probe = BrokerProbe(config.mqtt, config.id)
                self._ask_bridge(client)
                self._is_usable = True
                findings = [
                    *self._check_relays(probe),
                    *self._check_own_topics(probe),
                    *self._check_retained(probe, client),
                    *self._check_packet_size(probe),
                ]
        except BrokerError as error:
            yield problem(str(error))
            return
        summary = f"{config.mqtt.address} passes messages under {self._topics.root}/."
        if not probe.speaks_mqtt5:
            summary += " It has no MQTT 5, so an ACL that drops messages silently would not show."
        yield from findings or [ok(summary)]

    def check_bridge(self) -> Iterator[Finding]:
        if not self._is_usable:
            return
        if self._status:
            faults = list(self._faults(self._status))
            yield from faults or [ok("It is online, and its readers, doors and journal work.")]
        elif self._error:
            yield problem(_explain(self._error))
        elif self._seems_online:
            yield problem(
                "It does not answer. Look at its log, check that the broker's ACL allows "
                f"{self._topics.request('#')}, and restart it."
            )
        else:
            yield warning("It is not online. Start it with `tapgate run`, or look at its log.")

    def _ask_bridge(self, client: Client) -> None:
        client.peek(self._topics.status)
        response = client.call("bridge/status", {}, _ANSWER_SECONDS)
        self._seems_online = client.retained.get(self._topics.status) == ONLINE
        if response and response.get("status") == "ok":
            self._status = response["data"]
        elif refusal := response or client.unverified_response:
            error = refusal.get("error")
            is_error = isinstance(error, dict)
            self._error = error if is_error else {"message": "It does not sign its messages."}

    def _check_relays(self, probe: BrokerProbe) -> Iterator[Finding]:
        """Offer each relay the command to lock, but only while that would change nothing."""
        for door in self._config.doors:
            if not isinstance(output := door.output, TopicOutput):
                continue
            if not self._is_locked(door.id):
                yield warning(
                    f"The relay's topic {output.topic} was not checked, because the door "
                    f"{door.id} may be unlocked. Check again when it is locked."
                )
            elif not probe.may_publish(Message(output.topic, output.lock.encode())):
                yield problem(
                    f"This user may not publish to {output.topic}, so the relay of the door "
                    f"{door.id} never switches. {_ACL_ADVICE}"
                )

    def _is_locked(self, door: str) -> bool:
        if self._status:
            return bool(self._status["doors"].get(door, {}).get("locked"))
        return not (self._error or self._seems_online)

    def _check_own_topics(self, probe: BrokerProbe) -> Iterator[Finding]:
        """The messages are empty and have a made-up id, so no subscriber takes them for news."""
        topics, name = self._topics, f"doctor-{os.urandom(4).hex()}"
        for topic in (
            topics.event("event", name, name),
            topics.event("backlog", name, name),
            topics.reader_state(name),
            *([topics.door_state(name)] if self._config.doors else []),
            *([topics.room_state(name)] if self._config.rooms else []),
        ):
            if not probe.may_publish(Message(topic, b"")):
                pattern = topic.replace(f"{name}/{name}", "#").replace(name, "+")
                yield problem(f"This user may not publish to {pattern}. {_ACL_ADVICE}")

    def _check_retained(self, probe: BrokerProbe, client: Client) -> Iterator[Finding]:
        if not probe.limits().can_retain:
            yield problem(errors.no_retain(self._config.mqtt))
        elif self._status:
            topics = [self._topics.status, self._topics.info, self._topics.journal_state]
            for topic in client.await_retained(topics, _ANSWER_SECONDS):
                yield problem(
                    f"The bridge is online, but the broker holds no {topic}. Look at the bridge's "
                    "log and the broker's ACL. If it was only cleared, restart the bridge."
                )

    def _check_packet_size(self, probe: BrokerProbe) -> Iterator[Finding]:
        limit = probe.limits().max_packet_bytes
        if limit and limit < _ADVISED_PACKET_BYTES:
            yield warning(
                f"The broker takes no packet above {limit} bytes, so a long list or a large event "
                f"may not pass. Set its `max_packet_size` to {_ADVISED_PACKET_BYTES}."
            )

    def _faults(self, status: Mapping[str, Any]) -> Iterator[Finding]:
        config = self._config
        parts = {f"Reader {each.id}": status["readers"].get(each.id) for each in config.readers}
        parts |= {f"Door {each.id}": status["doors"].get(each.id) for each in config.doors}
        for name, state in {**parts, "Journal": status["journal"]}.items():
            if not state:
                yield problem(f"{name}: the bridge does not run with this config. Reload it.")
            elif fault := state.get("problem"):
                yield problem(f"{name}: {state.get('message', fault)}")
            elif state.get("available") is False:
                yield warning(f"{name} has not answered yet. Check again in a few seconds.")


def _explain(error: Mapping[str, Any]) -> str:
    if error.get("code") == Code.UNKNOWN_VERB:
        return "It is older than this command. Restart it."
    if error.get("code") in (Code.TOO_LARGE, Code.BUSY):
        return f"It could not give its status. {error.get('message')}"
    advice = "If the config has changed, reload it."
    return f"It refuses this config's requests. {error.get('message')} {advice}"
