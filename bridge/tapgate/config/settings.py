"""Defines `Config`, the settings of a whole bridge, as loaded from a valid config file."""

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
from tapgate.site.settings import MemberSettings, SiteSettings
from tapgate.store.backup.daily import BackupSettings
from tapgate.wallet.settings import WalletSettings


@dataclass(frozen=True, slots=True)
class MetricsSettings:
    """The address at which the bridge serves Prometheus metrics."""

    host: str = "127.0.0.1"
    port: int = 9753


@dataclass(frozen=True, slots=True)
class Config:
    """A validated config, with its defaults filled in and its secrets fetched.

    Do not rename the fields: the `config_reloaded` event lists the changed ones by their names.
    """

    id: str
    readers: tuple[ReaderSettings, ...]
    data_dir: Path
    mqtt: BrokerSettings
    keys: Mapping[str, NamedKey]
    wallets: tuple[WalletSettings, ...]
    required: Mapping[str, Requirement]
    """The proofs that a card must give at a reader, by its id. They come from its door or room."""
    backups: BackupSettings
    metrics: MetricsSettings | None = None
    doors: tuple[DoorSettings, ...] = ()
    rooms: tuple[RoomSettings, ...] = ()
    name: str | None = None
    timezone: ZoneInfo | None = None
    """None stands for the machine's own time zone."""
    retention_days: int = 365
    """How long the journal keeps an event."""
    signers: tuple[Signer, ...] = ()
    """The secrets that may sign requests, the main one first. Empty if nothing is signed."""
    site: SiteSettings | None = None

    @property
    def has_gpio(self) -> bool:
        """Whether any door has its output or an input on a GPIO pin."""
        return any(isinstance(wire, GpioPin) for door in self.doors for wire in door.wires.values())

    @property
    def locked_levels(self) -> dict[str, dict[str, bool]]:
        """The level that keeps a door locked, by port and line, for each output on RTS or DTR."""
        ports = {reader.id: reader.port for reader in self.readers}
        levels: dict[str, dict[str, bool]] = {}
        for door in self.doors:
            output = door.output
            if isinstance(output, PortPin | ReaderPin) and output.pin in LINES:
                port = output.port if isinstance(output, PortPin) else ports[output.reader]
                levels.setdefault(port, {})[output.pin] = output.invert
        return levels

    @property
    def hub(self) -> str | None:
        """The id of the hub, if the bridge is a member of a site."""
        return self.site.hub if isinstance(self.site, MemberSettings) else None

    @property
    def is_for_commands_only(self) -> bool:
        """Whether the config only says how to reach a bridge that runs on another machine."""
        return not self.readers and not self.site

    @property
    def signer(self) -> Signer | None:
        """The main secret, with which the bridge signs its own messages."""
        return self.signers[0] if self.signers else None
