"""All the checks, in their order."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.security_warnings import security_warnings
from tapgate.config.settings import Config
from tapgate.doctor import clock, disk, permissions, ports
from tapgate.doctor.broker import Broker
from tapgate.doctor.finding import Finding, ok, problem, warning


def examine(path: Path) -> Iterator[tuple[str, Finding]]:
    """Each finding, with its subject."""
    try:
        config = load_config(path)
    except TapgateError as error:
        yield from (("config", problem(line)) for line in str(error).splitlines())
        return
    broker = Broker(config)
    for subject, findings in (
        ("config", _check_config(path, config)),
        ("ports", ports.check(config)),
        ("permissions", permissions.check(path, config)),
        ("broker", broker.check()),
        ("bridge", broker.check_bridge()),
        ("clock", clock.check(config)),
        ("disk", disk.check(config)),
    ):
        yield from ((subject, finding) for finding in findings)


def _check_config(path: Path, config: Config) -> Iterator[Finding]:
    yield ok(f"{path} is valid.")
    if not config.signers and (config.doors or config.wallets):
        yield warning(
            "Whoever may publish to the broker can unlock a door or move money. Add a `secret`."
        )
    yield from map(warning, security_warnings(config))
    for is_used, module, extra in (
        (config.has_gpio, "gpiozero", "gpio"),
        (config.metrics, "prometheus_client", "metrics"),
    ):
        if is_used and not find_spec(module):
            yield problem(f'It needs {module}. In the clone, run `pip install ".[{extra}]"`.')
