"""`demo`."""

from typing import Annotated

import typer

from tapgate.cli._config_file import DEFAULT_CONFIG
from tapgate.cli._options import ConfigPath
from tapgate.cli._terminal import until_interrupted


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
    from tapgate.cli._demo.show import run_show
    from tapgate.mqtt._settings import BrokerSettings
    from tapgate.sim._broker import LOOPBACK, embedded_broker, free_port

    broker = BrokerSettings(LOOPBACK, port or free_port())
    with until_interrupted(), embedded_broker(broker.port):
        run_show(broker, seconds)
