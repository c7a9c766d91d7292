"""The manual and the other generated files agree with the code."""

import re

import pytest

from scripts.reference.files import DOCS, generated_files
from tapgate.api.verbs import VERBS
from tapgate.common.errors import Code
from tapgate.readers.models import MODELS

PAGES = {path: path.read_text() for path in DOCS.rglob("*.md")}
EVERYTHING = "\n".join(PAGES.values())
ALL_FILES = [*PAGES, DOCS.parent / "README.md", DOCS.parent / "CONTRIBUTING.md"]


def test_generated_files_are_current():
    stale = [path for path, text in generated_files().items() if path.read_text() != text]
    assert stale == [], "Run `python -m scripts.reference`."


def test_every_verb_error_code_and_model_is_there():
    assert [name for name in (*VERBS, *Code) if f"\n| `{name}` |" not in EVERYTHING] == []
    assert [model for model in MODELS if DOCS / f"wiring/{model}.md" not in PAGES] == []


@pytest.mark.parametrize("path", ALL_FILES, ids=lambda p: p.name)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text()):
        target = path.parent / file if file else path
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]


@pytest.mark.parametrize("path", ALL_FILES, ids=lambda p: p.name)
def test_code_fences_stand_on_lines_of_their_own(path):
    # Text after a closing fence would turn the rest of the page into code.
    fences = [line.strip() for line in path.read_text().splitlines() if "```" in line]
    assert [line for line in fences if not re.fullmatch(r"```\w*", line)] == []


def test_every_page_can_be_reached_from_the_readme():
    readme = (DOCS.parent / "README.md").read_text()
    assert [path for path in PAGES if f"(docs/{path.relative_to(DOCS)}" not in readme] == []


def test_functions_that_the_architecture_traces_exist():
    source = "\n".join(path.read_text() for path in (DOCS.parent / "bridge").rglob("*.py"))
    named = re.findall(r"`([A-Z]\w+)\.(\w+)`", PAGES[DOCS / "architecture.md"])
    assert named
    for class_name, method in named:
        bodies = re.findall(rf"(?ms)^class {class_name}\b.*?(?=^[^\s)]|\Z)", source)
        assert any(f"def {method}(" in body for body in bodies), f"{class_name}.{method}"
