"""Decides which of a config's YAML keys an error may repeat.

A small typing mistake turns a secret into a YAML key: `{aes:KEY}` is read as one key with no value,
and a comma in an unquoted password starts a new key. An error names its line, so it can do without
such a key.
"""

import re
from collections.abc import Container

from tapgate.config.errors import KeyPath

# The settings whose value is a secret, as their keys joined by spaces.
_SECRET_SETTING = re.compile(
    r"secret|mqtt (username|password)|secrets \S+ secret|keys \S+ \S+"
    r"|site (hub_)?secret|site members \S+ secret"
)
_PLAIN_WORD = re.compile(r"[\w/-]{1,64}")
_FOUR_HEX_BYTES = re.compile(r"(?i)([0-9a-f]{2}-?){4}")


def redact_key_path(key_path: KeyPath, without_colon: Container[KeyPath]) -> KeyPath:
    """Cut a path off before its first key that may be a secret, or part of one.

    `without_colon` holds the paths whose last key was typed with no colon after it.
    """
    for depth, key in enumerate(key_path):
        parent = key_path[:depth]
        is_ordinary_key = _PLAIN_WORD.fullmatch(key) and (*parent, key) not in without_colon
        looks_like_card_key = parent[:1] == ("keys",) and _FOUR_HEX_BYTES.search(key)
        is_inside_secret = _SECRET_SETTING.fullmatch(" ".join(parent))
        if not is_ordinary_key or looks_like_card_key or is_inside_secret:
            return parent
    return key_path
