"""The doctor's check of a site, from the state that the running bridge has given."""

from collections.abc import Iterator, Mapping
from typing import Any

from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning


def check(config: Config, bridge_status: Mapping[str, Any] | None) -> Iterator[Finding]:
    """`bridge_status` is the data of `bridge/status`, or None if the bridge has not answered."""
    if not bridge_status:
        return
    site = bridge_status.get("site")
    if not site:
        if config.site:
            yield problem("The bridge does not run with this config's `site`. Reload it.")
        return
    faults = []
    for member in site["members"]:
        if member["problem"]:
            faults.append(problem(member["message"]))
        elif not member["online"]:
            faults.append(warning(f"'{member['id']}' is not in touch with the hub just now."))
        elif not member["in_sync"]:
            faults.append(warning(f"'{member['id']}' is still copying changes."))
    members = ", ".join(member["id"] for member in site["members"]) or "it has no members yet"
    yield from faults or [ok(f"In sync with the hub '{site['hub']}': {members}.")]
