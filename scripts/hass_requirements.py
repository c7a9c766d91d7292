"""Prints what Home Assistant would install as it starts, so that it can start without a network.

Run it with the Python that has Home Assistant.
"""

import json
from pathlib import Path

import homeassistant
from homeassistant.bootstrap import CORE_INTEGRATIONS, DEFAULT_INTEGRATIONS

PACKAGE = Path(homeassistant.__file__).parent
# Hassio is not set up, but MQTT imports it.
ALSO = {"config", "hassio", "history", "logbook", "mqtt", "template"}


def requirements(domains: set[str]) -> set[str]:
    found: set[str] = set()
    done: set[str] = set()
    while left := domains - done:
        domain = left.pop()
        manifest = json.loads((PACKAGE / "components" / domain / "manifest.json").read_text())
        found.update(manifest.get("requirements", []))
        domains = domains | set(manifest.get("dependencies", []))
        done.add(domain)
    return found


if __name__ == "__main__":
    print(f"--constraint {PACKAGE.joinpath('package_constraints.txt').as_uri()}")
    print(*sorted(requirements({*CORE_INTEGRATIONS, *DEFAULT_INTEGRATIONS, *ALSO})), sep="\n")
