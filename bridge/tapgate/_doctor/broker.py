"""Whether the broker takes this config's login, and what the running bridge says there."""

from collections.abc import Iterator, Mapping
from typing import Any

from tapgate._config.settings import Config
from tapgate._doctor.finding import Finding, ok, problem, warning
from tapgate.mqtt._client import Client, json_object
from tapgate.mqtt._refusals import BrokerError
from tapgate.mqtt._topics import ONLINE

_ANSWER_SECONDS = 3


class Broker:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._is_usable = False

    def check(self) -> Iterator[Finding]:
        try:
            with self._connect() as client:
                client.require_own_topics()
        except BrokerError as error:
            yield problem(str(error))
            return
        self._is_usable = True
        yield ok(f"{self._config.mqtt.address} passes messages under {client.topics.root}/.")

    def check_bridge(self) -> Iterator[Finding]:
        """After `check`."""
        if self._is_usable:
            try:
                with self._connect() as client:
                    yield from self._ask_bridge(client)
            except BrokerError as error:
                yield problem(str(error))

    def _connect(self) -> Client:
        return Client(self._config.mqtt, self._config.id, self._config.signer)

    def _ask_bridge(self, client: Client) -> Iterator[Finding]:
        topics = client.topics
        kept = client.retained(topics.status, topics.journal_state, f"{topics.root}/+/+/state")
        if kept.get(topics.status) != ONLINE:
            yield warning("It is not online. Start it with `tapgate run`, or look at its log.")
            return
        answer = client.call("bridge/ping", {}, _ANSWER_SECONDS, from_anyone=True)
        if not answer:
            yield problem("It does not answer. Look at its log, and restart it.")
        elif isinstance(error := answer.get("error"), dict):
            advice = "If the config has changed, reload it."
            yield problem(f"It refuses this config's requests. {error.get('message')} {advice}")
        else:
            states = {t: json_object(state) for t, state in kept.items() if client.trusts(t, state)}
            faults = list(self._faults(client, states))
            yield from faults or [ok("It is online, and its readers, doors and journal work.")]

    def _faults(self, client: Client, states: Mapping[str, dict[str, Any]]) -> Iterator[Finding]:
        topics, config = client.topics, self._config
        parts = {f"Reader {each.id}": topics.reader_state(each.id) for each in config.readers}
        parts |= {f"Door {each.id}": topics.door_state(each.id) for each in config.doors}
        for name, topic in {**parts, "Journal": topics.journal_state}.items():
            if not (state := states.get(topic)):
                yield problem(f"{name}: the bridge does not run with this config. Reload it.")
            elif fault := state.get("problem"):
                yield problem(f"{name}: {state.get('message', fault)}")
            elif state.get("available") is False:
                yield warning(f"{name} has not answered yet. Check again in a few seconds.")
