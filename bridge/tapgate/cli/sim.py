"""`sim`."""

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
from tapgate.cli.options import ConfigPath, parsed
from tapgate.cli.terminal import say_news, until_interrupted
from tapgate.common.errors import TapgateError
from tapgate.readers.settings import ReaderSettings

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
    from tapgate.config.load import load_config
    from tapgate.config.values import one_of
    from tapgate.readers.models import MODELS
    from tapgate.readers.trace import read_trace
    from tapgate.sim.faults import Fault
    from tapgate.sim.rig import simulate

    faults = [Fault(parsed("--fault", one_of(list(Fault)), name)) for name in fault or []]
    if replay and models:
        raise TapgateError("A trace names its own models. Leave them out.")
    traces = read_trace(replay) if replay else []
    readers: Sequence[ReaderSettings]
    if replay:
        readers = _with_ports([line.readers for line in traces], config, tcp)
    elif models or tcp or not config.exists():
        names = [parsed("model", one_of(MODELS), name) for name in models or MODELS]
        readers = _with_ports([[reader] for reader in _one_of_each(names)], config, tcp)
    else:
        readers = load_config(config).readers
    with until_interrupted(), simulate(readers, paced=paced, traces=traces) as rig:
        for name, reader in reversed(rig.items()):
            reader.device.on_news = functools.partial(say_news, name)
            for each in faults:
                reader.fault(each)
        for name, reader in rig.items():
            print(f"{name}: {reader.settings.model} on {reader.settings.port}")
        _offer_config(config, readers)
        if not replay:
            _converse(rig)
        signal.pause()


def _one_of_each(models: Sequence[str]) -> list[ReaderSettings]:
    seen: Counter[str] = Counter()
    readers = []
    for model in models:
        seen[model] += 1
        readers.append(ReaderSettings(model + f"_{seen[model]}" * (seen[model] > 1), model, ""))
    return readers


def _with_ports(
    lines: Sequence[Sequence[ReaderSettings]], config: Path, tcp: int | None
) -> list[ReaderSettings]:
    folder = config.absolute().parent / "sim"
    return [
        replace(reader, port=f"socket://127.0.0.1:{tcp + n}" if tcp else str(folder / line[0].id))
        for n, line in enumerate(lines)
        for reader in line
    ]


def _offer_config(config: Path, readers: Sequence[ReaderSettings]) -> None:
    from tapgate.config.load import load_config
    from tapgate.config.template import write_config

    if not config.exists():
        # Simulated taps must not end up in the journal of a real config in the same folder.
        write_config(config, "sim", None, readers, data_dir="./sim-data")
        print(f"Wrote {config}. Set its `mqtt` section if your broker is on another machine.")
    ports = set()
    with contextlib.suppress(TapgateError):
        ports = {reader.port for reader in load_config(config).readers}
    if ports >= {reader.port for reader in readers}:
        print(f"In another terminal: tapgate run -c {config}")
    else:
        print(f"{config} does not use these ports. Add them, or name a new file with -c.")


def _converse(rig: "Rig") -> None:
    """Obey typed commands until the input ends."""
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
