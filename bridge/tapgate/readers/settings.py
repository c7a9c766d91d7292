"""The settings of one reader, as loaded from the config."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from tapgate.cards.card import Family

DEFAULT_POLL_MS = 50
"""The default time between two searches for a card."""

# Each of these has a setting whose name is `allow_` and the permission.
_PERMISSIONS = ("writes", "apdus", "personal_data", "control")
# The settings that a reload can change while the reader's module goes on working.
_RELOADABLE = (
    "name",
    "door",
    "room",
    "direction",
    "requires",
    "read_tag_id",
    *(f"allow_{permission}" for permission in _PERMISSIONS),
)


@dataclass(frozen=True, slots=True)
class ReaderSettings:
    """One entry under `readers` in the config. `docs/configuration.md` explains each setting.

    The last two fields are not in that entry, but are derived from the doors and rooms. Traces
    store the fields by name, so renaming one changes the format of a trace.
    """

    id: str
    model: str
    port: str
    name: str | None = None
    baud: int | None = None
    address: int = 0
    antenna: int = 1
    listen_only: bool = False
    length_bytes: int = 1
    refuse_copies: bool = False
    poll_ms: int = DEFAULT_POLL_MS
    timeout_ms: int | None = None
    away_seconds: float = 1.0
    cards: tuple[Family, ...] = (Family.ISO14443A,)
    read_tag_id: bool = False
    allow_writes: bool = False
    allow_apdus: bool = False
    allow_personal_data: bool = False
    allow_control: bool = False
    door: str | None = None
    room: str | None = None
    direction: str | None = None
    relay_leds: tuple[str, ...] = ()
    """The module's LED pins that drive a door's relay, and so cannot be used as LEDs."""
    requires: tuple[str, ...] = ()
    """The proofs that the reader's door or room accepts. If there are any, a card needs one."""

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        """Rebuild settings from a trace, in which tuples are lists and families are strings."""
        settings = cls(**fields)
        return replace(
            settings,
            cards=tuple(Family(name) for name in settings.cards),
            relay_leds=tuple(settings.relay_leds),
            requires=tuple(settings.requires),
        )

    @property
    def permissions(self) -> list[str]:
        """The permissions that the `allow_` settings give to requests, such as "writes"."""
        return [name for name in _PERMISSIONS if getattr(self, f"allow_{name}")]

    def without_reloadable(self) -> Self:
        """Return a copy with defaults for the settings that can change while the module runs."""
        defaults = ReaderSettings(id="", model="", port="")
        return replace(self, **{name: getattr(defaults, name) for name in _RELOADABLE})

    def to_config_entry(self) -> dict[str, object]:
        """Return the shortest config entry: model, port, and what is not at its default."""
        # The id and the derived fields are no part of the entry, so they are made to match.
        baseline = ReaderSettings(
            self.id, model="", port="", relay_leds=self.relay_leds, requires=self.requires
        )
        defaults = asdict(baseline)
        return {key: value for key, value in asdict(self).items() if value != defaults[key]}


def group_by(readers: Iterable[ReaderSettings], setting: str) -> list[list[ReaderSettings]]:
    """Group the readers that have the same value for `setting`, keeping their order."""
    groups: dict[object, list[ReaderSettings]] = {}
    for reader in readers:
        groups.setdefault(getattr(reader, setting), []).append(reader)
    return list(groups.values())
