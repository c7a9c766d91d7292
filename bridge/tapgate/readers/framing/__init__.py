"""The wire formats: bytes in, frozen frames out. No I/O and no clock."""
