"""The module paths of earlier releases that programs outside the package still name."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tapgate import __version__

SAMPLE = Path(__file__).parents[1] / "store/samples/2-2"

# The imports that CONTRIBUTING.md showed for a new reader, and the entry point of the script.
RELEASED_NAMES = {
    "tapgate.cards._card": ["Card"],
    "tapgate.cards._uid": ["Uid"],
    "tapgate.readers._drivers.base": ["Driver"],
    "tapgate.readers._framing.decoder": ["Decoder", "NoFrame"],
    "tapgate.readers._link": ["Conversation", "Link"],
    "tapgate.readers._reader": ["Reader"],
    "tapgate.sim._cards.base": ["SimulatedCard"],
    "tapgate.sim._device": ["Device"],
    "tapgate.cli._main": ["main"],
}


@pytest.mark.parametrize(("old_path", "names"), RELEASED_NAMES.items())
def test_an_old_path_imports_the_same_objects_as_the_new_one(old_path, names):
    old = importlib.import_module(old_path)
    new = importlib.import_module(old_path.replace("._", "."))
    for name in names:
        assert getattr(old, name) is getattr(new, name)


def test_the_script_of_an_older_installation_still_runs():
    script = "from tapgate.cli._main import main; main()"
    printed = subprocess.check_output([sys.executable, "-c", script, "--version"], text=True)
    assert __version__ in printed


def test_an_older_bridge_can_still_start_its_daily_backup(tmp_path):
    data_dir = shutil.copytree(SAMPLE, tmp_path / "data")
    arguments = [data_dir, tmp_path / "backups", "home", "2026-03-01", "7"]
    subprocess.run([sys.executable, "-m", "tapgate.store._daily", *arguments], check=True)
    assert (tmp_path / "backups/home-2026-03-01.zip").exists()
