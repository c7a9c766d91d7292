"""What can go wrong between the bridge and a module."""

from tapgate.common.errors import Code, RequestError, TapgateError


class PortError(TapgateError):
    """The port cannot be opened, or has gone."""


class NoReplyError(TapgateError):
    """The module did not answer in time. It may still have carried out the command."""


class WrongSizeError(NoReplyError):
    """What came cannot be the reply: it is a late one, or the card is not of the usual kind."""


class RefusedError(TapgateError):
    """The module answered with an error."""

    def __init__(self, command: int, status: int, meaning: str | None = None) -> None:
        self.advice = "Check `model`, and that TX is not joined to RX."
        """For when it goes on."""
        self.status = f"status {status:02X}" + (f" ({meaning})" if meaning else "")
        super().__init__(f"the module refused command {command:02X} with {self.status}.")


class NoCardError(RequestError):
    """No card answers, or the one that was being worked on no longer does."""

    def __init__(self, message: str, *, was_written_to: bool = False) -> None:
        super().__init__(Code.NO_CARD, message)
        self.was_written_to = was_written_to
