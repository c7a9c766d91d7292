"""Verbs for importing a file of people or lessons.

A client uploads the file in pieces, starts the import, and asks for its status until it has ended.
Each request after the first names the upload. The import itself runs in a process of its own.
"""

import base64
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from dataclasses import replace
from typing import Any, Literal, Required, TypedDict, cast

import voluptuous as vol

from tapgate.api.arguments import UNBOUNDED, Choice, Flag, ListOf, Number, Text, TextMap
from tapgate.api.roster_arguments import ID
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.paging import LIMIT, MAX_ROWS
from tapgate.api.verbs.registry import Effect, verb
from tapgate.common.errors import configured
from tapgate.importing.imports import MAX_BYTES
from tapgate.importing.options import CARD_FORMS, DATE_ORDERS, KINDS, Options

_UPLOAD = {vol.Required("upload"): Text()}


class UploadResult(TypedDict):
    upload: str
    size: int


@verb(
    "import/upload",
    "Uploads a piece of a file, in base64. Send the first piece without `upload`. Returns the name "
    "of the `upload`, and its `size` so far.",
    {
        vol.Optional("upload"): Text(),
        vol.Optional("offset", default=0): Number(0, MAX_BYTES, whole=True),
        vol.Required("data"): Text(2**20),
    },
    Effect.CHANGES_ROSTER,
)
def _upload(
    context: RequestContext, offset: int, data: str, upload: str | None = None
) -> Future[UploadResult]:
    try:
        piece = base64.b64decode(data, validate=True)
    except ValueError as error:
        raise invalid("data: expected base64.") from error

    def add_piece() -> UploadResult:
        return cast(UploadResult, context.imports.add(upload, offset, piece))

    return context.worker.submit(add_piece)


@verb(
    "import/start",
    "Starts to import an uploaded file. After a dry run it can be started again, and then makes "
    "only the changes that were [previewed](importing.md#previews).",
    {
        **_UPLOAD,
        vol.Optional("kind", default=KINDS[0]): Choice(KINDS),
        vol.Optional("dry_run"): Flag(),
        vol.Optional("remove_missing"): Flag(),
        vol.Optional("disable_missing"): Flag(),
        vol.Optional("within"): ID,
        vol.Optional("yes"): Flag(),
        vol.Optional("overwrite"): Flag(),
        vol.Optional("columns"): TextMap(),
        vol.Optional("ignore_columns"): ListOf(Text(), 200),
        vol.Optional("without_names"): Flag(),
        vol.Optional("skip_bad_cards"): Flag(),
        vol.Optional("skip_other_rooms"): Flag(),
        vol.Optional("cards"): Choice(CARD_FORMS),
        vol.Optional("dates"): Choice(DATE_ORDERS),
        vol.Optional("encoding"): Text(),
        vol.Optional("sheet"): Text(),
        vol.Optional("doors"): ListOf(Text(), 4),
        vol.Optional("room"): Text(),
        vol.Optional("group"): ID,
        vol.Optional("plan"): Text(),
        vol.Optional("bridge"): Text(),
    },
    Effect.CHANGES_ROSTER,
)
def _start(context: RequestContext, upload: str, **arguments: Any) -> Future[None]:
    options = Options(**arguments)
    if options.disable_missing and (options.remove_missing or options.kind != "people"):
        raise invalid("disable_missing: it is for people, and does not go with remove_missing.")
    if options.within and not (options.disable_missing or options.remove_missing):
        raise invalid("within: it limits disable_missing or remove_missing, and needs one of them.")
    options = replace(options, doors=tuple(map(context.require_site_door, options.doors)))
    site = context.site
    if options.bridge:
        configured("member", options.bridge, site.require_hub().members)
    places = {"doors": site.members_places("doors"), "rooms": site.members_places("rooms")}
    return context.worker.submit(lambda: context.imports.start(upload, options, places))


FieldChange = TypedDict("FieldChange", {"from": Any, "to": Any})


class ImportReportLine(TypedDict, total=False):
    """A line of an import's report: a remark with `text`, or a change to a person or lesson."""

    kind: Required[Literal["note", "problem", "added", "changed", "removed"]]
    row: int | None
    text: str
    option: str
    person: str
    lesson: str
    name: str
    fields: Mapping[str, FieldChange]


class ImportColumn(TypedDict):
    """A column of an imported table. `field` is null if the column is not imported."""

    title: str
    field: str | None
    source: Literal["title", "values", "choice", "earlier_choice"]
    in_question: bool
    sample: str | None


class ImportStatus(TypedDict, total=False):
    state: Required[
        Literal["uploading", "running", "done", "refused", "conflict", "failed", "cancelled"]
    ]
    stage: str
    done: int
    total: int
    message: str
    plan: str
    problems: int
    added: int
    changed: int
    removed: int
    unchanged: int
    disabled: int
    warning: str
    columns: Sequence[ImportColumn]
    missing_after: int
    report: Required[Sequence[ImportReportLine]]
    more: Required[bool]
    after: Required[int]


@verb(
    "import/status",
    "Returns the `state` of an import. Once it has ended, it also returns a page of its `report`, "
    "whether there is `more`, and the `after` of the next page.",
    {**_UPLOAD, vol.Optional("after", default=0): Number(0, UNBOUNDED, whole=True), **LIMIT},
    Effect.READS,
)
def _status(context: RequestContext, upload: str, after: int, limit: int) -> Future[ImportStatus]:
    def read() -> ImportStatus:
        return cast(ImportStatus, context.imports.status(upload, after, min(limit, MAX_ROWS)))

    return context.worker.submit(read)


@verb(
    "import/cancel",
    "Stops an import, unless it is already being saved. If it is not running, the uploaded file is "
    "deleted.",
    _UPLOAD,
    Effect.CHANGES_ROSTER,
)
def _cancel(context: RequestContext, upload: str) -> Future[None]:
    return context.worker.submit(lambda: context.imports.cancel(upload))
