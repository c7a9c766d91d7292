"""Verbs about a site, and what other verbs need in order to cover one."""

from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any, TypeVar, cast

import voluptuous as vol

from tapgate.api.arguments import Text
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.registry import Effect, verb
from tapgate.site.status import SiteStatus

ResultT = TypeVar("ResultT", bound=Mapping[str, Any])


@verb(
    "site/status",
    "Returns the `hub` of the bridge's [site](site.md), and the state of its `members`. A member "
    "lists only itself.",
    {},
    Effect.READS,
)
def _status(context: RequestContext) -> Future[SiteStatus]:
    return context.worker.submit(context.site.status)


@verb(
    "site/confirm",
    "Lets a `member` [take over](site.md#restoring-the-hub) the roster of a hub that has been "
    "restored or replaced. `plan` is that of the member's `preview` in `site/status`.",
    {vol.Required("member"): Text(), vol.Required("plan"): Text()},
    Effect.ACTS,
)
def _confirm(context: RequestContext, member: str, plan: str) -> Future[None]:
    hub = context.site.require_hub()
    return context.worker.submit(lambda: hub.confirm(member, plan))


def with_pending_members(context: RequestContext, change: Future[ResultT]) -> Future[ResultT]:
    """At a hub, add `pending` to a change's result: the members that have not applied it."""
    result: Future[ResultT] = Future()

    def add_pending(pending: Future[list[str]]) -> None:
        result.set_result(cast(ResultT, {**change.result(), "pending": pending.result()}))

    def await_members(_: Future[ResultT]) -> None:
        if error := change.exception():
            result.set_exception(error)
        elif pending := context.site.await_members():
            pending.add_done_callback(add_pending)
        else:
            result.set_result(change.result())

    change.add_done_callback(await_members)
    return result
