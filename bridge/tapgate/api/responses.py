"""Builds the body of a response: `status`, and either `data` or `error`."""

import logging
from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any

from tapgate.api.verbs.effects import only_reads
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError

Body = Mapping[str, Any]

_SHORTENED_MESSAGE_LENGTH = 200
_INTERNAL_ERROR = "The request may have acted. The bridge's log has the details."

_LOGGER = logging.getLogger(__name__)


def success(data: object) -> Body:
    return {"status": "ok", "data": data}


def failure(error: BaseException) -> Body:
    """Any exception other than a RequestError is a bug. It is logged, and its text is not sent."""
    if not isinstance(error, RequestError):
        _LOGGER.error("mqtt: internal error in a request; please report it.", exc_info=error)
        error = RequestError(Code.INTERNAL_ERROR, _INTERNAL_ERROR)
    return {
        "status": "error",
        "error": {"code": error.code, "message": str(error), **error.details},
    }


def of(done: Future[Any]) -> Body:
    """The body for a verb whose future has finished."""
    if error := done.exception():
        return failure(error)
    return success(done.result() or {})


def shortened(verb: str, body: Body, problem: str) -> Body:
    """What to send in place of a body that is too large for the broker."""
    if error := body.get("error"):
        return {**body, "error": error | {"message": error["message"][:_SHORTENED_MESSAGE_LENGTH]}}
    advice = "Raise the broker's `max_packet_size`"
    if only_reads(verb):
        message = f"The response needs {problem}. {advice}, or ask for less."
        return failure(RequestError(Code.TOO_LARGE, message))
    # Any other code would say that nothing has changed.
    message = f"The request has run, but its response needs {problem}. {advice}."
    return failure(RequestError(Code.OUTCOME_UNKNOWN, message))


def encode(envelope: Mapping[str, object], body: Body) -> bytes:
    """Encode a response as JSON. `data` that a verb has encoded already is inserted as it is."""
    data = body.get("data")
    if isinstance(data, json_codec.Raw):
        without_data = json_codec.encode({**envelope, "status": "ok"})
        return without_data.removesuffix(b"}") + b',"data":%s}' % data
    return json_codec.encode({**envelope, **body})
