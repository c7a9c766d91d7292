"""`service`."""

import contextlib
import grp
import os
import pwd
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.common.errors import TapgateError

if TYPE_CHECKING:
    from tapgate.config.settings import Config

_UNIT = """\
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


def service(
    config: ConfigPath = DEFAULT_CONFIG,
    user: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who runs it. By default the config's owner.")
    ] = None,
) -> None:
    """Print a systemd unit that runs this installation with this config."""
    from tapgate.config.load import load_config

    settings = load_config(config)
    try:
        account = pwd.getpwnam(user) if user else pwd.getpwuid(config.stat().st_uid)
    except KeyError as error:
        who = f"There is no user {user!r}" if user else f"The owner of {config} has no name"
        raise TapgateError(f"{who}. Name one with --user.") from error
    unit = _unit(settings, config.absolute(), account.pw_name)
    # The service may write only there, so it could not make them itself.
    _make(settings.data_dir, account, parents=True)
    _make(settings.backups.folder, account, parents=False)
    print(unit)
    for warning in _obstacles(config, settings, account):
        print(f"Warning: {warning}", file=sys.stderr)


def _obstacles(config: Path, settings: "Config", account: pwd.struct_passwd) -> Iterator[str]:
    """What works here and now, and would not in the service."""
    from tapgate.config.document import Document

    if _names_a_variable(Document(config).value):
        yield "a service has none of your variables. Keep secrets in files, with {file: PATH}."
    if account.pw_uid not in (0, settings.data_dir.stat().st_uid):
        yield (
            f"{settings.data_dir} is another user's. Give it and the secrets' files to the "
            f"service, with `sudo chown -R {account.pw_name}`."
        )


def _names_a_variable(section: object) -> bool:
    return isinstance(section, dict) and (
        isinstance(section.get("env"), str) or any(map(_names_a_variable, section.values()))
    )


def _make(folder: Path, owner: pwd.struct_passwd, *, parents: bool) -> None:
    if folder.is_dir():
        return
    try:
        folder.mkdir(0o750, parents=parents)
        if os.geteuid() == 0:
            os.chown(folder, owner.pw_uid, owner.pw_gid)
    except OSError as error:
        advice = "" if folder.parent.exists() else f" Mount or make {folder.parent}."
        raise TapgateError(f"Cannot make {folder}: {error.strerror}.{advice}") from error


def _unit(settings: "Config", config: Path, user: str) -> str:
    has_gpio = settings.has_gpio
    data_dir, backups = settings.data_dir.resolve(), settings.backups.folder.resolve()
    writable = [data_dir] + [backups] * (not backups.is_relative_to(data_dir))
    is_in_tmp = any(
        path.is_relative_to(tmp)
        for path in (config, Path(sys.executable), *writable)
        for tmp in ("/tmp", "/var/tmp")
    )
    devices = ["char-tty*", "char-pts"] + ["char-gpiochip", "char-*gpiomem*"] * has_gpio
    groups = ["dialout" if _is_group("dialout") else "uucp"] + ["gpio"] * has_gpio
    return _UNIT.format(
        bridge=settings.id,
        modules="modprobe@usbserial.service modprobe@cdc_acm.service",
        user=user,
        groups=" ".join(filter(_is_group, groups)),
        working_dir=_text(data_dir),
        data_dir=_word(data_dir),
        tapgate=f"{_word(sys.executable)} -P -m tapgate",
        config=_argument(config),
        writable=" ".join(_word(f"-{path}") for path in writable),
        private_tmp="no" if is_in_tmp else "yes",
        devices="\n".join(f"DeviceAllow={each} rw" for each in devices),
    )


def _is_group(name: str) -> bool:
    with contextlib.suppress(KeyError):
        return bool(grp.getgrnam(name))
    return False


def _text(path: os.PathLike[str] | str) -> str:
    """For a setting that takes the rest of its line."""
    if not (text := str(path)).isprintable() or text != text.strip() or set(text) & set("\"'\\"):
        raise TapgateError(f"systemd cannot be given the path {text!r}. Choose a plainer one.")
    return text.replace("%", "%%")


def _word(path: os.PathLike[str] | str) -> str:
    return f'"{_text(path)}"' if " " in str(path) else _text(path)


def _argument(path: Path) -> str:
    return _word(path).replace("$", "$$")
