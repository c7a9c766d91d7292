"""Reading and writing a MIFARE Classic with a named key."""

import contextlib
import itertools
from collections.abc import Callable
from functools import partial
from typing import TypeVar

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

_WRITES = 3


class Classic:
    """With both keys A and B at hand, a sector's access bits decide which is used."""

    def __init__(self, session: CardSession[HasClassic], key: NamedKey) -> None:
        self.session = session
        self._driver = session.driver
        self._key = key
        self._opened: tuple[int, int, ClassicKey] | None = None
        self._trailers: dict[int, tuple[Trailer, ClassicKey]] = {}

    def read(self, blocks: range) -> bytes:
        """Blocks of one sector. A trailer comes with zeros for both keys."""
        data = b""
        for key, group in itertools.groupby(blocks, lambda block: self._choose(block, Right.READ)):
            run = list(group)
            step = partial(self._driver.read_blocks, range(run[0], run[-1] + 1))
            data += self._attempt(key, run[0], Right.READ, step)
        return classic.without_keys(blocks[0], data)

    def read_block(self, block: int) -> bytes:
        return self.read(range(block, block + 1))

    def write(self, first: int, data: bytes) -> None:
        """Blocks of one sector. They are read back."""
        blocks = range(first, first + len(data) // BLOCK_BYTES)
        plain = blocks[:-1] if classic.is_trailer(blocks[-1]) else blocks
        for key, group in itertools.groupby(plain, lambda block: self._choose(block, Right.WRITE)):
            run = list(group)
            contents = data[(run[0] - first) * BLOCK_BYTES :][: len(run) * BLOCK_BYTES]
            self._write_run(key, range(run[0], run[-1] + 1), contents)
        if plain != blocks:
            self.write_trailer(blocks[-1], Trailer.decode(data[-BLOCK_BYTES:]))

    def trailer(self, block: int) -> Trailer:
        """Of the sector that holds `block`. Key A reads as zeros, and so may key B."""
        return self._open_trailer(classic.trailer_of(block))[0]

    def write_trailer(self, block: int, new: Trailer) -> None:
        """After a lost reply the old key may no longer work, so the new one is tried first."""
        for _ in range(_WRITES):
            self.open(block, Right.WRITE)
            with contextlib.suppress(NoReplyError, RefusedError):
                self.send_once(
                    block, Right.WRITE, partial(self._driver.write_block, block, new.encode())
                )
            self.session.start_afresh()
            has_trailer, self._opened = self._has_trailer(block, new), None
            if has_trailer:
                self._trailers.pop(block, None)
                return
        problem = f"has not taken all of the new block {block}. Its access bits may forbid that."
        raise self.session.refusal(Code.CARD_ERROR, problem)

    def run(self, block: int, right: Right, step: Callable[[], ResultT]) -> ResultT:
        """Run a step that is safe to repeat, with the sector open."""
        return self._attempt(self._choose(block, right), block, right, step)

    def open(self, block: int, right: Right) -> None:
        self.run(block, right, lambda: None)

    def send_once(self, block: int, right: Right, step: Callable[[], None]) -> None:
        """Call `open` first. Raises NoReplyError or RefusedError, and then the card must tell."""
        key = self._choose(block, right)
        self.session.was_written_to = True
        self.session.once(partial(self._authenticated, key, block, step))

    def allows(self, block: int, right: Right) -> bool:
        bits = self.trailer(block).bits
        return bool(bits and any(bits.allows(block, right, key.type) for key in self._key.classic))

    def forbidden(self, block: int, right: Right) -> RequestError:
        problem = f"does not let the key '{self._key.name}' {right.name.lower()} block {block}."
        return self.session.refusal(Code.AUTH_FAILED, problem)

    def _write_run(self, key: ClassicKey, blocks: range, data: bytes) -> None:
        def write() -> None:
            self.session.was_written_to = True
            self._driver.write_blocks(blocks[0], data)

        for _ in range(_WRITES):
            self._attempt(key, blocks[0], Right.WRITE, write)
            if self.read(blocks) == data:
                return
        raise self.session.refusal(
            Code.CARD_ERROR, f"does not keep what is written to block {blocks[0]}."
        )

    def _has_trailer(self, block: int, wanted: Trailer) -> bool:
        keys = [ClassicKey(KeyType.A, wanted.key_a)]
        shows_key_b = wanted.bits is not None and wanted.bits.shows_key_b
        for key in keys if shows_key_b else [*keys, ClassicKey(KeyType.B, wanted.key_b)]:
            found = trailer_if_opened(self.session, block, key)
            if not found or found.access != wanted.access:
                return False
            if shows_key_b and found.key_b != wanted.key_b:
                return False
        return True

    def _choose(self, block: int, right: Right) -> ClassicKey:
        keys = self._key.classic
        if len(keys) == 1:
            return keys[0]
        trailer, opener = self._open_trailer(classic.trailer_of(block))
        bits = trailer.bits
        for key in keys[keys.index(opener) :]:
            if bits and bits.allows(block, right, key.type):
                return key
        raise self.forbidden(block, right)

    def _open_trailer(self, block: int) -> tuple[Trailer, ClassicKey]:
        for key in self._key.classic:
            if block in self._trailers:
                break
            try:
                raw = self._attempt(key, block, Right.READ, partial(self._driver.read_block, block))
                self._trailers[block] = Trailer.decode(raw), key
            except RequestError as error:
                if error.code is not Code.AUTH_FAILED or key is self._key.classic[-1]:
                    raise
        return self._trailers[block]

    def _attempt(
        self, key: ClassicKey, block: int, right: Right, step: Callable[[], ResultT]
    ) -> ResultT:
        self._check_slot(key, block)
        has_reached_step = False

        def tracked() -> ResultT:
            nonlocal has_reached_step
            has_reached_step = True
            return step()

        try:
            return self.session.attempt(partial(self._authenticated, key, block, tracked))
        except RefusedError:
            if has_reached_step and not self._driver.CHECKS_KEY_LATE:
                raise self.forbidden(block, right) from None
        sector = classic.sector_of(block)
        is_tag = self.session.card.type is CardType.ULTRALIGHT
        problem = f"refuses the key '{self._key.name}' for sector {sector}, or has no such sector."
        advice = " If it is an Ultralight or an NTAG, it has pages instead." if is_tag else ""
        raise self.session.refusal(Code.AUTH_FAILED, problem + advice)

    def _authenticated(self, key: ClassicKey, block: int, step: Callable[[], ResultT]) -> ResultT:
        wanted = (self.session.selections, classic.sector_of(block), key)
        if self._opened != wanted:
            self._driver.authenticate(self.session.card, block, key)
            self._opened = wanted
        return step()

    def _check_slot(self, key: ClassicKey, block: int) -> None:
        driver, name = self._driver, self.session.reader.id
        if key.slot is None:
            return
        if not isinstance(driver, HasKeyStore) or key.slot not in driver.KEY_SLOTS:
            problem = f"has no slot {key.slot}, where the key '{self._key.name}' should be."
            raise RequestError(Code.UNSUPPORTED, f"{name} {problem}")
        if driver.SLOT_IS_SECTOR and key.slot != classic.sector_of(block):
            problem = f"uses the key in slot {key.slot} only for sector {key.slot}."
            raise RequestError(Code.UNSUPPORTED, f"{name} {problem}")


def trailer_if_opened(
    session: CardSession[HasClassic], block: int, key: ClassicKey
) -> Trailer | None:
    """The trailer of the sector that holds `block`, if `key` is right."""
    try:
        return Classic(session, NamedKey("", (key,))).trailer(block)
    except RequestError as error:
        if error.code not in (Code.AUTH_FAILED, Code.UNSUPPORTED):
            raise
    return None
