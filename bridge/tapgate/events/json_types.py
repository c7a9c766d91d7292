"""Types for the JSON values whose format Python's own types cannot express.

To mypy each of them is a plain `str` or `dict`, and so are the values at run time. The name tells
the generator of the AsyncAPI document which format to promise. The generator cannot tell an alias
of `str` from `str`, so at run time each name is an empty class, which is never instantiated.
"""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    HexString: TypeAlias = str
    UidString: TypeAlias = str
    DateString: TypeAlias = str
    TimeString: TypeAlias = str
    AnyEvent: TypeAlias = dict[str, Any]
else:

    class HexString:
        """Bytes as upper-case hex digits, without separators."""

    class UidString:
        """A card's UID: 4 to 10 bytes as upper-case hex digits, without separators."""

    class DateString:
        """A date, such as 2026-12-21."""

    class TimeString:
        """A time in RFC 3339, such as 2026-12-21T08:00:00.000Z."""

    class AnyEvent:
        """A whole event of any type in the catalogue."""


def to_hex(data: bytes) -> HexString:
    return data.hex().upper()
