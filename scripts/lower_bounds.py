"""Prints each of the bridge's dependencies, pinned to the oldest version that is allowed.

`scripts/test lower-bounds` installs these versions, to test the lower bounds in pyproject.toml.
"""

import re
import sys
import tomllib
from itertools import chain
from pathlib import Path


def pin_to_lower_bound(requirement: str) -> str:
    """Turn "name>=1.2,<2" into "name==1.2"."""
    bound = re.match(r"([\w.-]+)>=([\w.]+)", requirement)
    if not bound:
        sys.exit(
            f"'{requirement}' in pyproject.toml must start with a lower bound, as in name>=1.2."
        )
    name, version = bound.groups()
    return f"{name}=={version}"


def main() -> None:
    with (Path(__file__).parents[1] / "pyproject.toml").open("rb") as file:
        project = tomllib.load(file)["project"]
    for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
        print(pin_to_lower_bound(requirement))


if __name__ == "__main__":
    main()
