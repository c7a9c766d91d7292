"""`demo`."""

from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.terminal import until_interrupted


def demo(
    seconds: Annotated[
        float | None, typer.Option(min=0, metavar="N", help="Tap cards unattended for this long.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=1, max=65535, metavar="N", help="The broker's port; by default a free one."
        ),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Run a broker, five simulated readers and the bridge. It leaves your config alone."""
    from tapgate.cli.demo.show import run_show
    from tapgate.mqtt.settings import BrokerSettings
    from tapgate.sim.broker import LOOPBACK, embedded_broker, reserved_port

    with until_interrupted(), reserved_port() as free_port, embedded_broker(port or free_port):
        run_show(BrokerSettings(LOOPBACK, port or free_port), seconds)
