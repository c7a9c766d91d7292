"""CSV that a spreadsheet opens as it was meant."""

import re

# What a spreadsheet would run as a formula, or turn into a number or a date.
_NOT_PLAIN = re.compile(r"[\s'=+\-@\uff1d\uff0b\uff0d\uff20]|[\d.,/:%eE+\- ]*\d[\d.,/:%eE+\- ]*$")


def text_cell(value: object) -> str:
    text = "" if value is None else str(value)
    return f"'{text}" if _NOT_PLAIN.match(text) else text


def uid_cell(uid: str) -> str:
    """With colons, or 00123456 would lose its zeros and 1234E567 become a number."""
    return bytes.fromhex(uid).hex(":").upper()
