"""What is wrong with a config file, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from tapgate.common.errors import TapgateError

Keys = tuple[str, ...]


@dataclass(frozen=True, slots=True, order=True)
class Mistake:
    line: int
    keys: Keys
    text: str


class ConfigError(TapgateError):
    def __init__(self, path: Path, mistakes: Iterable[Mistake]) -> None:
        super().__init__("\n".join(_describe(path, mistake) for mistake in sorted(set(mistakes))))


def _describe(path: Path, mistake: Mistake) -> str:
    keys = ".".join(mistake.keys)
    return f"{path}, line {mistake.line}: " + (f"{keys}: " if keys else "") + mistake.text
