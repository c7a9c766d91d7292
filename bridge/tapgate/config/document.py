"""YAML without its guesses: every scalar stays the text that was typed, and keeps its line.

No error quotes the file, because the line at fault may hold a password.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from tapgate.common.errors import TapgateError
from tapgate.common.text_encoding import UNREADABLE, decode
from tapgate.config.errors import ConfigError, Keys, Mistake
from tapgate.config.redaction import safe_part

_MOST_BYTES = 2**20
_MOST_VALUES = 100_000
_MOST_CHARACTERS = 2 * _MOST_BYTES
_MOST_LEVELS = 32
_NEEDS_COLON = "needs a colon and a space between the key and its value."
_LOOK_ALIKES = {
    r"^ *```": "is a Markdown fence, which is no part of the config. Remove it.",
    r"^ *\t|[:-] *\t": "has a tab. YAML takes only spaces there.",
    r"^[^#]*[\xa0\u2007\u202f\u3000]": "has a no-break or wide space. Type a plain space.",
    r"^[^#:]*\uff1a": "has a full-width colon. Type `: ` instead.",
    r"^\s*[\w-]+(:[^\s:]|\s*=)": _NEEDS_COLON,
}
_COLON = re.compile(r"\s*:")
_SECRET_LINE = re.compile(r"\n *(secret|password|aes) *[:=\uff1a]")
_CURLY_QUOTES = "\u201c\u201d\u2018\u2019\u201e"


class _Composer(yaml.BaseLoader):
    """It stops at the limits, where PyYAML would first build the whole tree."""

    def __init__(self, text: str, path: Path) -> None:
        super().__init__(text)
        self._path = path
        self._level = self._values = 0

    def compose_node(self, parent: Any, index: Any) -> yaml.Node:
        self._level += 1
        self._values += 1
        if self._level > _MOST_LEVELS + 1:
            raise self._error(f"is nested too deeply: over {_MOST_LEVELS} levels.")
        if self._values > _MOST_VALUES:
            raise self._error(f"the config has more than {_MOST_VALUES:,} values.")
        node = super().compose_node(parent, index)
        self._level -= 1
        return node

    def root(self) -> yaml.Node | None:
        try:
            return self.get_single_node()
        except (ValueError, OverflowError):
            raise self._error("has an escape or a number that is out of range.") from None

    def _error(self, text: str) -> ConfigError:
        return ConfigError(self._path, [Mistake(self.line + 1, (), text)])


class Document:
    """`value` is made of dicts, lists, strings, and None where nothing was typed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[Keys, int] = {(): 1}
        self._without_colon: set[Keys] = set()
        self._values = self._characters = 0
        self._text = _without_idle_tabs(decode(self._read()))
        root = self._parse(self._text)
        self.value = {} if root is None else self._convert(root, ())

    def mistake(self, keys: Keys, text: str) -> Mistake:
        """A mistake at `keys`, or, if they are missing, at the section that should have them."""
        nearest = next(keys[:n] for n in range(len(keys), -1, -1) if keys[:n] in self._lines)
        return self._redacted(self._lines[nearest], keys, text)

    def _redacted(self, line: int, keys: Keys, text: str) -> Mistake:
        shown = safe_part(keys, self._without_colon)
        if shown != keys and re.match(r"[\w-]+ *[:=\uff1a]", keys[len(shown)]):
            text = _NEEDS_COLON
        return Mistake(line, shown, text)

    def _read(self) -> bytes:
        try:
            with self.path.open("rb") as file:
                raw = file.read(_MOST_BYTES + 1)
        except OSError as error:
            advice = ""
            if isinstance(error, FileNotFoundError):
                advice = " Name another with -c, or make one with `tapgate init`."
            message = f"Cannot read the config {self.path}: {error.strerror}.{advice}"
            raise TapgateError(message) from error
        if len(raw) > _MOST_BYTES:
            raise TapgateError(f"{self.path} is over 1 MiB, which is too large for a config.")
        return raw

    def _parse(self, text: str) -> yaml.Node | None:
        try:
            return _Composer(text, self.path).root()
        except yaml.MarkedYAMLError as error:
            raise ConfigError(self.path, [_explain(error, text)]) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            problem = "has a control character. Save the file as plain text in UTF-8."
            raise ConfigError(self.path, [Mistake(line, (), problem)]) from None

    def _count(self, node: yaml.Node, keys: Keys, level: int) -> None:
        """An alias counts as all that it stands for, each time."""
        self._values += 1
        self._characters += len(node.value) if isinstance(node, yaml.ScalarNode) else 0
        is_large = self._values > _MOST_VALUES or self._characters > _MOST_CHARACTERS
        if is_large or level > _MOST_LEVELS:
            raise self._error(node, keys[:3], "is nested too deeply, or repeats too much.")

    def _convert(self, node: yaml.Node, keys: Keys) -> object:
        self._count(node, keys, len(keys))
        if node.tag.startswith("!"):
            problem = "YAML tags are not read. For a secret, write {env: NAME} or {file: PATH}."
            raise self._error(node, keys, f"{problem} Put quotes round a value that starts with !.")
        if isinstance(node, yaml.MappingNode):
            mapping = {}
            for key, (key_node, value) in self._pairs(node, keys, 0).items():
                self._lines[*keys, key] = key_node.start_mark.line + 1
                mapping[key] = self._convert(value, (*keys, key))
            return mapping
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*keys, str(n))) for n, item in enumerate(node.value)]
        return self._scalar(node, keys)

    def _scalar(self, node: yaml.Node, keys: Keys) -> str | None:
        if not isinstance(node, yaml.ScalarNode):
            raise self._error(node, keys, "a key must be a plain word.")
        text: str = node.value
        if UNREADABLE in text:
            raise self._error(node, keys, "is not in UTF-8. Save the file with that encoding.")
        if re.search("[\ud800-\udfff\0]", text):
            raise self._error(node, keys, "has an escape that stands for no character.")
        if not node.style and text[1:] and text[0] in _CURLY_QUOTES and text[-1] in _CURLY_QUOTES:
            raise self._error(node, keys, 'is in curly quotes. Type straight ones: "like this".')
        if not node.style and _SECRET_LINE.search(
            self._text, node.start_mark.index, node.end_mark.index
        ):
            problem = "runs on into a line that looks like a secret. Check that line's indentation."
            raise self._error(node, keys, f"{problem} It {_NEEDS_COLON}")
        return text if text or node.style else None

    def _pairs(
        self, node: yaml.Node, keys: Keys, depth: int
    ) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        """A mapping's own entries, over those that it takes from others with `<<`."""
        self._count(node, keys, depth)
        if not isinstance(node, yaml.MappingNode):
            raise self._error(node, keys, "`<<` must name another section.")
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for key_node, value in node.value:
            self._count(key_node, keys, depth)
            key = self._scalar(key_node, keys) or ""
            if not _COLON.match(self._text, key_node.end_mark.index):
                self._without_colon.add((*keys, key))
            if key in own:
                problem = f"is given twice; the first is on line {own[key][0].start_mark.line + 1}."
                raise self._error(key_node, (*keys, key), problem)
            own[key] = (key_node, value)
        if "<<" not in own:
            return own
        _, others = own.pop("<<")
        merged: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for other in reversed(others.value if isinstance(others, yaml.SequenceNode) else [others]):
            merged |= self._pairs(other, keys, depth + 1)
        return merged | own

    def _error(self, node: yaml.Node, keys: Keys, text: str) -> ConfigError:
        return ConfigError(self.path, [self._redacted(node.start_mark.line + 1, keys, text)])


def _without_idle_tabs(text: str) -> str:
    """YAML refuses a tab even where it means nothing: at the end of a line, or before a comment."""
    text = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text)
    return re.sub(r"(?<![ \t])[ \t]+(?=#)", lambda gap: gap[0].replace("\t", " "), text)


def _explain(error: yaml.MarkedYAMLError, text: str) -> Mistake:
    lines = text.split("\n")
    marks = [mark for mark in (error.context_mark, error.problem_mark) if mark]
    last = min(marks[-1].line, len(lines) - 1) if marks else 0
    # The parser often stumbles only on the line after the one at fault.
    for number in sorted({*(mark.line for mark in marks[:1]), max(last - 1, 0), last}):
        for pattern, problem in _LOOK_ALIKES.items():
            if number < len(lines) and re.search(pattern, lines[number]):
                return Mistake(number + 1, (), problem)
    problem = re.sub(r"(alias|handle|character) ['\"].*['\"]", r"\1", error.problem or "")
    problem = re.sub(r", but found ['\"]\w['\"]", "", problem)
    start = f", in what starts on line {marks[0].line + 1}" if marks[0].line != last else ""
    advice = "Check the indentation, and put quotes round a value that has punctuation."
    return Mistake(last + 1, (), f"is not valid YAML ({problem}{start}). {advice}")
