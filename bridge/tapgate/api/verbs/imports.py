"""Verbs for importing a file of people or lessons."""

import base64
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Choice, Flag, ListOf, Number, Text
from tapgate.api.roster_arguments import ID
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.paging import LIMIT, MOST_ROWS
from tapgate.api.verbs.table import verb
from tapgate.importing.imports import MOST_BYTES
from tapgate.importing.options import CARD_FORMS, DATE_ORDERS, KINDS, Options

_UPLOAD = {vol.Required("upload"): Text()}


@verb(
    "import/upload",
    "Takes a piece of a file, in base64. The first piece has no `upload`, and gets that name.",
    {
        vol.Optional("upload"): Text(),
        vol.Optional("offset", default=0): Number(0, MOST_BYTES, whole=True),
        vol.Required("data"): Text(2**20),
    },
)
def _upload(services: RequestContext, offset: int, data: str, upload: str | None = None) -> Outcome:
    try:
        piece = base64.b64decode(data, validate=True)
    except ValueError as error:
        raise invalid("data: expected base64.") from error
    return services.worker.submit(lambda: services.imports.add(upload, offset, piece))


@verb(
    "import/start",
    "Starts to import it. After a dry run it can be started again, and then makes only the changes "
    "that were [previewed](#previews).",
    {
        **_UPLOAD,
        vol.Optional("kind", default=KINDS[0]): Choice(KINDS),
        **{
            vol.Optional(name): Flag()
            for name in ("dry_run", "remove_missing", "skip_bad_cards", "skip_other_rooms")
        },
        vol.Optional("cards"): Choice(CARD_FORMS),
        vol.Optional("dates"): Choice(DATE_ORDERS),
        vol.Optional("encoding"): Text(),
        vol.Optional("sheet"): Text(),
        vol.Optional("doors"): ListOf(Text(), 4),
        vol.Optional("room"): Text(),
        vol.Optional("group"): ID,
        vol.Optional("plan"): Text(),
    },
)
def _start(services: RequestContext, upload: str, **given: Any) -> Outcome:
    for door in (options := Options(**given)).doors:
        services.access.doors.settings(door)
    return services.worker.submit(lambda: services.imports.start(upload, options))


@verb(
    "import/status",
    "Gives its `state`, and then a page of its `report`, with the `after` of any `more`.",
    {**_UPLOAD, vol.Optional("after", default=0): Number(0, 2**53, whole=True), **LIMIT},
)
def _status(services: RequestContext, upload: str, after: int, limit: int) -> Outcome:
    limit = min(limit, MOST_ROWS)
    return services.worker.submit(lambda: services.imports.status(upload, after, limit))


@verb(
    "import/cancel",
    "Stops it, unless it is being saved. If it is not running, the file is dropped.",
    _UPLOAD,
)
def _cancel(services: RequestContext, upload: str) -> Outcome:
    return services.worker.submit(lambda: services.imports.cancel(upload))
