"""The NDEF message on an Ultralight or an NTAG."""

from tapgate.card_ops.tag import Tag
from tapgate.cards import ndef, type2
from tapgate.cards.ndef import Record
from tapgate.cards.type2 import FIRST_USER_PAGE, PAGE_BYTES
from tapgate.common.errors import Code
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasPages

_LAST_PAGE = 255


class _DataArea:
    """Read from the tag only as far as it is looked at."""

    def __init__(self, tag: Tag, size: int) -> None:
        self.size = min(size, (_LAST_PAGE + 1 - FIRST_USER_PAGE) * PAGE_BYTES)
        self._tag = tag
        self._known = b""

    def fetch(self, offset: int, size: int) -> bytes:
        if offset + size > len(self._known):
            end = min(max(offset + size, len(self._known) + 4 * PAGE_BYTES), self.size)
            pages = range(len(self._known) // PAGE_BYTES, -(-end // PAGE_BYTES))
            self._known += self._tag.read(
                range(FIRST_USER_PAGE + pages.start, FIRST_USER_PAGE + pages.stop)
            )
        return self._known[offset : offset + size]


def read_records(tag: Tag) -> list[Record]:
    """A tag that has not been formatted has none."""
    area = _DataArea(tag, tag.capabilities.data_bytes if tag.capabilities.is_formatted else 0)
    try:
        return ndef.decode_message(type2.find_message(area.fetch, area.size))
    except ValueError as error:
        raise tag.session.refusal(Code.CARD_ERROR, f"holds broken NDEF data: {error}.") from error


def write_message(tag: Tag, message: bytes, *, force: bool) -> None:
    """A tag that is pulled away meanwhile is left with the old message, or with none."""
    size = len(tag.user_pages) * PAGE_BYTES
    if is_formatted := tag.capabilities.is_formatted:
        size = min(size, tag.capabilities.data_bytes)
        if not tag.capabilities.is_writable:
            raise tag.session.refusal(Code.CARD_ERROR, "has been made read-only.")
    old = _DataArea(tag, size)
    offset = type2.message_offset(old.fetch, size) if is_formatted else 0
    area = old.fetch(0, offset) + type2.wrap_message(message)
    if len(area) > size:
        problem = f"has room for {size} bytes, and the message needs {len(area)}."
        raise tag.session.refusal(Code.TOO_LARGE, problem)
    if not is_formatted:
        _format(tag, force)
    area = type2.terminated(area, size)
    # The message has no length until all the rest of it is there.
    start = (offset + 1) // PAGE_BYTES * PAGE_BYTES
    page, head = FIRST_USER_PAGE + start // PAGE_BYTES, area[: start + PAGE_BYTES]
    tag.write(FIRST_USER_PAGE, head[: offset + 1] + b"\0" + head[offset + 2 :])
    tag.write(page + 1, area[len(head) :])
    tag.write(page, head[start:])


def read_tag_id(session: CardSession[HasPages]) -> str | None:
    return ndef.home_assistant_tag_id(read_records(Tag(session)))


def _format(tag: Tag, force: bool) -> None:
    page = type2.CAPABILITY_PAGE
    if any(tag.read(range(page, page + 1))):
        raise tag.session.refusal(Code.CARD_ERROR, "has been set up for something other than NDEF.")
    if not force:
        problem = "is not formatted for NDEF. That cannot be undone, so only `force` does it."
        raise tag.session.refusal(Code.PROTECTED_BLOCK, problem)
    if not tag.write(page, type2.blank_capabilities(tag.user_pages.stop), force=True):
        raise tag.session.refusal(Code.CARD_ERROR, "could not be formatted for NDEF.")
