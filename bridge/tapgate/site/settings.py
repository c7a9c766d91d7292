"""The config's `site` section, which makes a bridge either the hub of a site or a member."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class HubSettings:
    """The hub's side: the secret that it shares with each member, by the member's id."""

    secrets: Mapping[str, bytes] = field(repr=False)


@dataclass(frozen=True, slots=True)
class MemberSettings:
    """A member's side: the id of its hub, and the secret that the two share."""

    hub: str
    secret: bytes = field(repr=False)
    hub_secret: bytes | None = field(default=None, repr=False)
    """The secret with which commands sign their requests to the hub. The bridge never uses it."""


SiteSettings = HubSettings | MemberSettings
