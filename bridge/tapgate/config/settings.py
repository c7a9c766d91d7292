"""A whole, valid config."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from tapgate.access.settings import DoorSettings, GpioPin, PortPin, ReaderPin
from tapgate.attendance.settings import RoomSettings
from tapgate.cards.keys import NamedKey
from tapgate.cards.proof import Requirement
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.signing import Signer
from tapgate.readers.modem_lines import LINES
from tapgate.readers.settings import ReaderSettings
from tapgate.store.backup.daily import BackupSettings
from tapgate.wallet.settings import WalletSettings


@dataclass(frozen=True, slots=True)
class MetricsSettings:
    host: str = "127.0.0.1"
    port: int = 9753


@dataclass(frozen=True, slots=True)
class Config:
    id: str
    readers: tuple[ReaderSettings, ...]
    data_dir: Path
    mqtt: BrokerSettings
    keys: Mapping[str, NamedKey]
    wallets: tuple[WalletSettings, ...]
    required: Mapping[str, Requirement]
    """By reader, as its door or its room says."""
    backups: BackupSettings
    metrics: MetricsSettings | None = None
    doors: tuple[DoorSettings, ...] = ()
    rooms: tuple[RoomSettings, ...] = ()
    name: str | None = None
    timezone: ZoneInfo | None = None
    """None stands for the machine's."""
    retention_days: int = 365
    signers: tuple[Signer, ...] = ()
    """The bridge's own comes first."""

    @property
    def has_gpio(self) -> bool:
        return any(isinstance(wire, GpioPin) for door in self.doors for wire in door.wires.values())

    @property
    def locked_levels(self) -> dict[str, dict[str, bool]]:
        """By port and line, the level that locks each door whose output is RTS or DTR."""
        ports = {reader.id: reader.port for reader in self.readers}
        levels: dict[str, dict[str, bool]] = {}
        for output in (door.output for door in self.doors):
            if isinstance(output, PortPin | ReaderPin) and output.pin in LINES:
                port = output.port if isinstance(output, PortPin) else ports[output.reader]
                levels.setdefault(port, {})[output.pin] = output.invert
        return levels

    @property
    def signer(self) -> Signer | None:
        return self.signers[0] if self.signers else None
