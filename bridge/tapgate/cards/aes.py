"""AES-128 as DESFire uses it.

The library's CMAC will not do: a session chains each MAC into the next, and AN10922 pads its input
to two blocks. So the cipher is the library's, and the last block is prepared here.
"""

from typing import Any

BLOCK_BYTES = 16
ZEROS = bytes(BLOCK_BYTES)
_REDUCTION = 1 << 128 | 0x87
_DIVERSIFIED_BYTES = 2 * BLOCK_BYTES


def encrypt(key: bytes, iv: bytes, data: bytes) -> bytes:
    return bytes(_cbc(key, iv).encryptor().update(data))


def decrypt(key: bytes, iv: bytes, data: bytes) -> bytes:
    return bytes(_cbc(key, iv).decryptor().update(data))


def cmac(key: bytes, message: bytes, iv: bytes = ZEROS, *, shortest: int = BLOCK_BYTES) -> bytes:
    subkey = _doubled(encrypt(key, ZEROS, ZEROS))
    if len(message) % BLOCK_BYTES or len(message) < shortest:
        message, subkey = padded(message + b"\x80").ljust(shortest, b"\0"), _doubled(subkey)
    last = xor(message[-BLOCK_BYTES:], subkey)
    return encrypt(key, iv, message[:-BLOCK_BYTES] + last)[-BLOCK_BYTES:]


def diversify(master: bytes, about: bytes) -> bytes:
    """A card's own key, as in NXP's AN10922. `about` has 1 to 31 bytes."""
    if not 0 < len(about) < _DIVERSIFIED_BYTES:
        raise ValueError(f"AN10922 takes 1 to 31 bytes, not {len(about)}.")
    return cmac(master, b"\x01" + about, shortest=_DIVERSIFIED_BYTES)


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % BLOCK_BYTES)


def xor(one: bytes, other: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(one, other, strict=True))


def _doubled(block: bytes) -> bytes:
    value = int.from_bytes(block) << 1
    return (value ^ _REDUCTION * (value >> 128)).to_bytes(BLOCK_BYTES)


def _cbc(key: bytes, iv: bytes) -> Any:
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    return Cipher(algorithms.AES128(key), modes.CBC(iv))
