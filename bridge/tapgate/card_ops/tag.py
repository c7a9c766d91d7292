"""Reading and writing an Ultralight or an NTAG."""

import contextlib
import functools
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar, cast

from tapgate.cards import type2
from tapgate.cards.keys import NamedKey
from tapgate.cards.type2 import FIRST_USER_PAGE, PAGE_BYTES, Capabilities, Chip
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasNtag, HasPages
from tapgate.readers.errors import NoReplyError, RefusedError

ResultT = TypeVar("ResultT")

_WRITES = 3
_PAGES_BETWEEN_TURNS = 16
_PROTECTS_READS = 0x80


class Tag:
    """A `key` with a password, and a `sector` other than 0, need a driver with HasNtag."""

    def __init__(
        self, session: CardSession[HasPages], key: NamedKey | None = None, sector: int = 0
    ) -> None:
        self.session = session
        self._driver = session.driver
        self._ntag = cast(HasNtag, session.driver)
        self._key = key
        self._sector = sector
        self._prepared_at = 0

    @functools.cached_property
    def version(self) -> bytes | None:
        return self._optional(self._ntag.tag_version) if isinstance(self._driver, HasNtag) else None

    @property
    def chip(self) -> Chip | None:
        return type2.CHIPS.get(self.version or b"")

    @functools.cached_property
    def capabilities(self) -> Capabilities:
        page = type2.CAPABILITY_PAGE
        return Capabilities.decode(self.read(range(page, page + 1)))

    @functools.cached_property
    def user_pages(self) -> range:
        """Those that are known to hold only data."""
        if self._sector:
            return range(0)
        end = (self.chip or self.capabilities).user_end
        # Anyone can raise the size in the container. A chip of that size has pages beyond it.
        is_claim = not self.chip and end > type2.SMALLEST_USER_END
        if is_claim and not self._optional(partial(self._driver.read_pages, end + 1)):
            end = type2.SMALLEST_USER_END
        return range(FIRST_USER_PAGE, end)

    def counter(self) -> int | None:
        return self._optional(self._ntag.read_counter)

    def signature(self) -> bytes | None:
        return self._optional(self._ntag.read_signature)

    def read(self, pages: range) -> bytes:
        is_fast = len(pages) > 4 and self.version is not None
        at_once, data = self._ntag.MOST_FAST_PAGES if is_fast else 4, b""
        for start in range(0, len(pages), at_once):
            run = pages[start : start + at_once]
            if start and start % _PAGES_BETWEEN_TURNS < at_once:
                self.session.give_way()
            step = (
                partial(self._ntag.fast_read, run)
                if is_fast
                else partial(self._driver.read_pages, run[0])
            )
            part = self._run(step, f"read page {run[0]}")[: len(run) * PAGE_BYTES]
            # Past the last page that it may show, a tag starts again with its UID.
            if not is_fast and self.session.card.uid.raw[:3] in part[PAGE_BYTES:]:
                self._run(partial(self._driver.read_pages, run[-1]), f"read page {run[-1]}")
            data += part
        return data

    def write(self, first: int, data: bytes, *, force: bool = False) -> bool:
        """Returns whether all of it was read back. A password cannot be."""
        pages = range(first, first + len(data) // PAGE_BYTES)
        guarded = [page for page in pages if page not in self.user_pages]
        if guarded and not force:
            problem = f"may have its UID, locks or settings in page {guarded[0]}."
            raise self.session.refusal(Code.PROTECTED_BLOCK, f"{problem} Only `force` writes it.")
        contents = {page: data[n * PAGE_BYTES :][:PAGE_BYTES] for n, page in enumerate(pages)}
        is_verified = True
        for start in range(0, len(pages), 4):
            if start:
                self.session.give_way()
            run = {page: contents[page] for page in pages[start : start + 4]}
            if set(run) & set(guarded):
                for page, wanted in run.items():
                    is_verified &= self._write_guarded(page, wanted)
            else:
                self._write_plain(run)
        return is_verified

    def set_password(self, new: NamedKey, first_page: int, protect_reads: bool) -> None:
        # A change that broke off leaves one key's password with the other's pack.
        self._key = self._key and replace(self._key, pack=None)
        if not (self.chip and new.password):
            raise self.session.refusal(Code.CARD_ERROR, "is not a chip known to take a password.")
        page = self.chip.config_page
        config = self.read(range(page, page + 2))
        access = config[4] & ~_PROTECTS_READS | _PROTECTS_READS * protect_reads
        self._write_page(page + 3, (new.pack or b"").ljust(PAGE_BYTES, b"\0"))
        self._change_password(page + 2, new, new.password)
        settings = {page: config[:3] + bytes([first_page]), page + 1: bytes([access]) + config[5:]}
        self._write_plain(settings)

    def _change_password(self, page: int, new: NamedKey, password: bytes) -> None:
        """After a lost reply the old password may no longer work, so the new one is tried first."""
        old, write = self._key, partial(self._driver.write_page, page, password)
        for attempts_left in reversed(range(_WRITES)):
            self._key = old
            self._run(lambda: None, "take a password")
            with contextlib.suppress(NoReplyError, RefusedError):
                self.session.once(write)
            self._key = new
            self.session.start_afresh()
            try:
                self._run(lambda: None, "take a password")
                return
            except RequestError as error:
                if error.code is not Code.AUTH_FAILED or not attempts_left:
                    raise

    def _write_plain(self, contents: dict[int, bytes]) -> None:
        pages = range(min(contents), max(contents) + 1)
        for _ in range(_WRITES):
            for page, data in contents.items():
                self._write_page(page, data)
            if self.read(pages) == b"".join(contents.values()):
                return
        raise self.session.refusal(
            Code.CARD_ERROR, f"does not keep what is written to page {pages[0]}."
        )

    def _write_guarded(self, page: int, data: bytes) -> bool:
        """Lock and one-time bits only ever get set, and a setting may forbid reading."""
        if page in self.user_pages:
            self._write_plain({page: data})
            return True
        self._write_page(page, data)
        found = self._optional(partial(self._driver.read_pages, page))
        bits = {2: slice(2, 4), 3: slice(4)}
        if self.user_pages.stop > type2.SMALLEST_USER_END:
            bits[self.user_pages.stop] = slice(3)
        if found is None or page not in bits:
            # A password reads as zeros, so zeros prove nothing.
            return found is not None and found[:PAGE_BYTES] == data and any(data)
        wanted = int.from_bytes(data[bits[page]])
        return int.from_bytes(found[bits[page]]) & wanted == wanted

    def _write_page(self, page: int, data: bytes) -> None:
        self.session.was_written_to = True
        self._run(partial(self._driver.write_page, page, data), f"write page {page}")

    def _run(self, step: Callable[[], ResultT], deed: str) -> ResultT:
        try:
            return self.session.attempt(partial(self._prepared, step))
        except RefusedError:
            causes = "It may have no such page, or the page is locked or needs a password."
            raise self.session.refusal(Code.CARD_ERROR, f"refuses to {deed}. {causes}") from None

    def _optional(self, step: Callable[[], ResultT]) -> ResultT | None:
        with contextlib.suppress(RefusedError):
            return self.session.attempt(partial(self._prepared, step))
        return None

    def _prepared(self, step: Callable[[], ResultT]) -> ResultT:
        if self._prepared_at != self.session.selections:
            if self._key and self._key.password:
                self._give_password(self._key, self._key.password)
            if self._sector:
                self._ntag.select_sector(self._sector)
            self._prepared_at = self.session.selections
        return step()

    def _give_password(self, key: NamedKey, password: bytes) -> None:
        """A refused one is not tried again: a tag may allow only a few, ever."""
        try:
            pack = self._ntag.give_password(password)
        except RefusedError:
            self.session.attempt(lambda: None)
            raise self._wrong(f"refuses the password of the key '{key.name}'.") from None
        if key.pack not in (None, pack):
            raise self._wrong(f"does not answer with the `pack` of the key '{key.name}'.")

    def _wrong(self, problem: str) -> RequestError:
        return self.session.refusal(Code.AUTH_FAILED, problem)
