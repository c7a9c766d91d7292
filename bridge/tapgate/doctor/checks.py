"""Runs all of the doctor's checks in order. The check of the config itself is here too."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.security_warnings import security_warnings
from tapgate.config.settings import Config
from tapgate.doctor import clock, disk, permissions, ports, site
from tapgate.doctor.broker import BrokerChecks
from tapgate.doctor.finding import Finding, ok, problem, warning


def run_checks(config_file: Path) -> Iterator[tuple[str, Finding]]:
    """Yield each finding with its subject, such as "disk". An invalid config ends the checks."""
    try:
        config = load_config(config_file)
    except TapgateError as error:
        for line in str(error).splitlines():
            yield "config", problem(line)
        return

    broker_checks = BrokerChecks(config)
    # These are generators, so each check runs only when the loop below reaches it.
    findings_by_subject = {
        "config": _check_config(config_file, config),
        "ports": ports.check(config),
        "permissions": permissions.check(config_file, config),
        "broker": broker_checks.check_broker(),
        "bridge": broker_checks.check_bridge(),
        "site": _check_site(config, broker_checks),
        "clock": clock.check(config),
        "disk": disk.check(config),
    }
    for subject, findings in findings_by_subject.items():
        for finding in findings:
            yield subject, finding


def _check_config(config_file: Path, config: Config) -> Iterator[Finding]:
    yield ok(f"{config_file} is valid.")
    if not config.signers and (config.doors or config.wallets):
        yield warning(
            "Whoever may publish to the broker can unlock a door or move money. Add a `secret`."
        )
    for text in security_warnings(config):
        yield warning(text)
    if config.has_gpio:
        yield from _check_installed("gpiozero", extra="gpio")
    if config.metrics:
        yield from _check_installed("prometheus_client", extra="metrics")


def _check_site(config: Config, broker_checks: BrokerChecks) -> Iterator[Finding]:
    """This is a generator, so that it reads the bridge's status only once that has been fetched."""
    yield from site.check(config, broker_checks.bridge_status)


def _check_installed(module: str, extra: str) -> Iterator[Finding]:
    if not find_spec(module):
        advice = f'In your clone of Tapgate, run `pip install ".[{extra}]"`.'
        yield problem(f"This config needs {module}. {advice}")
