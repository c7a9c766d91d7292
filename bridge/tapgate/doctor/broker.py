"""The doctor's checks of the MQTT broker, and of the running bridge behind it.

The checks log in as the bridge's own user, so they meet the same ACL. They try publishing to each
kind of topic that the bridge needs. A broker may deliver those test messages, so each must be
harmless: it is empty and has a made-up id, or it locks a door that is already locked.
"""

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

_TIMEOUT_SECONDS = 3
_RECOMMENDED_PACKET_BYTES = 2_000_000
_ACL_ADVICE = "`tapgate broker-acl` prints what it needs."


class BrokerChecks:
    """Checks the broker, and then the bridge.

    `check_broker` also asks the bridge for its status, which `check_bridge` reports on. So run
    `check_broker` to its end first.
    """

    def __init__(self, config: Config) -> None:
        self._config = config
        self._topics = Topics(config.mqtt.base_topic, config.id)
        self._has_asked_bridge = False
        self._is_retained_as_online = False
        # The bridge has answered `bridge/status` with data, or with an error, or not at all.
        self.bridge_status: dict[str, Any] | None = None
        self._bridge_error: dict[str, Any] | None = None

    def check_broker(self) -> Iterator[Finding]:
        config = self._config
        try:
            with Client(config.mqtt, config.id, config.signer) as client:
                client.require_own_topics()
                probe = BrokerProbe(config.mqtt, config.id)
                self._ask_bridge(client)
                findings = [
                    *self._check_relay_topics(probe),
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
        """Report on the bridge. This yields nothing if the broker could not be used."""
        if not self._has_asked_bridge:
            return
        if self.bridge_status:
            faults = list(component_faults(self._config, self.bridge_status))
            yield from faults or [ok("It is online, and its readers, doors and journal work.")]
        elif self._bridge_error:
            yield problem(_explain_error(self._bridge_error))
        elif self._is_retained_as_online:
            yield problem(
                "It does not answer. Look at its log, check that the broker's ACL allows "
                f"{self._topics.request('#')}, and restart it."
            )
        else:
            yield warning("It is not online. Start it with `tapgate run`, or look at its log.")

    def _ask_bridge(self, client: Client) -> None:
        client.fetch_retained(self._topics.status)
        response = client.call("bridge/status", {}, _TIMEOUT_SECONDS)
        self._has_asked_bridge = True
        self._is_retained_as_online = client.retained.get(self._topics.status) == ONLINE
        if response and response.get("status") == "ok":
            self.bridge_status = response["data"]
        # A bridge with another secret, or with none, sends a response that does not verify.
        elif refusal := response or client.unverified_response:
            error = refusal.get("error")
            if isinstance(error, dict):
                self._bridge_error = error
            else:
                self._bridge_error = {"message": "It does not sign its messages."}

    def _check_relay_topics(self, probe: BrokerProbe) -> Iterator[Finding]:
        """Try publishing each MQTT relay's lock command, but only while its door is locked."""
        for door in self._config.doors:
            relay = door.output
            if not isinstance(relay, TopicOutput):
                continue
            if not self._is_known_to_be_locked(door.id):
                yield warning(
                    f"The relay's topic {relay.topic} was not checked, because the door "
                    f"{door.id} may be unlocked. Check again when it is locked."
                )
            elif not probe.may_publish(Message(relay.topic, relay.lock.encode())):
                yield problem(
                    f"This user may not publish to {relay.topic}, so the relay of the door "
                    f"{door.id} never switches. {_ACL_ADVICE}"
                )

    def _is_known_to_be_locked(self, door: str) -> bool:
        if self.bridge_status:
            return bool(self.bridge_status["doors"].get(door, {}).get("locked"))
        # Without a running bridge, every door is meant to be locked.
        may_be_running = self._bridge_error or self._is_retained_as_online
        return not may_be_running

    def _check_own_topics(self, probe: BrokerProbe) -> Iterator[Finding]:
        """Try publishing events and states. No subscriber takes an empty message for a real one."""
        fake_id = f"doctor-{os.urandom(4).hex()}"
        topics = [
            self._topics.event("event", fake_id, fake_id),
            self._topics.event("backlog", fake_id, fake_id),
            self._topics.reader_state(fake_id),
        ]
        if self._config.doors:
            topics.append(self._topics.door_state(fake_id))
        if self._config.rooms:
            topics.append(self._topics.room_state(fake_id))
        for topic in topics:
            if not probe.may_publish(Message(topic, b"")):
                pattern = topic.replace(f"{fake_id}/{fake_id}", "#").replace(fake_id, "+")
                yield problem(f"This user may not publish to {pattern}. {_ACL_ADVICE}")

    def _check_retained(self, probe: BrokerProbe, client: Client) -> Iterator[Finding]:
        if not probe.limits().can_retain:
            yield problem(errors.no_retain(self._config.mqtt))
        elif self.bridge_status:
            expected = [self._topics.status, self._topics.info, self._topics.journal_state]
            missing = client.await_retained(expected, _TIMEOUT_SECONDS)
            for topic in missing:
                yield problem(
                    f"The bridge is online, but the broker holds no {topic}. Look at the bridge's "
                    "log and the broker's ACL. If it was only cleared, restart the bridge."
                )

    def _check_packet_size(self, probe: BrokerProbe) -> Iterator[Finding]:
        limit = probe.limits().max_packet_bytes
        if limit and limit < _RECOMMENDED_PACKET_BYTES:
            yield warning(
                f"The broker takes no packet above {limit} bytes, so a long list or a large event "
                f"may not pass. Set its `max_packet_size` to {_RECOMMENDED_PACKET_BYTES}."
            )


def component_faults(config: Config, status: Mapping[str, Any]) -> Iterator[Finding]:
    """Yield a finding for each reader, door or journal that is not working, by `bridge/status`."""
    states = {}
    for reader in config.readers:
        states[f"Reader {reader.id}"] = status["readers"].get(reader.id)
    for door in config.doors:
        states[f"Door {door.id}"] = status["doors"].get(door.id)
    states["Journal"] = status["journal"]

    for name, state in states.items():
        if not state:
            yield problem(f"{name}: the bridge does not run with this config. Reload it.")
        elif state.get("problem"):
            yield problem(f"{name}: {state.get('message', state['problem'])}")
        elif state.get("available") is False:
            yield warning(f"{name} has not answered yet. Check again in a few seconds.")


def _explain_error(error: Mapping[str, Any]) -> str:
    if error.get("code") == Code.UNKNOWN_VERB:
        return "It is older than this command. Restart it."
    if error.get("code") in (Code.TOO_LARGE, Code.BUSY):
        return f"It could not give its status. {error.get('message')}"
    advice = "If the config has changed, reload it."
    return f"It refuses this config's requests. {error.get('message')} {advice}"
