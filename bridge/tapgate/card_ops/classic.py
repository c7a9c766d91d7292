"""Reads and writes a MIFARE Classic card with a key from the config.

A Classic's memory is 16-byte blocks, grouped into sectors. The last block of a sector is its
*trailer*, which holds the keys A and B and the access bits that say what each key may do. Before
any command on a block, the reader must authenticate to its sector with one of the two keys.

This module chooses the key, authenticates when that is needed, and reads every write back.
"""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

from tapgate.cards import classic
from tapgate.cards.card import CardType
from tapgate.cards.classic import BLOCK_BYTES, ClassicKey, KeyType, Right, Trailer
from tapgate.cards.keys import NamedKey
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasClassic
from tapgate.readers.drivers.module_abilities import HasKeyStore
from tapgate.readers.errors import NoReplyError, RefusedError

ResultT = TypeVar("ResultT")

_WRITE_ATTEMPTS = 3


class _Authentication(NamedTuple):
    """A successful authentication. It lasts until the next one, or until the card is reselected."""

    selection_count: int
    sector: int
    key: ClassicKey


class _ReadTrailer(NamedTuple):
    trailer: Trailer
    read_with: ClassicKey


class ClassicCard:
    """A MIFARE Classic in a session, and the key with which to use it.

    If that key has both an A and a B, each sector's access bits decide which of them is used.
    """

    def __init__(self, session: CardSession[HasClassic], key: NamedKey) -> None:
        self.session = session
        self._driver = session.driver
        self._key = key
        self._authentication: _Authentication | None = None
        self._trailer_cache: dict[int, _ReadTrailer] = {}

    def read(self, blocks: range) -> bytes:
        """Read blocks of one sector. A trailer is returned with zeros for both keys."""
        data = b""
        for key, run in self._split_by_key(blocks, Right.READ):
            data += self._run_with_key(
                key, run[0], Right.READ, partial(self._driver.read_blocks, run)
            )
        return classic.without_keys(blocks[0], data)

    def read_block(self, block: int) -> bytes:
        return self.read(range(block, block + 1))

    def write(self, first: int, data: bytes) -> None:
        """Write blocks of one sector, from block `first` on, and verify them."""
        blocks = range(first, first + len(data) // BLOCK_BYTES)
        has_trailer = classic.is_trailer(blocks[-1])
        data_blocks = blocks[:-1] if has_trailer else blocks
        for key, run in self._split_by_key(data_blocks, Right.WRITE):
            start = (run.start - first) * BLOCK_BYTES
            end = (run.stop - first) * BLOCK_BYTES
            self._write_and_verify(key, run, data[start:end])
        if has_trailer:
            self.write_trailer(blocks[-1], Trailer.decode(data[-BLOCK_BYTES:]))

    def read_trailer(self, block: int) -> Trailer:
        """Return the trailer of the sector that holds `block`.

        A card always gives zeros for key A, and for key B unless the access bits make it readable.
        """
        return self._cached_trailer(classic.trailer_of(block)).trailer

    def write_trailer(self, block: int, new: Trailer) -> None:
        """Write a trailer, and verify it by authenticating with its keys.

        The write cannot simply be retried after a lost reply, because the old key no longer works
        if it did arrive. So the new keys are tried before each further attempt.
        """
        write = partial(self._driver.write_block, block, new.encode())
        for _ in range(_WRITE_ATTEMPTS):
            self.authenticate(block, Right.WRITE)
            with contextlib.suppress(NoReplyError, RefusedError):
                self.send_once(block, Right.WRITE, write)
            self.session.forget_selection()
            is_written = self._has_trailer(block, new)
            self._authentication = None  # The check has authenticated with other keys.
            if is_written:
                self._trailer_cache.pop(block, None)
                return
        problem = f"has not taken all of the new block {block}. Its access bits may forbid that."
        raise self.session.make_error(Code.CARD_ERROR, problem)

    def run_with_retries(self, block: int, right: Right, step: Callable[[], ResultT]) -> ResultT:
        """Run a step that is safe to repeat, with a key that has `right` to `block`."""
        return self._run_with_key(self._choose_key(block, right), block, right, step)

    def authenticate(self, block: int, right: Right) -> None:
        """Authenticate with a key that has `right` to `block`, with retries."""
        self.run_with_retries(block, right, lambda: None)

    def send_once(self, block: int, right: Right, step: Callable[[], None]) -> None:
        """Send a command that changes the card, without any retry. Call `authenticate` first.

        After a NoReplyError or a RefusedError, only reading the card shows whether it has acted.
        """
        key = self._choose_key(block, right)
        self.session.was_written_to = True

        def authenticated_step() -> None:
            self._ensure_authenticated(key, block)
            step()

        self.session.run_once(authenticated_step)

    def allows(self, block: int, right: Right) -> bool:
        """Return whether the access bits give our key A or B that right to the block."""
        bits = self.read_trailer(block).bits
        if bits is None:
            return False
        return any(bits.allows(block, right, key.type) for key in self._key.classic)

    def forbidden_error(self, block: int, right: Right) -> RequestError:
        problem = f"does not let the key '{self._key.name}' {right.name.lower()} block {block}."
        return self.session.make_error(Code.AUTH_FAILED, problem)

    def _write_and_verify(self, key: ClassicKey, blocks: range, data: bytes) -> None:
        def write() -> None:
            self.session.was_written_to = True
            self._driver.write_blocks(blocks[0], data)

        for _ in range(_WRITE_ATTEMPTS):
            self._run_with_key(key, blocks[0], Right.WRITE, write)
            if self.read(blocks) == data:
                return
        problem = f"does not keep what is written to block {blocks[0]}."
        raise self.session.make_error(Code.CARD_ERROR, problem)

    def _has_trailer(self, block: int, wanted: Trailer) -> bool:
        """Return whether the card has these keys and access bits."""
        keys = [ClassicKey(KeyType.A, wanted.key_a)]
        # A readable key B is plain data that grants nothing, so it is compared and not tried.
        shows_key_b = wanted.bits is not None and wanted.bits.shows_key_b
        if not shows_key_b:
            keys.append(ClassicKey(KeyType.B, wanted.key_b))
        for key in keys:
            found = try_read_trailer(self.session, block, key)
            if not found or found.access != wanted.access:
                return False
            if shows_key_b and found.key_b != wanted.key_b:
                return False
        return True

    def _split_by_key(self, blocks: range, right: Right) -> Iterator[tuple[ClassicKey, range]]:
        """Split blocks into runs of neighbours that need the same key."""
        for key, group in itertools.groupby(blocks, lambda block: self._choose_key(block, right)):
            run = list(group)
            yield key, range(run[0], run[-1] + 1)

    def _choose_key(self, block: int, right: Right) -> ClassicKey:
        keys = self._key.classic
        if len(keys) == 1:
            return keys[0]
        trailer, read_with = self._cached_trailer(classic.trailer_of(block))
        bits = trailer.bits
        # The card has refused any key that comes before the one that read the trailer.
        for key in keys[keys.index(read_with) :]:
            if bits and bits.allows(block, right, key.type):
                return key
        raise self.forbidden_error(block, right)

    def _cached_trailer(self, block: int) -> _ReadTrailer:
        if block not in self._trailer_cache:
            self._trailer_cache[block] = self._read_trailer_with_any_key(block)
        return self._trailer_cache[block]

    def _read_trailer_with_any_key(self, block: int) -> _ReadTrailer:
        def read_with(key: ClassicKey) -> _ReadTrailer:
            raw = self._run_with_key(
                key, block, Right.READ, partial(self._driver.read_block, block)
            )
            return _ReadTrailer(Trailer.decode(raw), key)

        *earlier_keys, last_key = self._key.classic
        for key in earlier_keys:
            try:
                return read_with(key)
            except RequestError as error:
                if error.code is not Code.AUTH_FAILED:
                    raise
        return read_with(last_key)

    def _run_with_key(
        self, key: ClassicKey, block: int, right: Right, step: Callable[[], ResultT]
    ) -> ResultT:
        """Authenticate and run a step, with retries. A refusal is raised as `auth_failed`."""
        self._check_key_slot(key, block)
        has_authenticated = False

        def authenticated_step() -> ResultT:
            nonlocal has_authenticated
            self._ensure_authenticated(key, block)
            has_authenticated = True
            return step()

        try:
            return self.session.run_with_retries(authenticated_step)
        except RefusedError:
            # Some modules accept any key, and fail only at the command after it.
            is_key_right = has_authenticated and not self._driver.CHECKS_KEY_LATE
        if is_key_right:
            raise self.forbidden_error(block, right)
        raise self._wrong_key_error(classic.sector_of(block))

    def _wrong_key_error(self, sector: int) -> RequestError:
        problem = f"refuses the key '{self._key.name}' for sector {sector}, or has no such sector."
        if self.session.card.type is CardType.ULTRALIGHT:
            problem += " If it is an Ultralight or an NTAG, it has pages instead."
        return self.session.make_error(Code.AUTH_FAILED, problem)

    def _ensure_authenticated(self, key: ClassicKey, block: int) -> None:
        needed = _Authentication(self.session.selection_count, classic.sector_of(block), key)
        if self._authentication != needed:
            self._driver.authenticate(self.session.card, block, key)
            self._authentication = needed

    def _check_key_slot(self, key: ClassicKey, block: int) -> None:
        """For a key that is stored in the module, raise `unsupported` if it cannot be used here."""
        if key.slot is None:
            return
        driver = self._driver
        if not isinstance(driver, HasKeyStore) or key.slot not in driver.KEY_SLOTS:
            problem = f"has no slot {key.slot}, where the key '{self._key.name}' should be."
            raise RequestError(Code.UNSUPPORTED, f"{self.session.reader_id} {problem}")
        if driver.SLOT_IS_SECTOR and key.slot != classic.sector_of(block):
            problem = f"uses the key in slot {key.slot} only for sector {key.slot}."
            raise RequestError(Code.UNSUPPORTED, f"{self.session.reader_id} {problem}")


def try_read_trailer(
    session: CardSession[HasClassic], block: int, key: ClassicKey
) -> Trailer | None:
    """Return the trailer of the sector that holds `block`, or None if `key` does not fit."""
    try:
        return ClassicCard(session, NamedKey("", (key,))).read_trailer(block)
    except RequestError as error:
        if error.code not in (Code.AUTH_FAILED, Code.UNSUPPORTED):
            raise
    return None
