"""The retained topics that hold JSON, and the type of each one's payload.

A retained topic is one whose last message the broker keeps for new subscribers. These types only
describe the payloads, for mypy and for the generated reference. `payloads` builds them. The
docstring of each class is published in the AsyncAPI document.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, NotRequired, Required, TypeAlias, TypedDict

from tapgate.attendance.settings import RoomMode
from tapgate.cards.card import Family
from tapgate.events.enums import Direction, DoorMode
from tapgate.events.records import SittingRecord
from tapgate.readers.models import CAPABILITIES, MODELS
from tapgate.site.status import SiteInfo, SiteStatus
from tapgate.store.journal.faults import JournalFaultCause

# The generated reference lists the names in these two tables. mypy cannot read a table's keys.
if TYPE_CHECKING:
    ModelName: TypeAlias = str
    CapabilityName: TypeAlias = str
else:
    ModelName = Literal[tuple(MODELS)]
    CapabilityName = Literal[tuple(CAPABILITIES)]


class ReaderInfo(TypedDict):
    """What a reader is and can do. The optional fields are there only if the config gives them."""

    name: str
    model: ModelName
    capabilities: Sequence[CapabilityName]
    leds: Sequence[str]
    cards: Sequence[Family]
    allows: Sequence[str]
    door: NotRequired[str]
    room: NotRequired[str]
    direction: NotRequired[Direction]
    requires: NotRequired[Sequence[str]]


class DoorInfo(TypedDict):
    """A door. `has` names its output and inputs. It has `warnings` if its wiring is unsafe."""

    name: str
    readers: Sequence[str]
    has: Sequence[str]
    unlock_seconds: float
    warnings: NotRequired[Sequence[str]]


class WalletInfo(TypedDict):
    """A wallet. Its limits are in minor units, and `decimals` says where the point goes."""

    name: str
    decimals: int
    unit: str | None
    max_balance: int | None
    max_debit: int | None


class RoomInfo(TypedDict):
    """A room in which attendance is taken."""

    name: str
    mode: RoomMode
    readers: Sequence[str]


class BridgeInfo(TypedDict):
    """A bridge, with its readers, doors, wallets and rooms by their ids."""

    api: int
    version: str
    id: str
    name: str
    journal: str
    journal_start: int
    readers: Mapping[str, ReaderInfo]
    doors: Mapping[str, DoorInfo]
    wallets: Mapping[str, WalletInfo]
    rooms: Mapping[str, RoomInfo]
    aes_keys: Sequence[str]
    timezone: NotRequired[str]
    site: NotRequired[SiteInfo]


class JournalStatus(TypedDict):
    """Whether events are being recorded, and if not, why."""

    recording: bool
    problem: JournalFaultCause | None
    message: str | None


class ReaderErrors(TypedDict):
    """How many errors of each kind a reader has had since the bridge started."""

    timeouts: int
    damaged_frames: int
    disconnects: int


class ReaderStatus(TypedDict):
    """The state of a reader. While it is not `available`, `problem` says why."""

    available: bool
    card_present: bool
    leds: Mapping[str, bool]
    problem: str | None
    errors: ReaderErrors
    antenna_on: bool


class DoorStatus(TypedDict):
    """The state of a door. `open` and `tampered` are null while they are unknown."""

    locked: bool
    open: bool | None
    mode: DoorMode
    forced: bool
    held_open: bool
    tampered: bool | None
    problem: Literal["output", "roster", "clock"] | None
    message: str | None
    own_mode: DoorMode
    bridge_lockdown: bool


class RoomStatus(TypedDict, total=False):
    """The state of a room: its current and next lesson, and counts of marks and people."""

    available: Required[bool]
    lesson: SittingRecord | None
    next: SittingRecord | None
    present: int
    late: int
    absent: int
    excused: int
    visitor: int
    inside: int


class RetainedState(NamedTuple):
    """One kind of retained topic."""

    topic: str
    """The part after the bridge's own topic. A level in braces stands for an id."""
    payload: type[Mapping[str, object]]
    summary: str


RETAINED_STATES = (
    RetainedState("info", BridgeInfo, "The bridge's readers, doors, rooms and wallets."),
    RetainedState("journal/state", JournalStatus, "Whether events are being recorded."),
    RetainedState("reader/{reader}/state", ReaderStatus, "The state of a reader."),
    RetainedState("door/{door}/state", DoorStatus, "The state of a door."),
    RetainedState("room/{room}/state", RoomStatus, "The state of a room."),
    RetainedState("site/state", SiteStatus, "How fresh each member of the bridge's site is."),
)
