"""Reads a YAML config file into dicts, lists and strings, and remembers the line of each key.

YAML would guess types, and turn `no` into False, `08:00` into a number and the card key
`000000000000` into 0. Here every scalar stays the text that was typed, and the validators decide
what it means. Anchors, aliases and `<<` work, and tags do not.

The size of the file and of what its aliases expand to is limited. No error quotes a value, because
the line at fault may hold a password.
"""

import re
from pathlib import Path

import yaml

from tapgate.common.errors import TapgateError
from tapgate.common.text_encoding import UNREADABLE, decode
from tapgate.config.errors import ConfigError, ConfigProblem, KeyPath
from tapgate.config.redaction import redact_key_path
from tapgate.config.yaml_syntax import (
    MAX_DEPTH,
    MAX_VALUES,
    NEEDS_COLON,
    parse_nodes,
    remove_harmless_tabs,
)

_MAX_FILE_BYTES = 2**20
_MAX_EXPANDED_CHARACTERS = 2 * _MAX_FILE_BYTES
_MERGE_KEY = "<<"
_COLON = re.compile(r"\s*:")
# What YAML takes for one key when a space is missing or the colon is wrong, like `password:abc`.
_KEY_WITH_VALUE = re.compile(r"[\w-]+ *[:=\uff1a]")
_SECRET_LINE = re.compile(r"\n *(secret|password|aes) *[:=\uff1a]")
_SURROGATE_OR_NUL = re.compile("[\ud800-\udfff\0]")
_CURLY_QUOTES = "\u201c\u201d\u2018\u2019\u201e"

_Entries = dict[str, tuple[yaml.Node, yaml.Node]]
"""A mapping's key node and value node, by the text of the key."""


class Document:
    """A config file that has been parsed but not validated. Making one raises TapgateError.

    `value` is made of dicts, lists and strings, and has None where nothing was typed.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[KeyPath, int] = {(): 1}
        self._without_colon: set[KeyPath] = set()
        self._value_count = 0
        self._character_count = 0
        self._text = remove_harmless_tabs(decode(_read_file(path)))
        root = parse_nodes(self._text, path)
        self.value = {} if root is None else self._convert(root, ())

    def problem_at(self, key_path: KeyPath, text: str) -> ConfigProblem:
        """Place a problem on its key's line. A missing key gets the line of its section."""
        nearest = key_path
        while nearest not in self._lines:
            nearest = nearest[:-1]
        return self._redacted_problem(self._lines[nearest], key_path, text)

    def _convert(self, node: yaml.Node, key_path: KeyPath) -> object:
        self._count_against_limits(node, key_path, depth=len(key_path))
        if node.tag.startswith("!"):
            problem = (
                "YAML tags are not read. For a secret, write {env: NAME} or {file: PATH}. "
                "Put quotes round a value that starts with !."
            )
            raise self._error(node, key_path, problem)
        if isinstance(node, yaml.MappingNode):
            mapping = {}
            for key, (key_node, value_node) in self._entries(node, key_path).items():
                child_path = (*key_path, key)
                self._lines[child_path] = _line_of(key_node)
                mapping[key] = self._convert(value_node, child_path)
            return mapping
        if isinstance(node, yaml.SequenceNode):
            items = enumerate(node.value)
            return [self._convert(item, (*key_path, str(index))) for index, item in items]
        return self._scalar_text(node, key_path)

    def _scalar_text(self, node: yaml.Node, key_path: KeyPath) -> str | None:
        """Return the text of a key or a value, or None if nothing was typed."""
        if not isinstance(node, yaml.ScalarNode):
            raise self._error(node, key_path, "a key must be a plain word.")
        text: str = node.value
        if UNREADABLE in text:
            raise self._error(node, key_path, "is not in UTF-8. Save the file with that encoding.")
        if _SURROGATE_OR_NUL.search(text):
            raise self._error(node, key_path, "has an escape that stands for no character.")
        if node.style:  # It is in quotes, or a block.
            return text
        if len(text) > 1 and text[0] in _CURLY_QUOTES and text[-1] in _CURLY_QUOTES:
            problem = 'is in curly quotes. Type straight ones: "like this".'
            raise self._error(node, key_path, problem)
        # An unquoted value continues on any line that is indented further. If that line was meant
        # to set a secret, the secret would become part of a value that may be shown or published.
        if _SECRET_LINE.search(self._text, node.start_mark.index, node.end_mark.index):
            problem = "runs on into a line that looks like a secret. Check that line's indentation."
            raise self._error(node, key_path, f"{problem} It {NEEDS_COLON}")
        return text or None

    def _entries(self, node: yaml.Node, key_path: KeyPath, merge_depth: int = 0) -> _Entries:
        """Return a mapping's entries, with those that it merges in with `<<`.

        Its own entries win over merged ones, and an earlier merged mapping wins over a later one.
        """
        self._count_against_limits(node, key_path, merge_depth)
        if not isinstance(node, yaml.MappingNode):
            raise self._error(node, key_path, "`<<` must name another section.")
        own = self._own_entries(node, key_path, merge_depth)
        if _MERGE_KEY not in own:
            return own
        _, merge_value = own.pop(_MERGE_KEY)
        sources = merge_value.value if isinstance(merge_value, yaml.SequenceNode) else [merge_value]
        merged: _Entries = {}
        for source in reversed(sources):
            merged |= self._entries(source, key_path, merge_depth + 1)
        return merged | own

    def _own_entries(self, node: yaml.MappingNode, key_path: KeyPath, merge_depth: int) -> _Entries:
        entries: _Entries = {}
        for key_node, value_node in node.value:
            self._count_against_limits(key_node, key_path, merge_depth)
            key = self._scalar_text(key_node, key_path) or ""
            if not _COLON.match(self._text, key_node.end_mark.index):
                self._without_colon.add((*key_path, key))
            if key in entries:
                first_key_node, _ = entries[key]
                problem = f"is given twice; the first is on line {_line_of(first_key_node)}."
                raise self._error(key_node, (*key_path, key), problem)
            entries[key] = (key_node, value_node)
        return entries

    def _count_against_limits(self, node: yaml.Node, key_path: KeyPath, depth: int) -> None:
        """Count a node each time it is reached, so that an alias counts as all that it repeats."""
        self._value_count += 1
        if isinstance(node, yaml.ScalarNode):
            self._character_count += len(node.value)
        if (
            depth > MAX_DEPTH
            or self._value_count > MAX_VALUES
            or self._character_count > _MAX_EXPANDED_CHARACTERS
        ):
            # The whole path may be dozens of keys long.
            raise self._error(node, key_path[:3], "is nested too deeply, or repeats too much.")

    def _error(self, node: yaml.Node, key_path: KeyPath, text: str) -> ConfigError:
        return ConfigError(self.path, [self._redacted_problem(_line_of(node), key_path, text)])

    def _redacted_problem(self, line: int, key_path: KeyPath, text: str) -> ConfigProblem:
        shown_path = redact_key_path(key_path, self._without_colon)
        hidden_keys = key_path[len(shown_path) :]
        if hidden_keys and _KEY_WITH_VALUE.match(hidden_keys[0]):
            text = NEEDS_COLON
        return ConfigProblem(line, shown_path, text)


def _line_of(node: yaml.Node) -> int:
    return node.start_mark.line + 1


def _read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        message = f"Cannot read the config {path}: {error.strerror}."
        if isinstance(error, FileNotFoundError):
            message += " Name another with -c, or make one with `tapgate init`."
        raise TapgateError(message) from error
    if len(raw) > _MAX_FILE_BYTES:
        raise TapgateError(f"{path} is over 1 MiB, which is too large for a config.")
    return raw
