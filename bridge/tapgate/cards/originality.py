"""NXP's originality signature. It shows that NXP made a chip with this UID, and can be copied."""

from tapgate.cards.uid import Uid

_PUBLIC_KEYS = (
    "04494E1A386D3D3CFE3DC10E5DE68A499B1C202DB5B132393E89ED19FE5BE8BC61",  # NTAG21x
    "0490933BDCD6E99B4E255E3DA55389A827564E11718E017292FAF23226A96614B8",  # Ultralight EV1
)


def is_signed_by_nxp(uid: Uid, signature: bytes) -> bool:
    """ECDSA on secp128r1, over the UID itself and not a hash of it."""
    import ecdsa

    for key in _PUBLIC_KEYS:
        verifier = ecdsa.VerifyingKey.from_string(bytes.fromhex(key), ecdsa.SECP128r1)
        try:
            return bool(verifier.verify_digest(signature, uid.raw))
        except ecdsa.BadSignatureError:
            continue
    return False
