"""What can go wrong between the bridge and a module."""

from tapgate._errors import TapgateError


class PortError(TapgateError):
    """The port cannot be opened, or has gone."""


class NoReplyError(TapgateError):
    """The module did not answer in time. It may still have carried out the command."""


class RefusedError(TapgateError):
    """The module answered with an error."""

    def __init__(self, command: int, status: int) -> None:
        super().__init__(f"the module refused command {command:02X} with status {status:02X}.")
