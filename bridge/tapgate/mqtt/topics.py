"""The topics of one bridge."""

from typing import Literal

ONLINE = b"online"
OFFLINE = b"offline"
"""The two payloads of the status topic."""


class Topics:
    """Builds the names of the topics under `<base_topic>/<bridge>`."""

    def __init__(self, base_topic: str, bridge: str) -> None:
        self.root = f"{base_topic}/{bridge}"
        self.status = f"{self.root}/status"
        self.info = f"{self.root}/info"
        self.journal_state = f"{self.root}/journal/state"
        self.site_state = f"{self.root}/site/state"
        self.probe = f"{self.root}/probe"
        """Where the bridge sends filler, to measure the largest packet that the broker takes."""

    def reader_state(self, reader: str) -> str:
        return f"{self.root}/reader/{reader}/state"

    def door_state(self, door: str) -> str:
        return f"{self.root}/door/{door}/state"

    def room_state(self, room: str) -> str:
        return f"{self.root}/room/{room}/state"

    def event(self, channel: Literal["event", "backlog"], event_type: str, source: str) -> str:
        return f"{self.root}/{channel}/{event_type}/{source}"

    def request(self, verb: str) -> str:
        return f"{self.root}/request/{verb}"

    def response(self, verb: str) -> str:
        return f"{self.root}/response/{verb}"

    def verb_of(self, request_topic: str) -> str:
        return request_topic[len(self.request("")) :]
