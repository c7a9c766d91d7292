"""Lists each generated file with the text that it should have."""

from pathlib import Path

from scripts.reference import asyncapi, tables, typescript

REPOSITORY = Path(__file__).parents[2]
DOCS = REPOSITORY / "docs"


def generated_files() -> dict[Path, str]:
    """Return the texts by path. A page of the manual keeps all but its generated tables."""
    files = {
        REPOSITORY / "bridge/tapgate/api/asyncapi.yaml": asyncapi.as_yaml(),
        REPOSITORY / "frontend/src/generated/bridge-api.ts": typescript.module(),
    }
    for page in DOCS.rglob("*.md"):
        files[page] = tables.with_current_tables(page.read_text())
    return files
