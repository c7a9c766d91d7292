"""The result type of the benchmarks."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Figure:
    """One measured number. It prints as a line of a table, and is saved as JSON for the chart."""

    name: str
    value: float
    unit: str = ""
    most: float | None = None
    """The target, if there is one: the highest value that meets it."""

    @property
    def misses_target(self) -> bool:
        return self.most is not None and self.value > self.most

    def __str__(self) -> str:
        digits = 0 if isinstance(self.value, int) else 2
        text = f"{self.name:64}{self.value:14,.{digits}f} {self.unit:6}"
        if self.most is None:
            return text.rstrip()
        verdict = "MISSED" if self.misses_target else "met"
        return f"{text} {verdict}: at most {self.most:.4g}"
