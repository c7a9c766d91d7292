"""Writes the text of the sandboxed systemd unit that `tapgate service` prints.

The unit runs the present Python installation with one config file. The service may write only to
the data and backup folders, and may open only serial ports, and GPIO if the config uses it.
"""

import grp
import sys
from collections.abc import Sequence
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.config.settings import Config

_TEMPLATE = """\
# Save as /etc/systemd/system/tapgate.service, then: sudo systemctl enable --now tapgate
[Unit]
Description=Tapgate bridge {bridge}
# Doors work without the network, so it does not wait for one. It stops before the broker does.
After=network.target mosquitto.service {modules}
# The kinds of device that are allowed below must be known before an adapter is plugged in.
Wants={modules}
RequiresMountsFor={data_dir}
StartLimitIntervalSec=0

[Service]
Type=notify
User={user}
SupplementaryGroups={groups}
# lgpio makes files in the current folder.
WorkingDirectory={working_dir}
ExecStart={tapgate} run -c {config}
ExecReload={tapgate} check -c {config}
ExecReload=kill -HUP $MAINPID
Restart=always
RestartSec=2
# An upgrade backs the store up first.
TimeoutStartSec=30min
TimeoutStopSec=20
KillMode=mixed
# A stuck thread ends the signs of life. SIGTERM lets the bridge lock its doors.
WatchdogSec=30
WatchdogSignal=SIGTERM
OOMScoreAdjust=-500
# A core dump would hold the card keys.
LimitCORE=0
UMask=0027

ProtectSystem=strict
ProtectHome=read-only
ReadWritePaths={writable}
PrivateTmp={private_tmp}
DevicePolicy=closed
{devices}
CapabilityBoundingSet=
NoNewPrivileges=yes
RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
LockPersonality=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
SystemCallArchitectures=native
SystemCallErrorNumber=EPERM
# It asks whether the clock follows a time server. Without capabilities it cannot set it.
SystemCallFilter=@system-service adjtimex clock_adjtime clock_adjtime64

[Install]
WantedBy=multi-user.target"""


def render_unit(settings: Config, config_file: Path, user: str) -> str:
    """Return the unit. Raises TapgateError for a path that a unit cannot hold."""
    python = Path(sys.executable)
    data_dir = settings.data_dir.resolve()
    backups = settings.backups.folder.resolve()
    writable = [data_dir]
    if not backups.is_relative_to(data_dir):
        writable.append(backups)

    devices = ["char-tty*", "char-pts"]
    groups = ["dialout" if _group_exists("dialout") else "uucp"]
    if settings.has_gpio:
        devices += ["char-gpiochip", "char-*gpiomem*"]
        groups.append("gpio")

    return _TEMPLATE.format(
        bridge=settings.id,
        modules="modprobe@usbserial.service modprobe@cdc_acm.service",
        user=user,
        groups=" ".join(group for group in groups if _group_exists(group)),
        working_dir=_escape_value(data_dir),
        data_dir=_escape_word(data_dir),
        tapgate=f"{_escape_word(python)} -P -m tapgate",
        config=_escape_command_argument(config_file),
        # With the "-", systemd still starts the service if the folder is missing.
        writable=" ".join(_escape_word(f"-{folder}") for folder in writable),
        # A private /tmp would hide these files from the service.
        private_tmp="no" if _any_in_tmp([config_file, python, *writable]) else "yes",
        devices="\n".join(f"DeviceAllow={device} rw" for device in devices),
    )


def _any_in_tmp(paths: Sequence[Path]) -> bool:
    return any(path.is_relative_to("/tmp") or path.is_relative_to("/var/tmp") for path in paths)


def _group_exists(name: str) -> bool:
    try:
        grp.getgrnam(name)
    except KeyError:
        return False
    return True


def _escape_value(path: Path | str) -> str:
    """Escape a path for a setting that takes the rest of its line. There, % starts a specifier."""
    text = str(path)
    has_quote_or_backslash = any(character in text for character in "\"'\\")
    if has_quote_or_backslash or not text.isprintable() or text != text.strip():
        raise TapgateError(f"systemd cannot be given the path {text!r}. Choose a plainer one.")
    return text.replace("%", "%%")


def _escape_word(path: Path | str) -> str:
    """Escape a path for a setting that takes several, with spaces between them."""
    escaped = _escape_value(path)
    return f'"{escaped}"' if " " in escaped else escaped


def _escape_command_argument(path: Path) -> str:
    """Escape a path for a command's arguments. There, $ starts a variable."""
    return _escape_word(path).replace("$", "$$")
