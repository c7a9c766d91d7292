"""The error for an invalid config file, which lists each problem with its line and key."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from tapgate.common.errors import TapgateError

KeyPath = tuple[str, ...]
"""The YAML keys that lead to a value, like `("readers", "front", "port")`."""


@dataclass(frozen=True, slots=True, order=True)
class ConfigProblem:
    """One thing that is wrong in a config file. Problems sort by their line."""

    line: int
    key_path: KeyPath
    text: str


class ConfigError(TapgateError):
    """The config file is invalid. The message has one line for each problem, in file order."""

    def __init__(self, path: Path, problems: Iterable[ConfigProblem]) -> None:
        lines = [_format_problem(path, problem) for problem in sorted(set(problems))]
        super().__init__("\n".join(lines))


def _format_problem(path: Path, problem: ConfigProblem) -> str:
    place = f"{path}, line {problem.line}"
    if dotted_keys := ".".join(problem.key_path):
        place += f": {dotted_keys}"
    return f"{place}: {problem.text}"
