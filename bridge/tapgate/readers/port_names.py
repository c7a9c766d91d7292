"""Finds a name for a USB serial adapter that stays the same when it is plugged in again.

Linux numbers adapters (`/dev/ttyUSB0`) in the order in which it finds them. It also makes links in
`/dev/serial/by-id`, named after the adapter, and in `/dev/serial/by-path`, named after its socket.
"""

from pathlib import Path

from tapgate.readers.ports import is_remote

BY_ID = Path("/dev/serial/by-id")


def stable_name(name: str, by_id: Path = BY_ID) -> str:
    """Return the port's name that survives replugging, or its own path or URL if it has none.

    The link in `by-id` is preferred. The link in `by-path` is used if the user gave it, or if two
    adapters may have the same id.
    """
    if is_remote(name):
        return name
    path = Path(name).absolute()
    by_path = by_id.with_name("by-path")
    if path.parent == by_path:
        return str(path)
    id_links = _links_by_device(by_id)
    socket_links = _links_by_device(by_path)
    # Adapters without a serial number, such as the CH340, all ask for the same link in `by-id`.
    # Only one of them gets it, and which one can change.
    is_id_shared = bool(socket_links.keys() - id_links.keys())
    links = id_links | socket_links if is_id_shared else id_links
    return str(links.get(path.resolve(), path))


def _links_by_device(folder: Path) -> dict[Path, Path]:
    """Map each device to the alphabetically first of its links in `folder`."""
    links: dict[Path, Path] = {}
    for link in sorted(folder.glob("*")):
        links.setdefault(link.resolve(), link)
    return links
