"""The manual, against the code."""

import re

import pytest

from scripts import reference
from tapgate.api.verbs import VERBS
from tapgate.common.errors import Code
from tapgate.readers.models import MODELS

PAGES = {path: path.read_text() for path in reference.DOCS.rglob("*.md")}
EVERYTHING = "\n".join(PAGES.values())


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_generated_tables_are_current(path):
    assert reference.renewed(PAGES[path]) == PAGES[path], "Run scripts/reference.py."


def test_every_verb_error_code_and_model_is_there():
    assert [name for name in (*VERBS, *Code) if f"\n| `{name}` |" not in EVERYTHING] == []
    assert [model for model in MODELS if reference.DOCS / f"wiring/{model}.md" not in PAGES] == []


@pytest.mark.parametrize(
    "path", [*PAGES, reference.DOCS.parent / "README.md"], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text()):
        target = path.parent / file if file else path
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]
