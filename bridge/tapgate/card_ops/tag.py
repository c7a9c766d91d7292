"""Reads and writes the pages of a MIFARE Ultralight or an NTAG (NFC Forum type 2 tags).

A tag's memory is four-byte pages. The *user pages* hold only data. Those before and after them
hold the UID, lock bits and settings, where a wrong write cannot be undone. These are *protected*
here: they are written only with `force`. Every write is read back, as far as the tag allows.

An NTAG may need a password, and may have several sectors of pages. It forgets both whenever it is
selected again, so they are sent again before the next command.
"""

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

PAGES_PER_READ = 4
"""How many pages the plain READ command returns."""

_WRITE_ATTEMPTS = 3
# In a long read, the line's other readers get to poll after about this many pages.
_PAGES_BETWEEN_POLLS = 16
# Page 0 starts with this many bytes of the UID.
_UID_BYTES_IN_PAGE_0 = 3
_STATIC_LOCK_PAGE = 2
# The PROT bit in an NTAG's ACCESS byte. If it is set, reading needs the password too.
_PROTECT_READS_BIT = 0x80


class Type2Tag:
    """An Ultralight or an NTAG in a session.

    A `key` with a password, or a `sector` other than 0, needs a driver with `HasNtag`. So do
    `counter` and `signature`.
    """

    def __init__(
        self, session: CardSession[HasPages], key: NamedKey | None = None, sector: int = 0
    ) -> None:
        self.session = session
        self._driver = session.driver
        self._ntag_driver = cast(HasNtag, session.driver)
        self._key = key
        self._sector = sector
        # The session's `selection_count` when the password and the sector were last sent.
        self._prepared_selection = 0

    @functools.cached_property
    def version(self) -> bytes | None:
        """The tag's answer to GET_VERSION, or None if the tag or the module lacks that command."""
        if not isinstance(self._driver, HasNtag):
            return None
        return self._run_optional(self._driver.tag_version)

    @property
    def chip(self) -> Chip | None:
        """The chip that `version` names, if it is a known one."""
        return type2.CHIPS.get(self.version or b"")

    @functools.cached_property
    def capabilities(self) -> Capabilities:
        page = type2.CAPABILITY_PAGE
        return Capabilities.decode(self.read(range(page, page + 1)))

    @functools.cached_property
    def user_pages(self) -> range:
        """The pages that are known to hold only data. Outside sector 0, none is."""
        if self._sector:
            return range(0)
        if self.chip:
            return range(FIRST_USER_PAGE, self.chip.user_end)
        end = self.capabilities.user_end
        # Anyone can raise the size in the capability container, so test it. A chip that really
        # has that size has further pages after its user pages.
        if end > type2.SMALLEST_USER_END and not self._try_read(end + 1):
            end = type2.SMALLEST_USER_END
        return range(FIRST_USER_PAGE, end)

    def read_counter(self) -> int | None:
        """Read the NFC counter. Returns None if the tag has none, or has it switched off."""
        return self._run_optional(self._ntag_driver.read_counter)

    def read_signature(self) -> bytes | None:
        """Read the maker's signature of the UID. Returns None if the tag has none."""
        return self._run_optional(self._ntag_driver.read_signature)

    def read(self, pages: range) -> bytes:
        # A tag that answers GET_VERSION also has FAST_READ, which reads many pages at once.
        if len(pages) > PAGES_PER_READ and self.version is not None:
            batch_size = self._ntag_driver.MAX_FAST_READ_PAGES
            read_batch = self._fast_read
        else:
            batch_size = PAGES_PER_READ
            read_batch = self._plain_read
        data = b""
        for start in range(0, len(pages), batch_size):
            # This holds when the previous batch has reached a multiple of _PAGES_BETWEEN_POLLS.
            if start and start % _PAGES_BETWEEN_POLLS < batch_size:
                self.session.share_line()
            data += read_batch(pages[start : start + batch_size])
        return data

    def write(self, first: int, data: bytes, *, force: bool = False) -> bool:
        """Write whole pages, from page `first` on. A protected page needs `force`.

        Returns whether all of them could be verified. A password, for one, cannot be read back.
        """
        pages = range(first, first + len(data) // PAGE_BYTES)
        protected = [page for page in pages if page not in self.user_pages]
        if protected and not force:
            problem = f"may have its UID, locks or settings in page {protected[0]}."
            raise self.session.make_error(
                Code.PROTECTED_BLOCK, f"{problem} Only `force` writes it."
            )
        is_verified = True
        # A batch is as many pages as one command reads back.
        for start in range(0, len(pages), PAGES_PER_READ):
            if start:
                self.session.share_line()
            batch = {}
            for page in pages[start : start + PAGES_PER_READ]:
                offset = (page - first) * PAGE_BYTES
                batch[page] = data[offset : offset + PAGE_BYTES]
            if not self._write_batch(batch):
                is_verified = False
        return is_verified

    def set_password(self, new_key: NamedKey, first_page: int, protect_reads: bool) -> None:
        """Make the pages from `first_page` on need the key's password, to write or also to read."""
        # The pack is the tag's answer to the right password. It is not checked here, because an
        # earlier change that broke off can leave one key's password with another's pack.
        if self._key:
            self._key = replace(self._key, pack=None)
        if not (self.chip and new_key.password):
            raise self.session.make_error(
                Code.CARD_ERROR, "is not a chip known to take a password."
            )
        cfg0_page = self.chip.config_page
        cfg1_page = cfg0_page + 1
        password_page = cfg0_page + 2
        pack_page = cfg0_page + 3

        config = self.read(range(cfg0_page, cfg1_page + 1))
        cfg0 = bytearray(config[:PAGE_BYTES])
        cfg1 = bytearray(config[PAGE_BYTES:])
        cfg0[3] = first_page  # The AUTH0 byte.
        cfg1[0] &= ~_PROTECT_READS_BIT  # The ACCESS byte.
        if protect_reads:
            cfg1[0] |= _PROTECT_READS_BIT

        self._write_page(pack_page, (new_key.pack or b"").ljust(PAGE_BYTES, b"\0"))
        self._change_password(password_page, new_key, new_key.password)
        self._write_and_verify({cfg0_page: bytes(cfg0), cfg1_page: bytes(cfg1)})

    def _fast_read(self, pages: range) -> bytes:
        data = self._run(partial(self._ntag_driver.fast_read, pages), f"read page {pages[0]}")
        return data[: len(pages) * PAGE_BYTES]

    def _plain_read(self, pages: range) -> bytes:
        data = self._run(partial(self._driver.read_pages, pages[0]), f"read page {pages[0]}")
        data = data[: len(pages) * PAGE_BYTES]
        # After the last page that it may show, a tag wraps round to page 0. If the data looks like
        # that, ask for the last page by itself, which the tag refuses if it has wrapped.
        if self.session.card.uid.raw[:_UID_BYTES_IN_PAGE_0] in data[PAGE_BYTES:]:
            self._run(partial(self._driver.read_pages, pages[-1]), f"read page {pages[-1]}")
        return data

    def _try_read(self, first: int) -> bytes | None:
        """Send one READ command. Returns None if the tag refuses it."""
        return self._run_optional(partial(self._driver.read_pages, first))

    def _change_password(self, page: int, new_key: NamedKey, password: bytes) -> None:
        """Write the password, and verify it by using it.

        The write cannot simply be retried after a lost reply, because the old password no longer
        works if it did arrive. So the new one is tried before each further attempt.
        """
        old_key = self._key
        for attempt in range(1, _WRITE_ATTEMPTS + 1):
            self._authenticate_with(old_key)
            with contextlib.suppress(NoReplyError, RefusedError):
                self.session.run_once(partial(self._driver.write_page, page, password))
            self.session.forget_selection()
            try:
                self._authenticate_with(new_key)
                return
            except RequestError as error:
                if error.code is not Code.AUTH_FAILED or attempt == _WRITE_ATTEMPTS:
                    raise

    def _authenticate_with(self, key: NamedKey | None) -> None:
        """Use `key` from now on, and send its password if the tag has been selected anew."""
        self._key = key
        self._run(lambda: None, "take a password")

    def _write_batch(self, contents: dict[int, bytes]) -> bool:
        """Write neighbouring pages, and return whether all of them could be verified."""
        if all(page in self.user_pages for page in contents):
            self._write_and_verify(contents)
            return True
        is_verified = True
        for page, data in contents.items():
            if page in self.user_pages:
                self._write_and_verify({page: data})
            elif not self._write_protected_page(page, data):
                is_verified = False
        return is_verified

    def _write_and_verify(self, contents: dict[int, bytes]) -> None:
        """Write neighbouring pages that must read back exactly as they were written."""
        pages = range(min(contents), max(contents) + 1)
        for _ in range(_WRITE_ATTEMPTS):
            for page, data in contents.items():
                self._write_page(page, data)
            if self.read(pages) == b"".join(contents.values()):
                return
        problem = f"does not keep what is written to page {pages[0]}."
        raise self.session.make_error(Code.CARD_ERROR, problem)

    def _write_protected_page(self, page: int, data: bytes) -> bool:
        """Write a page of locks or settings, and return whether it could be verified."""
        self._write_page(page, data)
        found = self._try_read(page)
        if found is None:  # The new setting may forbid reading.
            return False
        set_only_bytes = self._set_only_bytes(page)
        if set_only_bytes is None:
            # A password reads as zeros, so zeros prove nothing.
            return found[:PAGE_BYTES] == data and any(data)
        wanted_bits = int.from_bytes(data[set_only_bytes])
        found_bits = int.from_bytes(found[set_only_bytes])
        return found_bits & wanted_bits == wanted_bits

    def _set_only_bytes(self, page: int) -> slice | None:
        """Return the bytes of a page whose bits can be set and never cleared, if it has such."""
        if page == _STATIC_LOCK_PAGE:
            return slice(2, 4)
        if page == type2.CAPABILITY_PAGE:
            return slice(0, 4)
        # All but the smallest chips have dynamic lock bytes, straight after their user pages.
        if page == self.user_pages.stop and page > type2.SMALLEST_USER_END:
            return slice(0, 3)
        return None

    def _write_page(self, page: int, data: bytes) -> None:
        self.session.was_written_to = True
        self._run(partial(self._driver.write_page, page, data), f"write page {page}")

    def _run(self, step: Callable[[], ResultT], action: str) -> ResultT:
        """Run a step with retries. `action` follows "refuses to" in the error message."""
        try:
            return self.session.run_with_retries(partial(self._prepare_and_run, step))
        except RefusedError:
            causes = "It may have no such page, or the page is locked or needs a password."
            raise self.session.make_error(
                Code.CARD_ERROR, f"refuses to {action}. {causes}"
            ) from None

    def _run_optional(self, step: Callable[[], ResultT]) -> ResultT | None:
        """Run a step with retries, and return None if the tag refuses it."""
        try:
            return self.session.run_with_retries(partial(self._prepare_and_run, step))
        except RefusedError:
            return None

    def _prepare_and_run(self, step: Callable[[], ResultT]) -> ResultT:
        if self._prepared_selection != self.session.selection_count:
            if self._key and self._key.password:
                self._send_password(self._key, self._key.password)
            if self._sector:
                self._ntag_driver.select_sector(self._sector)
            self._prepared_selection = self.session.selection_count
        return step()

    def _send_password(self, key: NamedKey, password: bytes) -> None:
        """Send a password. A refused one is not retried: a tag may allow only a few, ever."""
        try:
            pack = self._ntag_driver.give_password(password)
        except RefusedError:
            self.session.require_card()  # A tag that has gone looks like one that refuses.
            raise self._auth_error(f"refuses the password of the key '{key.name}'.") from None
        if key.pack is not None and key.pack != pack:
            raise self._auth_error(f"does not answer with the `pack` of the key '{key.name}'.")

    def _auth_error(self, problem: str) -> RequestError:
        return self.session.make_error(Code.AUTH_FAILED, problem)
