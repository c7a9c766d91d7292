"""`doctor`."""

import json

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.terminal import printable


def doctor(config: ConfigPath = DEFAULT_CONFIG, as_json: AsJson = False) -> None:
    """Check the config, ports, permissions, broker, clock and disk. Exits with 1 for a problem."""
    from tapgate.doctor.checks import examine
    from tapgate.doctor.finding import Level

    has_problem = False
    for subject, finding in examine(config):
        has_problem |= finding.level is Level.PROBLEM
        if as_json:
            print(json.dumps({"subject": subject, "level": finding.level, "text": finding.text}))
        else:
            print(f"{finding.level:9}{subject:13}{printable(finding.text)}")
    raise typer.Exit(has_problem)
