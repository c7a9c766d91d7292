"""An Ultralight or an NTAG, with its lock bits, one-time bits, password and counter."""

from tapgate.cards.type2 import CHIPS, PAGE_BYTES
from tapgate.cards.uid import CASCADE_TAG, Uid
from tapgate.sim.cards.base import NakError, SimulatedCard, insist

# Pages 3 to 5 as they leave the factory.
_BLANKS = {
    "NTAG213": "E1101200 0103A00C 340300FE",
    "NTAG215": "E1103E00 0300FE00 00000000",
    "NTAG216": "E1106D00 0300FE00 00000000",
}
_ULTRALIGHT_PAGES = 16
_PROTECTS_READS, _COUNTS = 0x80, 0x10


class Tag(SimulatedCard):
    def __init__(self, uid: Uid, chip: str | None = None) -> None:
        """Without a `chip` it is the first Ultralight, which has pages and nothing more."""
        super().__init__(uid, 0x0004, 0x00)
        self.version, found = next(
            ((v, c) for v, c in CHIPS.items() if c.name == chip), (b"", None)
        )
        self._config = found.config_page * PAGE_BYTES if found else 0
        self.memory = bytearray(self._config + 16 if found else _ULTRALIGHT_PAGES * PAGE_BYTES)
        raw = uid.raw.ljust(7, b"\0")[:7]
        checks = CASCADE_TAG ^ raw[0] ^ raw[1] ^ raw[2], raw[3] ^ raw[4] ^ raw[5] ^ raw[6]
        head = bytes([*raw[:3], checks[0], *raw[3:], checks[1], 0x48, 0, 0])
        head += bytes.fromhex(_BLANKS.get(chip or "", ""))
        self.memory[: len(head)] = head
        if found:
            self.memory[self._config :] = bytes.fromhex("040000FF 00050000 FFFFFFFF 00000000")
        self.signature = bytes(32)
        self.counter = 0
        self.wrong_passwords = 0
        self.reset()

    def reset(self) -> None:
        self._has_password = self._was_counted = False

    def read(self, first: int) -> bytes:
        insist(first < self._readable_pages)
        return b"".join(self._page((first + n) % self._readable_pages) for n in range(4))

    def fast_read(self, first: int, last: int) -> bytes:
        insist(self.version and first <= last < self._readable_pages)
        return b"".join(map(self._page, range(first, last + 1)))

    def write(self, page: int, data: bytes) -> None:
        locks = int.from_bytes(self.memory[10:12], "little")
        insist(len(data) == PAGE_BYTES and 2 <= page < min(self._pages, self._first_closed_page))
        insist(not (3 <= page < 16 and locks >> page & 1))
        old = self.memory[page * PAGE_BYTES :][:PAGE_BYTES]
        if page == 2:
            data = bytes(2) + data[2:]
        if page in (2, 3):
            data = bytes(a | b for a, b in zip(old, data, strict=True))
        self._store(page * PAGE_BYTES, data)

    def get_version(self) -> bytes:
        insist(self.version)
        return self.version

    def give_password(self, password: bytes) -> bytes:
        insist(self.version)
        if password != self.memory[self._config + 8 :][:4]:
            self.wrong_passwords += 1
            raise NakError
        self._has_password = True
        return bytes(self.memory[self._config + 12 :][:2])

    def read_counter(self) -> bytes:
        insist(self._access & _COUNTS)
        return self.counter.to_bytes(3, "little")

    def read_signature(self) -> bytes:
        insist(self.version)
        return self.signature

    def select_sector(self, sector: int) -> None:
        """These chips have one sector."""
        insist(sector == 0)

    @property
    def _pages(self) -> int:
        return len(self.memory) // PAGE_BYTES

    @property
    def _access(self) -> int:
        return self.memory[self._config + 4] if self.version else 0

    @property
    def _first_closed_page(self) -> int:
        return self.memory[self._config + 3] if self.version and not self._has_password else 256

    @property
    def _readable_pages(self) -> int:
        return min(self._pages, self._first_closed_page if self._access & _PROTECTS_READS else 256)

    def _page(self, page: int) -> bytes:
        if self._access & _COUNTS and not self._was_counted:
            self.counter, self._was_counted = self.counter + 1, True
        is_secret = self.version and page * PAGE_BYTES >= self._config + 8
        return bytes(PAGE_BYTES if is_secret else self.memory[page * PAGE_BYTES :][:PAGE_BYTES])
