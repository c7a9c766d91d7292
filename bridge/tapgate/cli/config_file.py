"""Where commands look for the config file, unless `--config` names one.

These are not in `options`, because `tapgate run` needs them without importing Typer.
"""

from pathlib import Path

DEFAULT_CONFIG = Path("tapgate.yaml")
CONFIG_VARIABLE = "TAPGATE_CONFIG"
