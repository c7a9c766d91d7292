"""Reads, writes and locks an ISO 15693 tag, which the standard calls a vicinity card.

Such a tag has numbered blocks and two one-byte identifiers: the AFI (application family) and the
DSFID (data storage format). Each of these can be locked for good. Every write is read back.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from tapgate.cards.iso15693 import BLOCK_BYTES, SystemInformation
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.jmy6_families import HasIso15693
from tapgate.readers.errors import NoReplyError, RefusedError

ResultT = TypeVar("ResultT")


class Iso15693Tag:
    """An ISO 15693 tag in a session. A refusal by the tag is raised as `card_error`."""

    def __init__(self, session: CardSession[HasIso15693]) -> None:
        self._session = session
        self._driver = session.driver

    def read_information(self) -> SystemInformation:
        return self._run(self._driver.system_information, "tell about itself")

    def locked_blocks(self, blocks: range) -> list[int] | None:
        """Return which of `blocks` are locked, or None if the tag lacks that optional command."""
        locked = []
        try:
            for batch in self._batches(blocks):
                locked += self._session.run_with_retries(partial(self._driver.locked_blocks, batch))
        except RefusedError:
            return None
        return locked

    def read(self, blocks: range) -> bytes:
        data = b""
        for batch in self._batches(blocks):
            read = partial(self._driver.read_vicinity_blocks, batch)
            data += self._run(read, f"read {_describe(batch)}")
        return data

    def write(self, first: int, data: bytes) -> None:
        """Write whole blocks, from block `first` on, and verify them."""
        blocks = range(first, first + len(data) // BLOCK_BYTES)
        # A tag would write the blocks before the one that it refuses. So check first that the
        # last block exists, and that none is locked.
        self.read(blocks[-1:])
        locked_blocks = self.locked_blocks(blocks)
        if locked_blocks:
            raise self._card_error(f"has block {locked_blocks[0]} locked.")
        for batch in self._batches(blocks):
            start = (batch.start - first) * BLOCK_BYTES
            end = (batch.stop - first) * BLOCK_BYTES
            write = partial(self._driver.write_vicinity_blocks, batch.start, data[start:end])
            self._run_write(write, f"write {_describe(batch)}")
        if self.read(blocks) != data:
            raise self._not_kept_error()

    def set_identifiers(self, afi: int | None, dsfid: int | None) -> None:
        """Write and verify the AFI and the DSFID. One that is None stays as it is."""
        if afi is not None:
            self._run_write(partial(self._driver.write_afi, afi), "change its AFI")
        if dsfid is not None:
            self._run_write(partial(self._driver.write_dsfid, dsfid), "change its DSFID")
        found = self.read_information()
        if afi not in (None, found.afi) or dsfid not in (None, found.dsfid):
            raise self._not_kept_error()

    def lock_block(self, block: int) -> None:
        """Lock a block, unless it is locked already."""
        blocks = range(block, block + 1)
        if self.locked_blocks(blocks):
            return
        self._lock(partial(self._driver.lock_block, block), f"block {block}")
        if self.locked_blocks(blocks) == []:  # None would only mean that the tag cannot tell.
            raise self._not_kept_error()

    def lock_afi(self) -> None:
        self._lock(self._driver.lock_afi, "its AFI")

    def lock_dsfid(self) -> None:
        self._lock(self._driver.lock_dsfid, "its DSFID")

    def _lock(self, command: Callable[[], None], what: str) -> None:
        """Send a lock command, with retries.

        A tag refuses to lock the same thing twice. A refusal after a lost reply therefore counts
        as success, provided that the tag is still there.
        """
        has_lost_a_reply = False

        def lock() -> None:
            nonlocal has_lost_a_reply
            try:
                command()
            except NoReplyError:
                has_lost_a_reply = True
                raise
            except RefusedError:
                if not has_lost_a_reply:
                    raise

        self._run_write(lock, f"lock {what}")
        self._session.forget_selection()
        self._session.require_card()

    def _batches(self, blocks: range) -> list[range]:
        """Split blocks into ranges that each fit one command."""
        size = self._driver.MAX_ISO15693_BLOCKS
        return [blocks[start : start + size] for start in range(0, len(blocks), size)]

    def _run_write(self, step: Callable[[], None], action: str) -> None:
        self._session.was_written_to = True
        self._run(step, action)

    def _run(self, step: Callable[[], ResultT], action: str) -> ResultT:
        """Run a step with retries. `action` follows "refuses to" in the error message."""
        try:
            return self._session.run_with_retries(step)
        except RefusedError:
            problem = f"refuses to {action}. That may be locked, or not there."
            raise self._card_error(problem) from None

    def _not_kept_error(self) -> RequestError:
        return self._card_error("does not keep what is written to it.")

    def _card_error(self, problem: str) -> RequestError:
        return self._session.make_error(Code.CARD_ERROR, problem)


def _describe(blocks: range) -> str:
    return f"block {blocks[0]}" if len(blocks) == 1 else f"blocks {blocks[0]} to {blocks[-1]}"
