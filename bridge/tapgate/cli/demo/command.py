"""The `tapgate demo` command, which starts an embedded broker and runs the demo on it."""

from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.interrupts import until_interrupted
from tapgate.cli.options import ConfigPath
from tapgate.mqtt.settings import BrokerSettings


def demo(
    seconds: Annotated[
        float | None, typer.Option(min=0, metavar="N", help="Tap cards unattended for this long.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=1, max=65535, metavar="N", help="The broker's port. By default a free one."
        ),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Run a broker, five simulated readers and the bridge. Your config is not read or changed."""
    from tapgate.cli.demo.runner import run_demo
    from tapgate.sim.broker import LOOPBACK, embedded_broker, reserved_port

    with until_interrupted(), reserved_port() as free_port:
        broker = BrokerSettings(LOOPBACK, port or free_port)
        with embedded_broker(broker.port):
            run_demo(broker, seconds)
