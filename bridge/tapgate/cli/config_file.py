"""Where commands look for the config. Without Typer, because `run` does without that."""

from pathlib import Path

DEFAULT_CONFIG = Path("tapgate.yaml")
CONFIG_VARIABLE = "TAPGATE_CONFIG"
