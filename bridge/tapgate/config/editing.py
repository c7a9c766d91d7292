"""Adds and removes entries in a config file, and leaves all its other text as it was typed.

The new text is parsed again before it is written. If it does not say exactly what was meant, as may
happen with YAML's anchors, nothing is written, and the error says what to change by hand.
"""

import copy
import json
import os
import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from tapgate.common.errors import TapgateError
from tapgate.store import files

_PLAIN_SCALAR = re.compile(r"[A-Za-z_][\w.-]*")
_DOCUMENT_END = re.compile(r"(?m)^\.\.\.")
_INDENT = "  "


class ConfigEdit:
    """A change to a config file that has been worked out, and is written by `save`."""

    def __init__(self, path: Path, keys: Sequence[str], value: Mapping[str, Any] | None) -> None:
        """Set the entry under these keys, or with None, remove it. Raises TapgateError."""
        self._path = path.resolve()
        try:
            with self._path.open(encoding="utf-8", newline="") as file:
                old_text = file.read()
            self._text = _edited(old_text, keys, value)
            expected = _with_value(_parse(old_text), keys, value)
            problem = None if _parse(self._text) == expected else "its layout is unusual"
        except OSError as error:
            problem = error.strerror
        except (ValueError, LookupError, yaml.YAMLError):
            problem = "its layout or its encoding is unusual"
        if not problem and not (
            os.access(self._path, os.W_OK) and os.access(self._path.parent, os.W_OK)
        ):
            problem = "this user may not write to it or to its folder"
        if problem:
            where = ".".join(keys)
            change = f"set `{where}` to {_flow(value)}" if value else f"remove `{where}`"
            raise TapgateError(f"Cannot change {path}: {problem}. By hand, {change}.")

    def save(self) -> None:
        try:
            replace_file(self._path, self._text)
        except OSError as error:
            raise TapgateError(f"Cannot write {self._path}: {error.strerror}.") from error


def replace_file(path: Path, text: str, owner_like: Path | None = None) -> None:
    """Write a file whole or not at all. A new one is private, and owned as `owner_like` is."""
    draft = path.with_name(f".{path.name}.new")
    try:
        draft.touch(0o600)
        draft.write_text(text, encoding="utf-8", newline="")
        if path.exists():
            shutil.copymode(path, draft)
        files.copy_owner(draft, path if path.exists() else owner_like or path.parent)
        files.sync(draft)
        draft.rename(path)
    finally:
        draft.unlink(missing_ok=True)


def _parse(text: str) -> Any:
    return yaml.load(text, yaml.BaseLoader)  # It makes only strings, lists and dicts.


def _with_value(document: Any, keys: Sequence[str], value: Mapping[str, Any] | None) -> Any:
    document = section = copy.deepcopy(document)
    for key in keys[:-1]:
        section[key] = section.get(key) or {}
        section = section[key]
    section.pop(keys[-1], None)
    if value is not None:
        section[keys[-1]] = value
    return document


def _edited(text: str, keys: Sequence[str], value: Mapping[str, Any] | None) -> str:
    """Follow the keys for as long as they lead to sections with entries, and edit the last one."""
    section: Any = yaml.compose(text, yaml.BaseLoader)
    key, *deeper = keys
    while deeper and (entry := _entry(section, key)) and _can_edit_inside(entry[1], deeper, value):
        section = entry[1]
        key, *deeper = deeper
    if deeper:
        value = {} if value is None else _with_value({}, deeper, value)
    edit = _edit_flow if section.flow_style else _edit_block
    return edit(text, section, key, value)


def _can_edit_inside(node: yaml.Node, keys: Sequence[str], value: object) -> bool:
    """A section that is empty, or would be left so, is replaced as a whole."""
    if not isinstance(node, yaml.MappingNode) or not node.value:
        return False
    return value is not None or len(keys) > 1 or len(node.value) > 1


def _entry(section: yaml.Node, key: str) -> tuple[yaml.Node, yaml.Node] | None:
    return next((pair for pair in section.value if pair[0].value == key), None)


def _end_of(node: yaml.Node) -> int:
    """Return where a node's text ends. PyYAML's own mark of a block includes what follows it."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        last = node.value[-1]
        return _end_of(last[1] if isinstance(node, yaml.MappingNode) else last)
    return int(node.end_mark.index)


def _edit_flow(text: str, section: yaml.Node, key: str, value: Mapping[str, Any] | None) -> str:
    """Edit a section in braces. What is added is JSON, so a config in JSON stays valid as that."""
    entries = [
        text[key_node.start_mark.index : _end_of(value_node)]
        for key_node, value_node in section.value
        if key_node.value != key
    ]
    if value is not None:
        entries.append(f"{json.dumps(key)}: {json.dumps(value)}")
    before, after = text[: section.start_mark.index], text[section.end_mark.index :]
    return f"{before}{{{', '.join(entries)}}}{after}"


def _edit_block(text: str, section: yaml.Node, key: str, value: Mapping[str, Any] | None) -> str:
    """Replace the lines of an entry, or add lines after those of the section's last entry."""
    newline = "\r\n" if "\r\n" in text else "\n"
    if not text.endswith("\n"):
        text += newline
    entry = _entry(section, key)
    end = text.index("\n", _end_of(entry[1] if entry else section)) + 1
    start = text.rfind("\n", 0, entry[0].start_mark.index) + 1 if entry else end
    indent = " " * section.value[0][0].start_mark.column
    if not entry and not indent and not _DOCUMENT_END.search(text, end):
        start = end = len(text)  # The comments at the end belong to the last section.
    lines = [] if value is None else _block_lines(key, value)
    return text[:start] + "".join(f"{indent}{line}{newline}" for line in lines) + text[end:]


def _block_lines(key: str, value: Any) -> list[str]:
    """Write each section over several lines, except one like `{file: PATH}`."""
    if not isinstance(value, Mapping) or value.keys() <= {"file", "env"}:
        return [f"{_flow(key)}: {_flow(value)}"]
    lines = [line for name, item in value.items() for line in _block_lines(name, item)]
    return [f"{key}:", *(_INDENT + line for line in lines)]


def _flow(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    return str(value) if _PLAIN_SCALAR.fullmatch(value) else json.dumps(value, ensure_ascii=False)
