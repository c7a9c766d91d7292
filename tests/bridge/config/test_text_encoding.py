"""Text files without a byte order mark are decoded in the right encoding."""

import pytest

from tapgate.common.text_encoding import decode


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("padding", [0, 512])
def test_zeros_that_pad_a_file_do_not_change_its_encoding(encoding, padding):
    assert decode("id: home\n".encode(encoding) + bytes(padding)) == "id: home\n"
