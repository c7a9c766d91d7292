"""The files that Home Assistant and HACS read beside the code."""

import json
import re

import yaml

from tapgate import __version__
from tests.support.processes import REPOSITORY

FOLDER = REPOSITORY / "custom_components/tapgate"


def flatten(tree, prefix=""):
    """Return the leaves of nested dicts by their dotted paths."""
    if not isinstance(tree, dict):
        return {prefix: tree}
    leaves = {}
    for name, subtree in tree.items():
        leaves.update(flatten(subtree, f"{prefix}.{name}".lstrip(".")))
    return leaves


def load(name):
    return yaml.safe_load((FOLDER / name).read_text())


def texts(language):
    return flatten(load(f"translations/{language}.json"))


def test_chinese_has_every_text_with_the_same_placeholders():
    def placeholders(language):
        return {key: set(re.findall(r"{\w+}", text)) for key, text in texts(language).items()}

    assert placeholders("zh-Hans") == placeholders("en")


def test_every_action_and_trigger_has_an_icon_and_texts_for_its_fields():
    icons, english = flatten(load("icons.json")), texts("en")
    for kind in ("service", "trigger"):
        for name, described in load(f"{kind}s.yaml").items():
            assert icons[f"{kind}s.{name}.{kind}"].startswith("mdi:")
            for part in ("", *(f".fields.{field}" for field in described.get("fields", ()))):
                assert english[f"{kind}s.{name}{part}.name"]
                assert english[f"{kind}s.{name}{part}.description"]


def test_the_manifest_is_in_the_order_that_hassfest_wants_and_has_the_bridges_version():
    manifest = json.loads((FOLDER / "manifest.json").read_text())
    assert list(manifest) == ["domain", "name", *sorted(manifest.keys() - {"domain", "name"})]
    assert manifest["version"] == __version__


def test_the_integration_never_imports_the_bridge():
    sources = {str(path.relative_to(FOLDER)): path.read_text() for path in FOLDER.rglob("*.py")}
    assert "__init__.py" in sources
    assert [n for n, text in sources.items() if re.search(r"(from|import) tapgate", text)] == []
