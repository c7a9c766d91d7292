"""YAML without its guesses: every scalar stays the text that was typed, and keeps its line.

No error quotes the file, because the line at fault may hold a password.
"""

import re
from pathlib import Path

import yaml

from tapgate._config.errors import ConfigError, Keys, Mistake
from tapgate._errors import TapgateError
from tapgate._text import UNREADABLE, decode

_MOST_BYTES = 2**20
_MOST_VALUES = 100_000
_MOST_LEVELS = 32
_LOOK_ALIKES = {
    r"^ *\t|[:-] *\t": "has a tab. YAML takes only spaces there.",
    r"^[^#]*[\xa0\u2007\u202f\u3000]": "has a no-break or wide space. Type a plain space.",
    r"^[^#:]*\uff1a": "has a full-width colon. Type `: ` instead.",
    r"^\s*[\w-]+(:[^\s:]|\s*=)": "needs a colon and a space between the key and its value.",
}
_CURLY_QUOTES = "\u201c\u201d\u2018\u2019\u201e"


class Document:
    """`value` is made of dicts, lists, strings, and None where nothing was typed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[Keys, int] = {(): 1}
        self._values = 0
        root = self._parse(decode(self._read()))
        self.value = {} if root is None else self._convert(root, ())

    def mistake(self, keys: Keys, text: str) -> Mistake:
        """A mistake at `keys`, or, if they are missing, at the section that should have them."""
        nearest = next(keys[:n] for n in range(len(keys), -1, -1) if keys[:n] in self._lines)
        return Mistake(self._lines[nearest], keys, text)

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
        # YAML refuses a tab even where it means nothing: at the end of a line, or before a comment.
        text = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text)
        text = re.sub(r"(?<![ \t])[ \t]+(?=#)", lambda gap: gap[0].replace("\t", " "), text)
        try:
            root: yaml.Node | None = yaml.compose(text, Loader=yaml.BaseLoader)
        except yaml.MarkedYAMLError as error:
            raise ConfigError(self.path, [_explain(error, text)]) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            problem = "has a control character. Save the file as plain text in UTF-8."
            raise ConfigError(self.path, [Mistake(line, (), problem)]) from None
        except RecursionError:
            raise ConfigError(self.path, [Mistake(1, (), "is nested too deeply.")]) from None
        return root

    def _convert(self, node: yaml.Node, keys: Keys) -> object:
        self._values += 1
        if len(keys) > _MOST_LEVELS or self._values > _MOST_VALUES:
            raise self._error(node, keys[:3], "is nested too deeply, or repeats too much.")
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
        return text if text or node.style else None

    def _pairs(
        self, node: yaml.Node, keys: Keys, depth: int
    ) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        """A mapping's own entries, over those that it takes from others with `<<`."""
        self._values += 1
        is_endless = depth > _MOST_LEVELS or self._values > _MOST_VALUES
        if is_endless or not isinstance(node, yaml.MappingNode):
            raise self._error(node, keys, "`<<` must name another section.")
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for key_node, value in node.value:
            key = self._scalar(key_node, keys) or ""
            if key in own:
                problem = f"is given twice; the first is on line {own[key][0].start_mark.line + 1}."
                raise self._error(key_node, (*keys, key), problem)
            own[key] = (key_node, value)
        if "<<" in own:
            _, others = own.pop("<<")
            for other in others.value if isinstance(others, yaml.SequenceNode) else [others]:
                own = self._pairs(other, keys, depth + 1) | own
        return own

    def _error(self, node: yaml.Node, keys: Keys, text: str) -> ConfigError:
        return ConfigError(self.path, [Mistake(node.start_mark.line + 1, keys, text)])


def _explain(error: yaml.MarkedYAMLError, text: str) -> Mistake:
    lines = text.split("\n")
    marks = [mark for mark in (error.context_mark, error.problem_mark) if mark]
    last = min(marks[-1].line, len(lines) - 1) if marks else 0
    # The parser often stumbles only on the line after the one at fault.
    for number in sorted({*(mark.line for mark in marks[:1]), max(last - 1, 0), last}):
        for pattern, problem in _LOOK_ALIKES.items():
            if number < len(lines) and re.search(pattern, lines[number]):
                return Mistake(number + 1, (), problem)
    problem = re.sub(r"(alias|handle|character) '.*'", r"\1", error.problem or "")
    start = f", in what starts on line {marks[0].line + 1}" if marks[0].line != last else ""
    advice = "Check the indentation, and put quotes round a value that has punctuation."
    return Mistake(last + 1, (), f"is not valid YAML ({problem}{start}). {advice}")
