"""Reading and writing an ISO 15693 tag."""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from tapgate.cards.iso15693 import BLOCK_BYTES, SystemInformation
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.jmy6_families import HasIso15693
from tapgate.readers.errors import NoReplyError, RefusedError

ResultT = TypeVar("ResultT")


class VicinityTag:
    def __init__(self, session: CardSession[HasIso15693]) -> None:
        self._session = session
        self._driver = session.driver

    def information(self) -> SystemInformation:
        return self._run(self._driver.system_information, "tell about itself")

    def locked(self, blocks: range) -> list[int] | None:
        """None if the tag does not tell: the command is optional."""
        steps = (partial(self._driver.locked_blocks, run) for run in self._runs(blocks))
        with contextlib.suppress(RefusedError):
            return [block for step in steps for block in self._session.attempt(step)]
        return None

    def read(self, blocks: range) -> bytes:
        return b"".join(
            self._run(partial(self._driver.read_vicinity_blocks, run), f"read {_named(run)}")
            for run in self._runs(blocks)
        )

    def write(self, first: int, data: bytes) -> None:
        blocks = range(first, first + len(data) // BLOCK_BYTES)
        # A tag would write the blocks before the one that it refuses.
        self.read(blocks[-1:])
        if locked := self.locked(blocks):
            raise self._session.refusal(Code.CARD_ERROR, f"has block {locked[0]} locked.")
        for run in self._runs(blocks):
            part = data[(run[0] - first) * BLOCK_BYTES :][: len(run) * BLOCK_BYTES]
            self._change(
                partial(self._driver.write_vicinity_blocks, run[0], part), f"write {_named(run)}"
            )
        self._verify(self.read(blocks) == data)

    def set_identifiers(self, afi: int | None, dsfid: int | None) -> None:
        if afi is not None:
            self._change(partial(self._driver.write_afi, afi), "change its AFI")
        if dsfid is not None:
            self._change(partial(self._driver.write_dsfid, dsfid), "change its DSFID")
        found = self.information()
        self._verify(afi in (None, found.afi) and dsfid in (None, found.dsfid))

    def lock_block(self, block: int) -> None:
        blocks = range(block, block + 1)
        if not self.locked(blocks):
            self._lock(partial(self._driver.lock_block, block), f"block {block}")
            self._verify(self.locked(blocks) != [])

    def lock_afi(self) -> None:
        self._lock(self._driver.lock_afi, "its AFI")

    def lock_dsfid(self) -> None:
        self._lock(self._driver.lock_dsfid, "its DSFID")

    def _lock(self, command: Callable[[], None], what: str) -> None:
        was_unanswered = False

        def lock() -> None:
            nonlocal was_unanswered
            try:
                command()
            except NoReplyError:
                was_unanswered = True
                raise
            except RefusedError:
                # A tag refuses to lock a thing twice. That it is still there is seen below.
                if not was_unanswered:
                    raise

        self._change(lock, f"lock {what}")
        self._session.start_afresh()
        self._session.attempt(lambda: None)

    def _runs(self, blocks: range) -> list[range]:
        most = self._driver.MOST_VICINITY_BLOCKS
        return [blocks[start : start + most] for start in range(0, len(blocks), most)]

    def _change(self, step: Callable[[], None], deed: str) -> None:
        self._session.was_written_to = True
        self._run(step, deed)

    def _run(self, step: Callable[[], ResultT], deed: str) -> ResultT:
        try:
            return self._session.attempt(step)
        except RefusedError:
            raise self._error(f"refuses to {deed}. That may be locked, or not there.") from None

    def _verify(self, is_so: bool) -> None:
        if not is_so:
            raise self._error("does not keep what is written to it.")

    def _error(self, problem: str) -> RequestError:
        return self._session.refusal(Code.CARD_ERROR, problem)


def _named(blocks: range) -> str:
    return f"block {blocks[0]}" if len(blocks) == 1 else f"blocks {blocks[0]} to {blocks[-1]}"
