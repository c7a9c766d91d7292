"""An event, in the form in which it is stored and sent."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from tapgate.common import json_codec


@dataclass(frozen=True, slots=True)
class PendingEvent:
    """What has happened, before the journal has given it a number and a time."""

    type: str
    source: str
    fields: Mapping[str, object]


@dataclass(frozen=True, slots=True)
class Event:
    seq: int
    time: int
    """Milliseconds since 1970."""
    type: str
    source: str
    record: str
    """The whole event as a JSON object."""
    is_recorded: bool = True

    @property
    def payload(self) -> bytes:
        return self.record.encode() if self.is_recorded else json_codec.encode(self.fields)

    @property
    def fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = json.loads(self.record)
        return fields if self.is_recorded else fields | {"unrecorded": True}

    def renumbered(self, seq: int) -> Self:
        record = json_codec.encode(json.loads(self.record) | {"seq": seq}).decode()
        return replace(self, seq=seq, record=record)
