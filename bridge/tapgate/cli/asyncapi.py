"""`tapgate asyncapi`: prints the machine-readable description of the MQTT interface."""

from importlib import resources


def asyncapi() -> None:
    """Print the AsyncAPI document of the MQTT topics."""
    print(resources.files("tapgate.api").joinpath("asyncapi.yaml").read_text("utf-8"), end="")
