"""Imports a file into a running bridge with the command line."""


def import_people(rig, content, *options):
    """Run `people import` on a file with this text or these bytes."""
    return _import(rig, "people", content, options)


def import_lessons(rig, content, *options):
    """Run `lessons import` on a file with this text or these bytes."""
    return _import(rig, "lessons", content, options)


def _import(rig, kind, content, options):
    file = rig.config.with_name(f"{kind}.csv")
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    return rig.command(kind, "import", file, *options)
