"""`tapgate sim`: simulates reader modules, for a bridge that runs in another terminal.

Each simulated port is a pseudo-terminal, or a TCP port with `--tcp`. The user taps cards and
switches faults on by typing commands, which `tapgate.sim.console` carries out. With `--replay`, the
modules play back a recorded trace instead.
"""

import contextlib
import functools
import signal
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.interrupts import until_interrupted
from tapgate.cli.options import ConfigPath
from tapgate.cli.parsing import parse_option
from tapgate.cli.terminal import print_reader_activity
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.template import write_config
from tapgate.config.values import one_of
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.readers.trace import read_trace

if TYPE_CHECKING:
    from tapgate.sim.rig import Rig


def sim(
    models: Annotated[
        list[str] | None,
        typer.Argument(
            help="By default the config's readers, or else one of each model.", show_default=False
        ),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
    tcp: Annotated[
        int | None,
        typer.Option(min=1, max=65000, metavar="PORT", help="Serve on TCP ports from this one up."),
    ] = None,
    paced: Annotated[bool, typer.Option("--paced", help="Send at the real baud rate.")] = False,
    fault: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Start with this fault switched on.")
    ] = None,
    replay: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Play a trace from `run --trace`.")
    ] = None,
) -> None:
    """Simulate readers, and tap cards by typing. Writes the config if there is none."""
    from tapgate.sim.faults import Fault
    from tapgate.sim.rig import simulate

    faults = [Fault(parse_option("--fault", one_of(list(Fault)), name)) for name in fault or []]
    if replay and models:
        raise TapgateError("A trace names its own models. Leave them out.")
    traces = read_trace(replay) if replay else []

    readers: Sequence[ReaderSettings]
    if replay:
        readers = _assign_ports([trace.readers for trace in traces], config, tcp)
    elif models or tcp or not config.exists():
        model_names = [parse_option("model", one_of(MODELS), name) for name in models or MODELS]
        readers = _assign_ports([[reader] for reader in _readers_for(model_names)], config, tcp)
    else:
        readers = load_config(config).readers

    with until_interrupted(), simulate(readers, paced=paced, traces=traces) as rig:
        # The antennas of one module share a device. In reverse order, the first one's name wins.
        for name, reader in reversed(rig.items()):
            reader.device.on_activity = functools.partial(print_reader_activity, name)
            for initial_fault in faults:
                reader.fault(initial_fault)
        for name, reader in rig.items():
            print(f"{name}: {reader.settings.model} on {reader.settings.port}")
        _write_config_if_missing(config, readers)
        _print_next_step(config, readers)
        if not replay:
            _run_console(rig)
        # The readers go on working after the input has ended, until a signal stops them.
        signal.pause()


def _readers_for(models: Sequence[str]) -> list[ReaderSettings]:
    """Return a reader without a port for each model, with ids such as rfid2 and rfid2_2."""
    counts: Counter[str] = Counter()
    readers = []
    for model in models:
        counts[model] += 1
        reader_id = model if counts[model] == 1 else f"{model}_{counts[model]}"
        readers.append(ReaderSettings(reader_id, model, port=""))
    return readers


def _assign_ports(
    readers_by_port: Sequence[Sequence[ReaderSettings]], config: Path, first_tcp_port: int | None
) -> list[ReaderSettings]:
    """Give each group of readers a TCP port, or a path in the folder `sim` beside the config."""
    folder = config.absolute().parent / "sim"
    assigned = []
    for index, readers in enumerate(readers_by_port):
        if first_tcp_port:
            port = f"socket://127.0.0.1:{first_tcp_port + index}"
        else:
            port = str(folder / readers[0].id)
        assigned += [replace(reader, port=port) for reader in readers]
    return assigned


def _write_config_if_missing(config: Path, readers: Sequence[ReaderSettings]) -> None:
    if not config.exists():
        # Simulated taps must not end up in the journal of a real config in the same folder.
        write_config(config, "sim", None, readers, data_dir="./sim-data")
        print(f"Wrote {config}. Set its `mqtt` section if your broker is on another machine.")


def _print_next_step(config: Path, readers: Sequence[ReaderSettings]) -> None:
    configured_ports = set()
    with contextlib.suppress(TapgateError):
        configured_ports = {reader.port for reader in load_config(config).readers}
    if all(reader.port in configured_ports for reader in readers):
        print(f"In another terminal: tapgate run -c {config}")
    else:
        print(f"{config} does not use these ports. Add them, or name a new file with -c.")


def _run_console(rig: "Rig") -> None:
    """Carry out typed commands until the input ends. `quit` and `exit` act like Ctrl-C."""
    from tapgate.sim.console import HELP, Console

    console = Console(rig)
    print(HELP)
    for line in sys.stdin:
        command = line.strip()
        if command in ("quit", "exit"):
            raise KeyboardInterrupt
        try:
            if command == "help":
                print(HELP)
            elif command:
                console.obey(command)
        except TapgateError as error:
            print(error, file=sys.stderr)
