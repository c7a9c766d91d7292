"""The requests that `tapgate site join` sends to the hub, signed with the site's secret."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from zoneinfo import ZoneInfo

from tapgate.common import json_codec
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client
from tapgate.site.channel import SiteTopics
from tapgate.site.description import describe_zone, zone_problem
from tapgate.site.joining.contents import RosterContents
from tapgate.site.link import HubLink
from tapgate.site.pages import Position, rows_of
from tapgate.site.problems import SiteError, SiteProblemCode
from tapgate.store.roster.repository import Record

_PIECE_BYTES = 24 * 1024
_COMMIT_TIMEOUT_SECONDS = 300


class HubClient:
    """Talks to the hub in a member's name. Any method may raise TapgateError."""

    def __init__(self, client: Client, topics: SiteTopics, secret: bytes) -> None:
        self._topics = topics
        self._link = HubLink(topics, secret, client.publish, client.receive)
        client.subscribe(*self._link.subscriptions)

    def check(self, zone: ZoneInfo | None) -> None:
        """Raise unless the hub knows this member and its secret, and has the same time zone."""
        reply = self._fetch(None)
        topics = self._topics
        if problem := zone_problem(topics.hub, reply["zone"], topics.member, describe_zone(zone)):
            raise SiteError(problem)

    def fetch_roster(self) -> tuple[RosterContents, Position]:
        contents = RosterContents()
        position = None
        while True:
            reply = self._fetch(position)
            if reply.get("unknown_position"):
                raise TapgateError("The hub has just been restored. Try again.")
            try:
                for row in rows_of(reply):
                    contents.apply(row)
            except ValueError as error:
                raise TapgateError(str(error)) from error
            position = Position.from_json(reply["position"])
            if not reply["more"]:
                contents.last_id = reply["last_id"]
                return contents, position

    def merge(self, records: Sequence[tuple[str, Record]], planned_at: Position) -> Position:
        """Have the hub store these records, all or none. Returns its position after that."""
        offset = 0
        for piece in _pieces([{"kind": kind, "record": record} for kind, record in records]):
            self._link.exchange({"action": "merge", "offset": offset, "records": piece})
            offset += len(piece)
        commit = {
            "action": "merge",
            "offset": offset,
            "records": [],
            "commit_at": planned_at.to_json(),
        }
        try:
            reply = self._link.exchange(commit, _COMMIT_TIMEOUT_SECONDS)
        except SiteError as error:
            if error.problem.code is SiteProblemCode.CANNOT_COPY:
                raise
            raise TapgateError(f"{error} It may have taken the records. Join again.") from error
        return Position.from_json(reply["position"])

    def _fetch(self, position: Position | None) -> dict[str, Any]:
        wanted = position.to_json() if position else None
        return self._link.exchange({"action": "fetch", "wanted": wanted})


def _pieces(items: Sequence[Mapping[str, object]]) -> Iterator[list[Mapping[str, object]]]:
    piece: list[Mapping[str, object]] = []
    size = 0
    for item in items:
        item_size = len(json_codec.encode(item))
        if piece and size + item_size > _PIECE_BYTES:
            yield piece
            piece = []
            size = 0
        piece.append(item)
        size += item_size
    yield piece
