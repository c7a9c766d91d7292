"""Decides which of a config's keys an error may repeat.

A small slip turns a secret into a key: YAML reads `{aes:KEY}` as one key with no value, and a comma
in an unquoted password starts a new key. An error names its line, so it can do without such a key.
"""

import re
from collections.abc import Container

from tapgate.config.errors import Keys

_SECRET_SETTING = re.compile(r"secret|mqtt (username|password)|secrets \S+ secret|keys \S+ \S+")


def safe_part(keys: Keys, without_colon: Container[Keys]) -> Keys:
    """The keys before the first that may be a secret, or part of one.

    `without_colon` has the paths whose last key was typed with no colon after it.
    """
    for count, key in enumerate(keys):
        above = keys[:count]
        is_word = re.fullmatch(r"[\w/-]{1,64}", key) and (*above, key) not in without_colon
        is_card_key = above[:1] == ("keys",) and re.search(r"(?i)([0-9a-f]{2}-?){4}", key)
        if not is_word or is_card_key or _SECRET_SETTING.fullmatch(" ".join(above)):
            return above
    return keys
