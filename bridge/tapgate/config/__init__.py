"""The config file: from bytes to settings, or to errors that name a line."""
