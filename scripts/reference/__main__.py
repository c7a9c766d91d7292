"""Rewrites the generated files that are stale, and prints their paths."""

from scripts.reference.files import REPOSITORY, generated_files

for path, text in generated_files().items():
    if not path.exists() or path.read_text() != text:
        path.write_text(text)
        print(path.relative_to(REPOSITORY))
