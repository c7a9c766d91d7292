"""The manual and the other generated files agree with the code."""

import re

import pytest

from scripts.reference.files import DOCS, generated_files
from tapgate.api.verbs import VERBS
from tapgate.common.errors import Code
from tapgate.readers.models import MODELS

PAGES = {path: path.read_text() for path in DOCS.rglob("*.md")}
EVERYTHING = "\n".join(PAGES.values())


def test_generated_files_are_current():
    stale = [path for path, text in generated_files().items() if path.read_text() != text]
    assert stale == [], "Run `python -m scripts.reference`."


def test_every_verb_error_code_and_model_is_there():
    assert [name for name in (*VERBS, *Code) if f"\n| `{name}` |" not in EVERYTHING] == []
    assert [model for model in MODELS if DOCS / f"wiring/{model}.md" not in PAGES] == []


@pytest.mark.parametrize("path", [*PAGES, DOCS.parent / "README.md"], ids=lambda p: p.name)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text()):
        target = path.parent / file if file else path
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]
