"""The errors that ports, drivers and card sessions raise when they talk to a reader module."""

from tapgate.common.errors import Code, RequestError, TapgateError


class PortError(TapgateError):
    """The port cannot be opened, or has been disconnected."""


class NoReplyError(TapgateError):
    """The module did not answer in time. It may still have carried out the command."""


class WrongSizeError(NoReplyError):
    """A reply had the wrong size. It is a late reply to another request, or the card is unusual."""


class RefusedError(TapgateError):
    """The module answered a command with an error status."""

    def __init__(self, command: int, status: int, meaning: str | None = None) -> None:
        self.advice = "Check `model`, and that TX is not joined to RX."
        """What to tell the user if the module keeps refusing."""
        self.status = f"status {status:02X}" + (f" ({meaning})" if meaning else "")
        """The status as text for a message."""
        super().__init__(f"the module refused command {command:02X} with {self.status}.")


class NoCardError(RequestError):
    """There is no card on the reader, or the card left in the middle of an operation."""

    def __init__(self, message: str, *, was_written_to: bool = False) -> None:
        super().__init__(Code.NO_CARD, message)
        self.was_written_to = was_written_to
        """Whether the card may have been changed before it left, so that a retry is not safe."""
