"""`stable_name` chooses a name for a USB adapter that survives replugging."""

import pytest

from tapgate.readers.port_names import stable_name


def test_name_that_survives_replugging_is_preferred(tmp_path):
    (tmp_path / "by-id").mkdir()
    for number in (0, 1):
        (tmp_path / f"ttyUSB{number}").touch()
    (tmp_path / "by-id/usb-CH340").symlink_to("../ttyUSB1")
    names = [stable_name(str(tmp_path / f"ttyUSB{n}"), tmp_path / "by-id") for n in (0, 1)]
    assert names == [str(tmp_path / "ttyUSB0"), str(tmp_path / "by-id/usb-CH340")]


@pytest.mark.parametrize(
    ("ids", "typed", "chosen"),
    [
        ({"usb-A": 0, "usb-B": 1}, "ttyUSB1", "by-id/usb-B"),
        ({"usb-A": 0, "usb-B": 1}, "by-path/socket1", "by-path/socket1"),
        ({"usb-CH340": 1}, "ttyUSB0", "by-path/socket0"),
        ({"usb-CH340": 1}, "ttyUSB1", "by-path/socket1"),
        ({"usb-CH340": 1}, "by-id/usb-CH340", "by-path/socket1"),
    ],
)
def test_adapters_that_share_an_id_are_named_by_their_sockets(tmp_path, ids, typed, chosen):
    (tmp_path / "by-id").mkdir()
    (tmp_path / "by-path").mkdir()
    for number in (0, 1):
        (tmp_path / f"ttyUSB{number}").touch()
        (tmp_path / f"by-path/socket{number}").symlink_to(f"../ttyUSB{number}")
    for name, number in ids.items():
        (tmp_path / "by-id" / name).symlink_to(f"../ttyUSB{number}")
    assert stable_name(str(tmp_path / typed), tmp_path / "by-id") == str(tmp_path / chosen)
