"""`asyncapi`."""


def asyncapi() -> None:
    """Print the AsyncAPI document of the MQTT topics."""
    from tapgate.api.asyncapi.document import as_yaml

    print(as_yaml(), end="")
