"""Validates the config's `site`: `members` for a hub, or `hub` and `secret` for a member."""

from collections.abc import Sequence
from pathlib import Path

import voluptuous as vol

from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.config.secrets import signing_secret_from
from tapgate.mqtt.signing import Signer
from tapgate.site.settings import HubSettings, MemberSettings, SiteSettings

_SHAPE = "expected `members` for a hub, or `hub` and `secret` for a member."


def site_fields(folder: Path) -> Fields:
    return Fields(
        {
            "members": lambda section: section,
            "hub": values.identifier,
            "secret": signing_secret_from(folder),
            "hub_secret": signing_secret_from(folder),
        }
    )


def member_fields(folder: Path) -> Fields:
    return Fields({vol.Required("secret"): signing_secret_from(folder)})


def parse_site(section: object, folder: Path, bridge: str) -> SiteSettings:
    if not isinstance(section, dict) or not section:
        raise vol.Invalid(_SHAPE)
    given = site_fields(folder)(section)
    if "members" in given:
        if len(given) > 1:
            raise vol.Invalid(f"a bridge cannot be both a hub and a member: {_SHAPE}")
        try:
            return HubSettings(_parse_members(given["members"], folder, bridge))
        except vol.Invalid as invalid:
            invalid.prepend(["members"])
            raise
    for key in ("hub", "secret"):
        if key not in given:
            raise vol.RequiredFieldInvalid("is missing.", [key])
    if given["hub"] == bridge:
        raise vol.Invalid("is this bridge's own id. A hub has `members` instead.", ["hub"])
    return MemberSettings(**given)


def check_site_secrets(site: SiteSettings | None, signers: Sequence[Signer]) -> None:
    """Refuse a site secret that also signs requests, which would give a member far more rights."""
    secrets_by_path: dict[tuple[str, ...], bytes] = {}
    others = [signer.secret for signer in signers]
    if isinstance(site, HubSettings):
        secrets_by_path = {("members", id_, "secret"): each for id_, each in site.secrets.items()}
    elif site:
        secrets_by_path = {("secret",): site.secret}
    for path, secret in secrets_by_path.items():
        if secret in others:
            problem = "is the same as a secret that signs requests. Make another for the site."
            raise vol.Invalid(problem, ["site", *path])


def _parse_members(section: object, folder: Path, hub: str) -> dict[str, bytes]:
    if section is None or section == {}:
        return {}
    fields = member_fields(folder)

    def parse_member(
        member: str, entry: object, earlier: list[tuple[str, bytes]]
    ) -> tuple[str, bytes]:
        if member == hub:
            raise vol.Invalid("is the hub's own id. List only the other bridges.")
        secret = fields(entry)["secret"]
        for other, other_secret in earlier:
            if other_secret == secret:
                raise vol.Invalid(f"is the same as that of '{other}'.", ["secret"])
        return member, secret

    shape_error = "expected an id for each member, with its `secret` below."
    return dict(values.entries_by_id(section, parse_member, shape_error))
