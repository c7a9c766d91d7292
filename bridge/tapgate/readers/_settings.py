"""What the config says about one reader."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass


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
    poll_ms: int = 50
    timeout_ms: int | None = None
    away_seconds: float = 1.0

    def differences(self) -> dict[str, object]:
        """The model, the port, and each setting that is not at its default."""
        plain = asdict(ReaderSettings(self.id, "", ""))
        return {key: value for key, value in asdict(self).items() if value != plain[key]}


def group_by(readers: Iterable[ReaderSettings], setting: str) -> list[list[ReaderSettings]]:
    """The readers that have the same value for `setting`, in the order of the config."""
    groups: dict[object, list[ReaderSettings]] = {}
    for reader in readers:
        groups.setdefault(getattr(reader, setting), []).append(reader)
    return list(groups.values())
