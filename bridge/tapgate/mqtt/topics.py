"""The topics of one bridge."""

from typing import Literal

ONLINE = b"online"
OFFLINE = b"offline"


class Topics:
    def __init__(self, base_topic: str, bridge: str) -> None:
        self.root = f"{base_topic}/{bridge}"
        self.status = f"{self.root}/status"
        self.info = f"{self.root}/info"
        self.journal_state = f"{self.root}/journal/state"
        self.probe = f"{self.root}/probe"

    def reader_state(self, reader: str) -> str:
        return f"{self.root}/reader/{reader}/state"

    def door_state(self, door: str) -> str:
        return f"{self.root}/door/{door}/state"

    def room_state(self, room: str) -> str:
        return f"{self.root}/room/{room}/state"

    def event(self, channel: Literal["event", "backlog"], kind: str, source: str) -> str:
        return f"{self.root}/{channel}/{kind}/{source}"

    def request(self, verb: str) -> str:
        return f"{self.root}/request/{verb}"

    def response(self, verb: str) -> str:
        return f"{self.root}/response/{verb}"

    def verb_of(self, request_topic: str) -> str:
        return request_topic[len(self.request("")) :]
