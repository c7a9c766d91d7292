"""The measurements of `tapgate bench`."""
