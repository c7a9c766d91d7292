"""The words by which an import recognises the titles of columns, and some of their values.

The words are data, in the TOML files of this package. Each file has up to three parts:

- `words` maps a meaning, such as `card`, to the words that have it. They are given as one string
  for each language: English, Chinese, German, Spanish and French. `filler` words are skipped.
- `fields` lists the titles of each field, as sets of meanings. `"card number?"` matches a title
  that has a word for a card, may have one for a number, and has no other word. The order and the
  case of a title's words do not matter. `titles` are certain. `weaker` ones count only if the
  column's values fit the field, and an earlier one beats a later one.
- `values` lists the words that a cell may hold, with `_` for a space.
"""

import functools
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from importlib import resources
from typing import Any, NamedTuple

from tapgate.access.people import folded

UNKNOWN = "unknown"
"""The meaning of a word that is not in the vocabulary."""

_FILLER = "filler"
_ORDINAL = "ordinal"
# Only this much of a title is looked at, so that a huge cell cannot make the search slow.
_MAX_TITLE_LENGTH = 100
# These end a plural, or join the parts of a German compound like Kartennummer.
_JOINING_LETTERS = ("s", "n")
# Inside a longer word, a shorter filler or hint than this is probably there by chance.
_MIN_BYTES_INSIDE_WORD = {"filler": 3, "hint": 5}

_NUMBER_SIGN = re.compile(r"[#№]|\b[Nn]\.?[°º]")
_CAMEL_CASE_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_SPACE_IN_CHINESE = re.compile(r"(?<=[\u4e00-\u9fff])\s+(?=[\u4e00-\u9fff])")
_BRACKETED_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_UMLAUTS_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Match(NamedTuple):
    """A field that a title may name. `rank` is 0 if that is certain, and higher if less so."""

    rank: int
    field: str


class _TitleRule(NamedTuple):
    match: Match
    required: frozenset[str]
    allowed: frozenset[str]


class Vocabulary:
    """The words for one kind of table. `load_vocabulary` makes one."""

    def __init__(self, *files: Mapping[str, Any]) -> None:
        self._meaning_by_word: dict[str, str] = {}
        self._values: dict[str, frozenset[str]] = {}
        self._rules: list[_TitleRule] = []
        for file in files:
            for meaning, languages in file["words"].items():
                for word in " ".join(languages).split():
                    self._add_word(word, meaning)
            for name, languages in file["values"].items():
                words = " ".join(languages).split()
                self._values[name] = frozenset(folded(word.replace("_", " ")) for word in words)
            for field, titles in file.get("fields", {}).items():
                self._rules += _parse_rules(field, titles)
        self._rules.sort(key=lambda rule: rule.match.rank)
        self._longest_word = max(map(len, self._meaning_by_word))

    def values(self, *names: str) -> frozenset[str]:
        """Return the words of those lists of values, in the form that `folded` gives."""
        return frozenset().union(*(self._values[name] for name in names))

    def matches(self, title: str, *, with_remarks: bool = True) -> list[Match]:
        """Return the fields that a title may name, with the most certain first.

        Without `with_remarks`, anything in brackets is left out, as in `Expires (UK format)`.
        """
        meanings = set()
        for word in _split_title(title, with_remarks=with_remarks):
            meanings.update(self._meanings_of(word) or [UNKNOWN])
        meanings.discard(_FILLER)
        return [rule.match for rule in self._rules if rule.required <= meanings <= rule.allowed]

    def hints(self, title: str) -> set[str]:
        """Return the meanings in a title, even of known words that are part of an unknown one."""
        hints = set()
        for word in _split_title(title, with_remarks=True):
            hints.update(self._meanings_of(word) or [UNKNOWN, *self._meanings_inside(word)])
        return hints - {_FILLER}

    def _add_word(self, word: str, meaning: str) -> None:
        for spelling in (word, word.translate(_UMLAUTS_SPELLED_OUT)):
            self._meaning_by_word[_without_accents(spelling)] = meaning

    def _meanings_of(self, word: str) -> list[str]:
        """Return the meaning of a word, or those of the fewest known words that it is made of.

        That takes apart `cardnumber`, `Austrittsdatum` and 学生姓名. Returns none if it fails.
        """
        if word in self._meaning_by_word:
            return [self._meaning_by_word[word]]
        # The best way found so far to take apart the word up to each position.
        best: dict[int, list[str]] = {0: []}
        for start in range(len(word)):
            if start not in best:
                continue
            for end, meaning in self._parts_at(word, start):
                if end not in best or len(best[start]) + 1 < len(best[end]):
                    best[end] = [*best[start], meaning]
        return best.get(len(word), [])

    def _parts_at(self, word: str, start: int) -> Iterator[tuple[int, str]]:
        """Yield the end and the meaning of each known part of a word that begins at `start`."""
        for end in range(start + 1, min(len(word), start + self._longest_word) + 1):
            part = word[start:end]
            meaning = _ORDINAL if part.isdecimal() else self._meaning_by_word.get(part)
            if meaning == _FILLER and len(part.encode()) < _MIN_BYTES_INSIDE_WORD["filler"]:
                if start > 0 and part in _JOINING_LETTERS:
                    yield end, meaning
            elif meaning:
                yield end, meaning

    def _meanings_inside(self, word: str) -> Iterator[str]:
        for known, meaning in self._meaning_by_word.items():
            if known in word and len(known.encode()) >= _MIN_BYTES_INSIDE_WORD["hint"]:
                yield meaning


@functools.cache
def load_vocabulary(kind: str) -> Vocabulary:
    """Return the vocabulary of `people` or of `lessons`."""
    folder = resources.files(__name__)
    texts = [(folder / f"{name}.toml").read_text("utf-8") for name in ("common", kind)]
    return Vocabulary(*map(tomllib.loads, texts))


def _parse_rules(field: str, titles: Mapping[str, list[str]]) -> Iterator[_TitleRule]:
    certain = [(0, title) for title in titles.get("titles", ())]
    weaker = enumerate(titles.get("weaker", ()), start=1)
    for rank, title in (*certain, *weaker):
        required = frozenset(word for word in title.split() if not word.endswith("?"))
        allowed = frozenset(word.removesuffix("?") for word in title.split())
        yield _TitleRule(Match(rank, field), required, allowed)


def _split_title(title: str, *, with_remarks: bool) -> list[str]:
    """Return a title's words, in lower case and without accents."""
    text = _NUMBER_SIGN.sub(" no ", title[:_MAX_TITLE_LENGTH])
    text = unicodedata.normalize("NFKC", text)
    if not with_remarks:
        text = _BRACKETED_REMARK.sub(" ", text)
    text = _CAMEL_CASE_BOUNDARY.sub(" ", _SPACE_IN_CHINESE.sub("", text))
    return re.findall(r"[^\W_]+", _without_accents(text))


def _without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(character for character in decomposed if not unicodedata.combining(character))
