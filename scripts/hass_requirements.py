"""Prints the packages that Home Assistant would install as it starts, as a requirements file.

With these installed beforehand, Home Assistant can start without a network. Run this script with
the Python that has Home Assistant.
"""

import json
from collections.abc import Iterable
from pathlib import Path

import homeassistant
from homeassistant.bootstrap import CORE_INTEGRATIONS, DEFAULT_INTEGRATIONS

PACKAGE_FOLDER = Path(homeassistant.__file__).parent
# The demo and the tests load these besides the defaults. Hassio is not set up, but MQTT imports it.
EXTRA_INTEGRATIONS = {"config", "hassio", "history", "logbook", "mqtt", "template"}


def requirements_of(domains: Iterable[str]) -> set[str]:
    """Return the requirements of these integrations, and of all that they depend on."""
    requirements: set[str] = set()
    visited: set[str] = set()
    pending = list(domains)
    while pending:
        domain = pending.pop()
        if domain in visited:
            continue
        visited.add(domain)
        manifest_file = PACKAGE_FOLDER / "components" / domain / "manifest.json"
        manifest = json.loads(manifest_file.read_text())
        requirements.update(manifest.get("requirements", []))
        pending += manifest.get("dependencies", [])
    return requirements


def main() -> None:
    constraints = PACKAGE_FOLDER / "package_constraints.txt"
    print(f"--constraint {constraints.as_uri()}")
    domains = {*CORE_INTEGRATIONS, *DEFAULT_INTEGRATIONS, *EXTRA_INTEGRATIONS}
    for requirement in sorted(requirements_of(domains)):
        print(requirement)


if __name__ == "__main__":
    main()
