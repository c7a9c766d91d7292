"""AES-128 as DESFire cards use it: CBC, CMAC and key diversification.

The cipher comes from the `cryptography` library, but CMAC is computed here, because the library's
version lacks two things. A DESFire session uses each MAC as the IV of the next, and NXP's key
diversification (AN10922) pads its input to two blocks.
"""

from typing import Any

BLOCK_BYTES = 16
ZEROS = bytes(BLOCK_BYTES)

_BLOCK_BITS = 8 * BLOCK_BYTES
_CMAC_POLYNOMIAL = (1 << _BLOCK_BITS) | 0x87
_CMAC_PADDING_START = b"\x80"
_DIVERSIFICATION_PREFIX = b"\x01"
_DIVERSIFICATION_BYTES = 2 * BLOCK_BYTES


def encrypt(key: bytes, iv: bytes, data: bytes) -> bytes:
    """Encrypt whole blocks in CBC mode."""
    return bytes(_cbc_cipher(key, iv).encryptor().update(data))


def decrypt(key: bytes, iv: bytes, data: bytes) -> bytes:
    """Decrypt whole blocks in CBC mode."""
    return bytes(_cbc_cipher(key, iv).decryptor().update(data))


def cmac(key: bytes, message: bytes, iv: bytes = ZEROS, *, min_bytes: int = BLOCK_BYTES) -> bytes:
    """Return the 16-byte CMAC of `message`, which is padded to at least `min_bytes`.

    With the default `iv` and `min_bytes`, this is the standard AES-CMAC.
    """
    subkey = _next_subkey(encrypt(key, ZEROS, ZEROS))
    if len(message) % BLOCK_BYTES or len(message) < min_bytes:
        message = pad_to_block(message + _CMAC_PADDING_START).ljust(min_bytes, b"\0")
        subkey = _next_subkey(subkey)
    last_block = xor(message[-BLOCK_BYTES:], subkey)
    return encrypt(key, iv, message[:-BLOCK_BYTES] + last_block)[-BLOCK_BYTES:]


def diversify(master_key: bytes, card_data: bytes) -> bytes:
    """Derive one card's key from a master key and 1 to 31 bytes, as in NXP's AN10922."""
    if not 0 < len(card_data) < _DIVERSIFICATION_BYTES:
        raise ValueError(f"AN10922 takes 1 to 31 bytes, not {len(card_data)}.")
    return cmac(master_key, _DIVERSIFICATION_PREFIX + card_data, min_bytes=_DIVERSIFICATION_BYTES)


def pad_to_block(data: bytes) -> bytes:
    """Append zeros up to a whole number of blocks."""
    return data + bytes(-len(data) % BLOCK_BYTES)


def xor(one: bytes, other: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(one, other, strict=True))


def _next_subkey(block: bytes) -> bytes:
    """Double a block in GF(2^128), which is how CMAC derives its two subkeys."""
    value = int.from_bytes(block) << 1
    # The block is secret, so the carry is multiplied in and does not choose a branch.
    carry = value >> _BLOCK_BITS
    return (value ^ (carry * _CMAC_POLYNOMIAL)).to_bytes(BLOCK_BYTES)


def _cbc_cipher(key: bytes, iv: bytes) -> Any:
    # Imported late, so that a bridge without DESFire cards does not load the library.
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    return Cipher(algorithms.AES128(key), modes.CBC(iv))
