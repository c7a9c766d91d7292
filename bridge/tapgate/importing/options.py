"""What the user says about a file."""

from dataclasses import dataclass

KINDS = ("people", "lessons")
CARD_FORMS = ("hex", "decimal-be", "decimal-le")
DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True, slots=True)
class Options:
    kind: str = "people"
    dry_run: bool = False
    remove_missing: bool = False
    skip_bad_cards: bool = False
    cards: str | None = None
    dates: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    doors: tuple[str, ...] = ()
    """For esp-rfid's relays, in their order."""
    room: str | None = None
    group: str | None = None
    """This and `room` are for lessons that name none."""
    skip_other_rooms: bool = False
    plan: str | None = None
    """The digest that a dry run gave. An import that would do anything else changes nothing."""
