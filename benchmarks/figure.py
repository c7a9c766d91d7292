"""What a measurement gives."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Figure:
    name: str
    value: float
    unit: str = ""
    most: float | None = None
    """Its target, if it has one."""

    @property
    def is_missed(self) -> bool:
        return self.most is not None and self.value > self.most

    def __str__(self) -> str:
        digits = 0 if isinstance(self.value, int) else 2
        text = f"{self.name:64}{self.value:14,.{digits}f} {self.unit:6}"
        if self.most is None:
            return text.rstrip()
        return f"{text} {'MISSED' if self.is_missed else 'met'}: at most {self.most:.4g}"
