"""A simulated Ultralight or NTAG, with its lock bits, one-time bits, password and read counter.

The memory is pages of four bytes. Pages 0 and 1 hold the UID, page 2 the static lock bits, and page
3 the capability container. An NTAG ends with four configuration pages: CFG0, CFG1, PWD and PACK.
The dynamic lock bits, which guard the pages from 16 on, are not enforced.
"""

from tapgate.cards.type2 import CAPABILITY_PAGE, CHIPS, PAGE_BYTES
from tapgate.cards.uid import CASCADE_TAG, Uid
from tapgate.sim.cards.base import NakError, SimulatedCard, require

_ULTRALIGHT_PAGES = 16
_PAGES_PER_READ = 4
_LOCK_PAGE = 2
_LOCKABLE_PAGES = range(3, 16)
"""Static lock bit n makes page n read-only."""
_NO_PAGE = 256
"""Higher than any page number."""

_FACTORY_PAGES_3_TO_5 = {
    "NTAG213": "E1101200 0103A00C 340300FE",
    "NTAG215": "E1103E00 0300FE00 00000000",
    "NTAG216": "E1106D00 0300FE00 00000000",
}
_FACTORY_CONFIG = bytes.fromhex("040000FF 00050000 FFFFFFFF 00000000")

# The configuration pages, counted from the first of them.
_CFG0, _CFG1, _PWD, _PACK = range(4)
# Bits of the ACCESS byte.
_PROTECTS_READS = 0x80
_COUNTS_READS = 0x10


class Tag(SimulatedCard):
    """An NFC Forum type 2 tag, of one of the chips in `CHIPS`.

    Without a `chip` it is the original Ultralight, which has pages and nothing more: no version,
    configuration, password, counter or signature.
    """

    def __init__(self, uid: Uid, chip: str | None = None) -> None:
        super().__init__(uid, atqa=0x0004, sak=0x00)
        self.version = b""
        """The answer to GET_VERSION. It is empty for the original Ultralight."""
        self._first_config_page = 0
        self.memory = bytearray(_ULTRALIGHT_PAGES * PAGE_BYTES)
        for version, known in CHIPS.items():
            if known.name == chip:
                self.version = version
                self._first_config_page = known.config_page
                self.memory = bytearray(known.config_page * PAGE_BYTES) + _FACTORY_CONFIG
        first_pages = _uid_pages(uid) + bytes.fromhex(_FACTORY_PAGES_3_TO_5.get(chip or "", ""))
        self.memory[: len(first_pages)] = first_pages
        self.signature = bytes(32)
        self.counter = 0
        self.wrong_passwords = 0
        self.reset()

    def reset(self) -> None:
        self._is_authenticated = False
        self._read_was_counted = False

    def read(self, first: int) -> bytes:
        """Return four pages. After the last readable page, the read goes on at page 0."""
        require(first < self._readable_pages)
        pages = range(first, first + _PAGES_PER_READ)
        return b"".join(self._read_page(page % self._readable_pages) for page in pages)

    def fast_read(self, first: int, last: int) -> bytes:
        require(self.version)
        require(first <= last < self._readable_pages)
        return b"".join(self._read_page(page) for page in range(first, last + 1))

    def write(self, page: int, data: bytes) -> None:
        require(len(data) == PAGE_BYTES)
        require(_LOCK_PAGE <= page < min(self._page_count, self._first_protected_page))
        require(not self._is_locked(page))
        if page == _LOCK_PAGE:
            data = bytes(2) + data[2:]  # The two bytes before the lock bits cannot be written.
        if page in (_LOCK_PAGE, CAPABILITY_PAGE):
            # These bits are one-time programmable: a write can set them, and never clears them.
            data = bytes(old | new for old, new in zip(self._page(page), data, strict=True))
        self._write_memory(page * PAGE_BYTES, data)

    def get_version(self) -> bytes:
        require(self.version)
        return self.version

    def give_password(self, password: bytes) -> bytes:
        """Authenticate (PWD_AUTH), and return the two bytes of acknowledgement (PACK)."""
        require(self.version)
        if password != self._config_page(_PWD):
            self.wrong_passwords += 1
            raise NakError
        self._is_authenticated = True
        return self._config_page(_PACK)[:2]

    def read_counter(self) -> bytes:
        require(self._access_byte & _COUNTS_READS)
        return self.counter.to_bytes(3, "little")

    def read_signature(self) -> bytes:
        require(self.version)
        return self.signature

    def select_sector(self, sector: int) -> None:
        """Accept only sector 0, because these chips have no other."""
        require(sector == 0)

    @property
    def _page_count(self) -> int:
        return len(self.memory) // PAGE_BYTES

    @property
    def _access_byte(self) -> int:
        return self._config_page(_CFG1)[0] if self.version else 0

    @property
    def _first_protected_page(self) -> int:
        """The first page that needs the password (AUTH0), unless the password has been given."""
        if not self.version or self._is_authenticated:
            return _NO_PAGE
        return self._config_page(_CFG0)[3]

    @property
    def _readable_pages(self) -> int:
        if self._access_byte & _PROTECTS_READS:
            return min(self._page_count, self._first_protected_page)
        return self._page_count

    def _is_locked(self, page: int) -> bool:
        lock_bits = int.from_bytes(self._page(_LOCK_PAGE)[2:], "little")
        return page in _LOCKABLE_PAGES and bool(lock_bits & (1 << page))

    def _read_page(self, page: int) -> bytes:
        """Return a page as a reader sees it, and count the first read of each selection."""
        if self._access_byte & _COUNTS_READS and not self._read_was_counted:
            self.counter += 1
            self._read_was_counted = True
        if self.version and page >= self._first_config_page + _PWD:
            return bytes(PAGE_BYTES)  # PWD and PACK always read as zeros.
        return self._page(page)

    def _config_page(self, number: int) -> bytes:
        return self._page(self._first_config_page + number)

    def _page(self, page: int) -> bytes:
        return bytes(self.memory[page * PAGE_BYTES : (page + 1) * PAGE_BYTES])


def _uid_pages(uid: Uid) -> bytes:
    """Return pages 0 to 2: a seven-byte UID, its two check bytes, and lock bits that are clear."""
    raw = uid.raw.ljust(7, b"\0")[:7]
    first_check = CASCADE_TAG ^ raw[0] ^ raw[1] ^ raw[2]
    second_check = raw[3] ^ raw[4] ^ raw[5] ^ raw[6]
    internal_byte = 0x48
    return bytes([*raw[:3], first_check, *raw[3:], second_check, internal_byte, 0, 0])
