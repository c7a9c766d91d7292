"""Verbs about a site, and what other verbs need in order to cover one."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Any, TypeVar, cast

import voluptuous as vol

from tapgate.api.arguments import Flag, Text
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.registry import Effect, verb
from tapgate.runtime.futures import completed, then
from tapgate.site.status import SiteStatus
from tapgate.site.urgent.lockdown import SiteLockdownResult

ResultT = TypeVar("ResultT", bound=Mapping[str, Any])


@verb(
    "site/status",
    "Returns the `hub` of the bridge's [site](site.md), whether the site's `lockdown` is on, and "
    "the state of its `members`. A member lists only itself.",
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


@verb(
    "site/lockdown",
    "At a hub, begins or ends the [lockdown of the whole site](lockdown.md#in-a-site). Returns "
    "`on`, the bridges that have `confirmed` it, and those that are `pending`. Of the first, it "
    "lists those that are `locked_down` now, those that have `not_saved` the change, and their "
    "`unreachable_doors`.",
    {vol.Required("on"): Flag()},
    Effect.ACTS,
    only_locks_if=lambda request: request.get("on") is True,
)
def _set_lockdown(context: RequestContext, on: bool) -> Future[SiteLockdownResult]:
    hub = context.site.require_hub()
    if not on:
        context.require_fresh()
    return hub.urgent.set_lockdown(on, context.arrived_at)


def with_pending_members(context: RequestContext, change: Future[ResultT]) -> Future[ResultT]:
    """At a hub, add `pending` to a change's result: the members that have not applied it."""
    return with_pending(change, context.site.await_members)


def with_pending(
    change: Future[ResultT], await_bridges: Callable[[], Future[list[str]] | None]
) -> Future[ResultT]:
    """Once a change has succeeded, add the list from `await_bridges`, if any, as `pending`."""

    def add_pending(result: ResultT) -> Future[ResultT]:
        bridges = await_bridges()
        if not bridges:
            return completed(result)
        return then(bridges, lambda ids: completed(cast(ResultT, {**result, "pending": ids})))

    return then(change, add_pending)
