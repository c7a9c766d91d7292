"""Prints each of the bridge's dependencies, pinned to the oldest version that is allowed."""

import re
import sys
import tomllib
from itertools import chain
from pathlib import Path


def pinned(requirement: str) -> str:
    bound = re.match(r"([\w.-]+)>=([\w.]+)", requirement)
    if not bound:
        sys.exit(
            f"'{requirement}' in pyproject.toml must start with a lower bound, as in name>=1.2."
        )
    return f"{bound[1]}=={bound[2]}"


def main() -> None:
    with (Path(__file__).parents[1] / "pyproject.toml").open("rb") as file:
        project = tomllib.load(file)["project"]
    for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
        print(pinned(requirement))


if __name__ == "__main__":
    main()
