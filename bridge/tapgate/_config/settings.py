"""A whole, valid config."""

from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from tapgate.mqtt._settings import BrokerSettings
from tapgate.readers._settings import ReaderSettings


@dataclass(frozen=True, slots=True)
class Config:
    id: str
    readers: tuple[ReaderSettings, ...]
    data_dir: Path
    mqtt: BrokerSettings
    name: str | None = None
    timezone: ZoneInfo | None = None
    """None stands for the machine's."""
    retention_days: int = 365
