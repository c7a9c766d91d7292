"""What the config says about one reader."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from tapgate.cards.card import Family

POLL_MS = 50


@dataclass(frozen=True, slots=True)
class ReaderSettings:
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
    poll_ms: int = POLL_MS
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
    """The LED pins of its module that drive a door, and so are no LEDs. The doors say which."""
    requires: tuple[str, ...] = ()
    """The proofs of which a card must give one. Its door or its room says which."""

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        settings = cls(**fields)
        cards = tuple(map(Family, settings.cards))
        relays, requires = tuple(settings.relay_leds), tuple(settings.requires)
        return replace(settings, cards=cards, relay_leds=relays, requires=requires)

    @property
    def allowed(self) -> list[str]:
        """What the `allow_` settings let requests do."""
        names = ("writes", "apdus", "personal_data", "control")
        return [name for name in names if getattr(self, f"allow_{name}")]

    @property
    def for_module(self) -> Self:
        """Without what can change while its module goes on working."""
        plain = ReaderSettings("", "", "")
        loose = ["name", "door", "room", "direction", "requires", "read_tag_id"]
        loose += [f"allow_{name}" for name in self.allowed]
        return replace(self, **{name: getattr(plain, name) for name in loose})

    def differences(self) -> dict[str, object]:
        """The model, the port, and each setting that is not at its default."""
        plain = asdict(
            ReaderSettings(self.id, "", "", relay_leds=self.relay_leds, requires=self.requires)
        )
        return {key: value for key, value in asdict(self).items() if value != plain[key]}


def group_by(readers: Iterable[ReaderSettings], setting: str) -> list[list[ReaderSettings]]:
    """The readers that have the same value for `setting`, in the order of the config."""
    groups: dict[object, list[ReaderSettings]] = {}
    for reader in readers:
        groups.setdefault(getattr(reader, setting), []).append(reader)
    return list(groups.values())
