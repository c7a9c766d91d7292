"""Reads and writes the NDEF message on an Ultralight or an NTAG.

NDEF is the format in which phones store links and text on tags. A tag's *data area* starts at its
first user page, and holds entries that each have a type, a length and a value. One of them is the
message. The capability container, in the page before, says whether the tag is formatted for NDEF
and how large the area is. The formats are in `tapgate.cards.type2` and `tapgate.cards.ndef`.
"""

import math

from tapgate.card_ops.tag import PAGES_PER_READ, Type2Tag
from tapgate.cards import ndef, type2
from tapgate.cards.ndef import Record
from tapgate.cards.type2 import FIRST_USER_PAGE, PAGE_BYTES
from tapgate.common.errors import Code
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasPages

# A command has one byte for the number of a page.
_LAST_PAGE = 255
_MAX_AREA_BYTES = (_LAST_PAGE + 1 - FIRST_USER_PAGE) * PAGE_BYTES


class _DataArea:
    """A tag's data area, which is read from the tag only as far as it is needed."""

    def __init__(self, tag: Type2Tag, size: int) -> None:
        self.size = min(size, _MAX_AREA_BYTES)
        self._tag = tag
        self._read_so_far = b""

    def fetch(self, offset: int, size: int) -> bytes:
        if offset + size > len(self._read_so_far):
            self._read_up_to(offset + size)
        return self._read_so_far[offset : offset + size]

    def _read_up_to(self, needed_end: int) -> None:
        start = len(self._read_so_far)
        # One command reads several pages anyway, so never ask for fewer.
        end = max(needed_end, start + PAGES_PER_READ * PAGE_BYTES)
        end = min(end, self.size)
        first_page = FIRST_USER_PAGE + start // PAGE_BYTES
        end_page = FIRST_USER_PAGE + math.ceil(end / PAGE_BYTES)
        self._read_so_far += self._tag.read(range(first_page, end_page))


def read_records(tag: Type2Tag) -> list[Record]:
    """Return the records of the tag's message. A tag that is not formatted for NDEF has none."""
    area = _DataArea(tag, tag.capabilities.data_bytes if tag.capabilities.is_formatted else 0)
    try:
        return ndef.decode_message(type2.find_message(area.fetch, area.size))
    except ValueError as error:
        raise tag.session.make_error(
            Code.CARD_ERROR, f"holds broken NDEF data: {error}."
        ) from error


def read_tag_id(session: CardSession[HasPages]) -> str | None:
    """Return the id that Home Assistant's phone app has written on the tag, if there is one."""
    return ndef.home_assistant_tag_id(read_records(Type2Tag(session)))


def write_message(tag: Type2Tag, message: bytes, *, force: bool) -> None:
    """Replace the tag's message. With `force`, a blank tag is formatted for NDEF first.

    A tag that is pulled away meanwhile is left with the old message or an empty one, and never
    with a part of the new one.
    """
    size = len(tag.user_pages) * PAGE_BYTES
    is_formatted = tag.capabilities.is_formatted
    if is_formatted:
        size = min(size, tag.capabilities.data_bytes)
        if not tag.capabilities.is_writable:
            raise tag.session.make_error(Code.CARD_ERROR, "has been made read-only.")
    # The entries before the message describe the chip's lock bits, and must be kept.
    old_area = _DataArea(tag, size)
    message_offset = type2.message_offset(old_area.fetch, size) if is_formatted else 0
    new_area = old_area.fetch(0, message_offset) + type2.wrap_message(message)
    if len(new_area) > size:
        problem = f"has room for {size} bytes, and the message needs {len(new_area)}."
        raise tag.session.make_error(Code.TOO_LARGE, problem)
    if not is_formatted:
        _format(tag, force)
    # The message's length follows its one byte of type.
    _write_length_last(tag, type2.terminated(new_area, size), length_offset=message_offset + 1)


def _write_length_last(tag: Type2Tag, area: bytes, length_offset: int) -> None:
    """Write a data area so that its message has the length zero until all of it is there."""
    length_page = FIRST_USER_PAGE + length_offset // PAGE_BYTES
    page_start = length_offset // PAGE_BYTES * PAGE_BYTES
    page_end = page_start + PAGE_BYTES
    with_zero_length = area[:length_offset] + b"\0" + area[length_offset + 1 : page_end]
    tag.write(FIRST_USER_PAGE, with_zero_length)
    tag.write(length_page + 1, area[page_end:])
    tag.write(length_page, area[page_start:page_end])


def _format(tag: Type2Tag, force: bool) -> None:
    """Write the capability container of a blank tag. Its bits can never be cleared again."""
    page = type2.CAPABILITY_PAGE
    if any(tag.read(range(page, page + 1))):
        raise tag.session.make_error(
            Code.CARD_ERROR, "has been set up for something other than NDEF."
        )
    if not force:
        problem = "is not formatted for NDEF. That cannot be undone, so only `force` does it."
        raise tag.session.make_error(Code.PROTECTED_BLOCK, problem)
    is_verified = tag.write(page, type2.blank_capabilities(tag.user_pages.stop), force=True)
    if not is_verified:
        raise tag.session.make_error(Code.CARD_ERROR, "could not be formatted for NDEF.")
