"""`tapgate card`: reads and writes cards, by requests to the running bridge.

Most of these commands are generated from the card verbs. `dump` and `restore` are written here.
They copy a MIFARE Classic to and from a file, in the formats that `cards.dump_files` describes.
The last block of each sector, its trailer, holds the sector's keys A and B and its access bits.

Keys never travel over MQTT. Requests and responses name a key of the config instead, and these two
commands translate between the names and the keys in the file.
"""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from tapgate.api.verbs import VERBS
from tapgate.cards import classic, dump_files
from tapgate.cards.classic import KEY_BYTES, KeyType, Trailer
from tapgate.cards.dump_files import CardImage
from tapgate.cards.keys import NamedKey
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import CardUid, ConfigPath, ReaderId, WaitSeconds
from tapgate.cli.output import open_privately, require_new_file
from tapgate.cli.parsing import without_none
from tapgate.cli.request import CARD_TIMEOUT_SECONDS, send
from tapgate.cli.verb_commands import add_verb_command
from tapgate.common.errors import TapgateError
from tapgate.common.text_encoding import decode
from tapgate.config.load import load_config
from tapgate.config.settings import Config

app = typer.Typer(name="card", help="Read and write cards, through the running bridge.")

_VERB_PREFIXES = ("card/", "iso15693/", "felica/", "resident_id/")
# The first two are written below, and the third is `tapgate wallet cancel`.
_NOT_GENERATED = ("card/dump", "card/restore", "card/cancel")
for _verb in VERBS:
    if _verb.startswith(_VERB_PREFIXES) and _verb not in _NOT_GENERATED:
        add_verb_command(app, _verb)

KeyName = Annotated[
    str | None, typer.Option("--key", metavar="NAME", help="By default every key is tried.")
]

_ZERO_KEY = bytes(KEY_BYTES)


@dataclass(frozen=True, slots=True)
class _NamedTrailer:
    """A sector's trailer in a file, and the name of the config's key that has the same keys."""

    key_name: str
    trailer: Trailer


@app.command()
def dump(
    reader: ReaderId,
    file: Annotated[Path, typer.Argument(help="A new .mfd file.")],
    key: KeyName = None,
    size: Annotated[str | None, typer.Option(metavar="mini|1k|4k")] = None,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Save a MIFARE Classic as an .mfd file. Its keys come from the config, not over MQTT."""
    settings = load_config(config)
    require_new_file(file)
    request = without_none(reader=reader, key=key, size=size, uid=uid, wait=wait)
    result = send(settings, "card/dump", request, CARD_TIMEOUT_SECONDS)

    blocks = classic.split_blocks(bytes.fromhex(result["data"]))
    sectors_with_unknown_key = []
    for sector, key_names in enumerate(result["keys"]):
        key_a, key_b = _look_up_keys(settings, key_names)
        if key_a is None or key_b is None:
            sectors_with_unknown_key.append(sector)
        block = _trailer_block(sector)
        access = Trailer.decode(blocks[block]).access
        blocks[block] = Trailer(key_a or _ZERO_KEY, access, key_b or _ZERO_KEY).encode()
    _write_image(file, b"".join(blocks))

    print(f"Saved card {result['uid']} ({result['size']}) as {file}.")
    if sectors_with_unknown_key:
        sectors = _join_numbers(sectors_with_unknown_key)
        print(f"A key is not known, and saved as zeros, in sectors {sectors}.", file=sys.stderr)
    if result["unread"]:
        unread = _join_numbers(result["unread"])
        raise TapgateError(f"No key reads blocks {unread}. They are saved as zeros.")


@app.command()
def restore(
    reader: ReaderId,
    file: Annotated[Path, typer.Argument(help="An .mfd, .mct or .eml file.")],
    key: KeyName = None,
    force: Annotated[
        bool, typer.Option("--force", help="Set the card's keys and access bits too.")
    ] = False,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Write a dump to a MIFARE Classic, except for block 0 and the blocks of wallets."""
    settings = load_config(config)
    image = _read_image(file)
    # Find any fault in the trailers before anything is written to the card.
    trailers = _named_trailers(image, settings.keys) if force else {}

    data = classic.without_keys(0, image.data).hex()
    unread = list(image.unread) or None
    request = without_none(reader=reader, key=key, uid=uid, wait=wait, data=data, unread=unread)
    result = send(settings, "card/restore", request, CARD_TIMEOUT_SECONDS)
    print(f"Restored the data of {file} to card {result['uid']}.")
    if result["skipped"]:
        print(f"Left as they were: blocks {_join_numbers(result['skipped'])}.")
    if unread:
        print(f"Not in the file, and left as they were: blocks {_join_numbers(unread)}.")

    if force:
        card = {"reader": reader, "uid": result["uid"]}
        _write_trailers(settings, card, image.size, trailers)
        print("It has the access bits of the file, and the keys that the file knows.")


def _read_image(file: Path) -> CardImage:
    try:
        with file.open("rb") as source:
            raw = source.read(dump_files.MAX_FILE_BYTES)
    except OSError as error:
        raise TapgateError(f"Cannot read {file}: {error.strerror}.") from error
    text = decode(raw)
    try:
        if dump_files.is_text_dump(text):
            return dump_files.parse_text_dump(text)
        return dump_files.parse_binary_dump(raw)
    except ValueError as error:
        raise TapgateError(f"{file} {error}") from error


def _write_image(file: Path, image: bytes) -> None:
    try:
        with open(file, "xb", opener=open_privately) as output:
            output.write(image)
    except OSError as error:
        raise TapgateError(f"Cannot write {file}: {error.strerror}.") from error


def _look_up_keys(
    settings: Config, key_names: Mapping[str, str | None]
) -> tuple[bytes | None, bytes | None]:
    """Return a sector's keys A and B, from the names that `card/dump` gives. None is unknown."""

    def look_up(key_type: KeyType) -> bytes | None:
        name = key_names[key_type]
        if name and name in settings.keys:
            return settings.keys[name].secret(key_type)
        return None

    return look_up(KeyType.A), look_up(KeyType.B)


def _named_trailers(image: CardImage, keys: Mapping[str, NamedKey]) -> dict[int, _NamedTrailer]:
    """Return the file's trailers by sector. Raises if one is invalid, or its keys have no name."""
    trailers = {}
    for block, contents in enumerate(classic.split_blocks(image.data)):
        if not classic.is_trailer(block) or block in image.unread:
            continue
        sector = classic.sector_of(block)
        trailer = Trailer.decode(contents)
        if not trailer.bits:
            raise TapgateError(f"The access bits of sector {sector} contradict themselves.")
        key_name = _find_key_name(trailer, keys)
        if key_name is None:
            raise TapgateError(
                f"Add the file's keys A and B for sector {sector} to `keys` in the config."
            )
        trailers[sector] = _NamedTrailer(key_name, trailer)
    return trailers


def _find_key_name(trailer: Trailer, keys: Mapping[str, NamedKey]) -> str | None:
    """Return the name of the config's key that has the trailer's keys A and B."""
    with_key_a = [key for key in keys.values() if key.secret(KeyType.A) == trailer.key_a]
    for key in with_key_a:
        if key.secret(KeyType.B) == trailer.key_b:
            return key.name
    # A dump has zeros for a key B that it did not know. If the access bits make key B plain data,
    # the card may keep the one that it has, so a key without a B will do.
    if trailer.key_b == _ZERO_KEY and trailer.bits and trailer.bits.shows_key_b:
        for key in with_key_a:
            if key.secret(KeyType.B) is None:
                return key.name
    return None


def _write_trailers(
    settings: Config,
    card: Mapping[str, object],
    size: str,
    trailers: Mapping[int, _NamedTrailer],
) -> None:
    """Write each trailer that differs from the card's. `card` has the reader and the UID."""
    current_dump = send(settings, "card/dump", {**card, "size": size}, CARD_TIMEOUT_SECONDS)
    current_blocks = classic.split_blocks(bytes.fromhex(current_dump["data"]))
    for sector, named in trailers.items():
        wanted = named.trailer
        current = Trailer.decode(current_blocks[_trailer_block(sector)])
        key_names = current_dump["keys"][sector]
        has_wanted_keys = _look_up_keys(settings, key_names) == (wanted.key_a, wanted.key_b)
        if has_wanted_keys and current.access == wanted.access:
            continue
        # Authenticate with the key that the card's present access bits allow to change keys.
        needs_key_b = current.bits and current.bits.may_write_keys(KeyType.B)
        key_type = KeyType.B if needs_key_b else KeyType.A
        request = without_none(
            **card,
            sector=sector,
            key=key_names[key_type],
            key_type=key_type,
            new_key=named.key_name,
            force=True,
            access=wanted.access.hex(),
        )
        send(settings, "card/set_keys", request)


def _trailer_block(sector: int) -> int:
    return classic.blocks_of(sector)[-1]


def _join_numbers(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers))
