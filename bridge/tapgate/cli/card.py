"""`card`."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from tapgate.api.verbs import VERBS
from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, BLOCK_COUNTS, KEY_BYTES, KeyType, Trailer
from tapgate.cards.keys import NamedKey
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import CardUid, ConfigPath, ReaderId, WaitSeconds, given
from tapgate.cli.request import send
from tapgate.cli.verb_commands import SLOW_SECONDS, add_verb
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config

app = typer.Typer(name="card", help="Read and write cards, through the running bridge.")

_OWN = ("card/dump", "card/restore", "card/cancel")
for _verb in VERBS:
    if _verb.startswith(("card/", "iso15693/", "felica/", "resident_id/")) and _verb not in _OWN:
        add_verb(app, _verb, _verb.removeprefix("card/").replace("/", "-").replace("_", "-"))

OnlyKey = Annotated[
    str | None, typer.Option("--key", metavar="NAME", help="By default every key is tried.")
]


@app.command()
def dump(
    reader: ReaderId,
    file: Annotated[Path, typer.Argument(help="A new .mfd file.")],
    key: OnlyKey = None,
    size: Annotated[str | None, typer.Option(metavar="mini|1k|4k")] = None,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Save a MIFARE Classic as an .mfd file. Its keys come from the config, not over MQTT."""
    settings = load_config(config)
    if file.exists():
        raise TapgateError(f"{file} exists. Choose another name.")
    request = given(reader=reader, key=key, size=size, uid=uid, wait=wait)
    found = send(settings, "card/dump", request, SLOW_SECONDS)
    blocks, unknown = classic.split_blocks(bytes.fromhex(found["data"])), []
    for sector, names in enumerate(found["keys"]):
        block = classic.blocks_of(sector)[-1]
        a, b = (_secret(settings, names[kind], kind) for kind in KeyType)
        unknown += [sector] if None in (a, b) else []
        access = Trailer.decode(blocks[block]).access
        blocks[block] = Trailer(a or bytes(KEY_BYTES), access, b or bytes(KEY_BYTES)).encode()
    try:
        with open(file, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as output:
            output.write(b"".join(blocks))
    except OSError as error:
        raise TapgateError(f"Cannot write {file}: {error.strerror}.") from error
    print(f"Saved card {found['uid']} ({found['size']}) as {file}.")
    if unknown:
        print(
            f"A key is not known, and saved as zeros, in sectors {_listed(unknown)}.",
            file=sys.stderr,
        )
    if found["unread"]:
        raise TapgateError(
            f"No key reads blocks {_listed(found['unread'])}. They are saved as zeros."
        )


@app.command()
def restore(
    reader: ReaderId,
    file: Annotated[Path, typer.Argument(help="An .mfd file.")],
    key: OnlyKey = None,
    force: Annotated[
        bool, typer.Option("--force", help="Set its keys and access bits too.")
    ] = False,
    uid: CardUid = None,
    wait: WaitSeconds = 0,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Write an .mfd file to a MIFARE Classic, other than block 0 and the blocks of wallets."""
    settings, image = load_config(config), _read_image(file)
    trailers = _named_trailers(image, settings.keys) if force else {}
    request = given(reader=reader, key=key, uid=uid, wait=wait)
    data = classic.without_keys(0, image).hex()
    done = send(settings, "card/restore", request | {"data": data}, SLOW_SECONDS)
    print(f"Restored the data of {file} to card {done['uid']}.")
    if done["skipped"]:
        print(f"Left as they were: blocks {_listed(done['skipped'])}.")
    if force:
        size = next(
            name for name, count in BLOCK_COUNTS.items() if count * BLOCK_BYTES == len(image)
        )
        _set_trailers(settings, given(reader=reader, uid=done["uid"]), size, trailers)
        print("It has the access bits of the file, and the keys that the file knows.")


def _secret(settings: Config, name: str | None, kind: KeyType) -> bytes | None:
    return settings.keys[name].secret(kind) if name and name in settings.keys else None


def _read_image(file: Path) -> bytes:
    try:
        with file.open("rb") as source:
            image = source.read(2 * 4096)
    except OSError as error:
        raise TapgateError(f"Cannot read {file}: {error.strerror}.") from error
    if len(image) not in (count * BLOCK_BYTES for count in BLOCK_COUNTS.values()):
        raise TapgateError(f"{file} is not an .mfd file, which has 320, 1024 or 4096 bytes.")
    return image


def _named_trailers(image: bytes, keys: Mapping[str, NamedKey]) -> dict[int, tuple[str, Trailer]]:
    """Keys do not go over MQTT, so each sector's must have a name in the config."""
    named = {}
    for block, contents in enumerate(classic.split_blocks(image)):
        if not classic.is_trailer(block):
            continue
        trailer, sector = Trailer.decode(contents), classic.sector_of(block)
        if not trailer.bits:
            raise TapgateError(f"The access bits of sector {sector} contradict themselves.")
        fitting = [key for key in keys.values() if key.secret(KeyType.A) == trailer.key_a]
        # A dump has zeros for a key B that it did not know. If that is plain data, it may stay.
        may_stay = trailer.bits.shows_key_b and not any(trailer.key_b)
        allowed = (trailer.key_b, None) if may_stay else (trailer.key_b,)
        names = [key.name for b in allowed for key in fitting if key.secret(KeyType.B) == b]
        if not names:
            raise TapgateError(
                f"Add the file's keys A and B for sector {sector} to `keys` in the config."
            )
        named[sector] = names[0], trailer
    return named


def _set_trailers(
    settings: Config,
    card: dict[str, object],
    size: str,
    trailers: Mapping[int, tuple[str, Trailer]],
) -> None:
    present = send(settings, "card/dump", card | {"size": size}, SLOW_SECONDS)
    blocks = classic.split_blocks(bytes.fromhex(present["data"]))
    for sector, (name, wanted) in trailers.items():
        names, old = present["keys"][sector], Trailer.decode(blocks[classic.blocks_of(sector)[-1]])
        secrets = [_secret(settings, names[kind], kind) for kind in KeyType]
        if secrets != [wanted.key_a, wanted.key_b] or old.access != wanted.access:
            kind = KeyType.B if old.bits and old.bits.may_write_keys(KeyType.B) else KeyType.A
            request = given(sector=sector, key=names[kind], key_type=kind, new_key=name, force=True)
            send(settings, "card/set_keys", card | request | {"access": wanted.access.hex()})


def _listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers))
