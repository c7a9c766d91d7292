"""A hub and its members for the benchmarks of a site, each bridge in a process of its own."""

import contextlib
import json
import time
from collections.abc import Callable, Mapping
from typing import Any

from tapgate.bench.bench_bridge import TAPGATE, BenchBridge
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.roster import door_bridge
from tapgate.common.errors import TapgateError
from tapgate.mqtt.session import KEEPALIVE_SECONDS

HUB = "hub"
POLL_SECONDS = 0.05
_TIMEOUT_SECONDS = 300


class BenchSite:
    """A running hub, and the configs of its members."""

    def __init__(
        self, stack: contextlib.ExitStack, member_count: int, members_nice: int = 0
    ) -> None:
        self._member_command = ["nice", "-n", members_nice, *TAPGATE]
        self.folder, self.broker = folder_and_broker(stack)
        self.members = [self._member(f"member{number}") for number in range(member_count)]
        self.hub = door_bridge(self.folder / HUB, self.broker, signed=True, backups=False)
        secrets = {each.id: {"secret": _site_secret(each.id)} for each in self.members}
        _add_to_config(self.hub, {"members": secrets})
        stack.enter_context(self.hub.running(wait_for_readers=False))
        self._stack = stack
        self._client = stack.enter_context(self.hub.client())
        self._used_at = time.monotonic()

    def call(self, verb: str, arguments: Mapping[str, object]) -> Any:
        if time.monotonic() - self._used_at > KEEPALIVE_SECONDS:  # The broker may have dropped it.
            self._client = self._stack.enter_context(self.hub.client())
        self._used_at = time.monotonic()
        response = self._client.call(verb, arguments, _TIMEOUT_SECONDS)
        if not response or response["status"] != "ok":
            raise TapgateError(f"{verb} has failed: {response}")
        return response["data"]

    def is_in_sync(self) -> bool:
        return all(each["in_sync"] for each in self.call("site/status", {})["members"])

    def wait_until_in_sync(self) -> None:
        _wait_until(self.is_in_sync)

    def _member(self, member_id: str) -> BenchBridge:
        member = door_bridge(
            self.folder / member_id,
            self.broker,
            signed=True,
            backups=False,
            command=self._member_command,
        )
        _add_to_config(member, {"hub": HUB, "secret": _site_secret(member_id)})
        return member


def _site_secret(member_id: str) -> str:
    return f"the site secret of {member_id}"


def _add_to_config(bridge: BenchBridge, site: Mapping[str, object]) -> None:
    with bridge.config.open("a") as file:
        file.write(f"site: {json.dumps(site)}\n")


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TapgateError("A member has not come into sync.")
        time.sleep(POLL_SECONDS)
