"""The classes that describe and carry an event.

An `EventType` from the catalogue makes a `PendingEvent`. The journal gives that a sequence number
and a time, which makes it an `Event`: the form that is stored and published.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

from tapgate.common import json_codec

FieldsT = TypeVar("FieldsT", bound=Mapping[str, object])


@dataclass(frozen=True, slots=True)
class PendingEvent:
    """Something that has happened, before the journal has given it a number and a time."""

    type: str
    source: str
    """The last level of the topic: the id of a reader, door or room, or a part of the bridge."""
    fields: Mapping[str, object]


@dataclass(frozen=True, slots=True)
class EventType(Generic[FieldsT]):
    """One type of event, as `catalogue` declares it."""

    name: str
    """The `type` in the event's payload and topic."""
    fields: type[FieldsT]
    """The TypedDict of the event's own fields."""
    summary: str
    """When the event comes, in Markdown, for the manual and the AsyncAPI document."""

    def new(self, source: str, fields: FieldsT) -> PendingEvent:
        """Make an event of this type. Only mypy checks the fields. They keep their order."""
        return PendingEvent(self.name, source, fields)


@dataclass(frozen=True, slots=True)
class Event:
    """An event with its sequence number and time, as the journal stores it."""

    seq: int
    time: int
    """Milliseconds since 1970."""
    type: str
    source: str
    record: str
    """The whole event as a JSON object."""
    is_recorded: bool = True
    """False if the journal could not store the event. Its payload then says `unrecorded`."""

    @property
    def payload(self) -> bytes:
        """The JSON to publish, without a signature."""
        return self.record.encode() if self.is_recorded else json_codec.encode(self.fields)

    @property
    def fields(self) -> dict[str, Any]:
        """All that the payload holds, including `type`, `bridge`, `seq` and `time`."""
        fields: dict[str, Any] = json.loads(self.record)
        if not self.is_recorded:
            fields["unrecorded"] = True
        return fields

    def renumbered(self, seq: int) -> Self:
        """Return a copy with another sequence number, in its JSON too."""
        record = json_codec.encode(json.loads(self.record) | {"seq": seq}).decode()
        return replace(self, seq=seq, record=record)
