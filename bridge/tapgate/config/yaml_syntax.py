"""Parses a config's text into PyYAML's tree of nodes, and explains syntax errors in plain words.

No error quotes the file, because the line at fault may hold a password.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from tapgate.config.errors import ConfigError, ConfigProblem

MAX_VALUES = 100_000
MAX_DEPTH = 32
NEEDS_COLON = "needs a colon and a space between the key and its value."

# Mistakes that are hard to see in an editor: a pattern for the line, and what to say about it.
_COMMON_MISTAKES = {
    r"^ *```": "is a Markdown fence, which is no part of the config. Remove it.",
    r"^ *\t|[:-] *\t": "has a tab. YAML takes only spaces there.",
    r"^[^#]*[\xa0\u2007\u202f\u3000]": "has a no-break or wide space. Type a plain space.",
    r"^[^#:]*\uff1a": "has a full-width colon. Type `: ` instead.",
    r"^\s*[\w-]+(:[^\s:]|\s*=)": NEEDS_COLON,
}
# The lookbehinds keep the time linear on a long run of blanks.
_BLANKS_AT_LINE_END = re.compile(r"(?m)(?<![ \t])[ \t]+$")
_BLANKS_BEFORE_COMMENT = re.compile(r"(?<![ \t])[ \t]+(?=#)")


def remove_harmless_tabs(text: str) -> str:
    """Strip blanks from the ends of lines, and turn tabs before a `#` into spaces.

    PyYAML would refuse a tab in those places.
    """
    text = _BLANKS_AT_LINE_END.sub("", text)
    return _BLANKS_BEFORE_COMMENT.sub(lambda blanks: blanks[0].replace("\t", " "), text)


def parse_nodes(text: str, path: Path) -> yaml.Node | None:
    """Return the root node, or None for an empty file. Raises ConfigError, which names `path`."""
    try:
        return _LimitedLoader(text, path).root_node()
    except yaml.MarkedYAMLError as error:
        raise ConfigError(path, [_explain_syntax_error(error, text)]) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        problem = "has a control character. Save the file as plain text in UTF-8."
        raise ConfigError(path, [ConfigProblem(line, (), problem)]) from None


class _LimitedLoader(yaml.BaseLoader):
    """A loader that stops at too many or too deep nodes, before it has built the whole tree."""

    def __init__(self, text: str, path: Path) -> None:
        super().__init__(text)
        self._path = path
        self._depth = 0
        self._node_count = 0

    def compose_node(self, parent: Any, index: Any) -> yaml.Node:
        self._depth += 1
        self._node_count += 1
        if self._depth > MAX_DEPTH + 1:  # The root is not a level of nesting.
            raise self._error(f"is nested too deeply: over {MAX_DEPTH} levels.")
        if self._node_count > MAX_VALUES:
            raise self._error(f"the config has more than {MAX_VALUES:,} values.")
        node = super().compose_node(parent, index)
        self._depth -= 1
        return node

    def root_node(self) -> yaml.Node | None:
        try:
            return self.get_single_node()
        except (ValueError, OverflowError):  # As from the escape "\UFFFFFFFF".
            raise self._error("has an escape or a number that is out of range.") from None

    def _error(self, text: str) -> ConfigError:
        return ConfigError(self._path, [ConfigProblem(self.line + 1, (), text)])


def _explain_syntax_error(error: yaml.MarkedYAMLError, text: str) -> ConfigProblem:
    """Name a common mistake near the error if there is one, or else pass on PyYAML's words."""
    lines = text.split("\n")
    # PyYAML marks where the broken construct starts, and where it gave up. It counts lines from 0.
    marked = [mark.line for mark in (error.context_mark, error.problem_mark) if mark]
    first = marked[0]
    last = min(marked[-1], len(lines) - 1)
    # The parser often gives up only on the line after the one at fault.
    before_last = max(last - 1, 0)
    for index in sorted({first, before_last, last}):
        for pattern, problem in _COMMON_MISTAKES.items():
            if index < len(lines) and re.search(pattern, lines[index]):
                return ConfigProblem(index + 1, (), problem)

    cause = _without_quoted_text(error.problem or "")
    if first != last:
        cause += f", in what starts on line {first + 1}"
    advice = "Check the indentation, and put quotes round a value that has punctuation."
    return ConfigProblem(last + 1, (), f"is not valid YAML ({cause}). {advice}")


def _without_quoted_text(message: str) -> str:
    """Remove the text that a message of PyYAML quotes. A single punctuation mark may stay."""
    message = re.sub(r"(alias|handle|character) ['\"].*['\"]", r"\1", message)
    return re.sub(r", but found ['\"]\w['\"]", "", message)
