"""Reads the YAML config file into a `Config`, or into errors that each name a line.

`load.load_config` is the entry point. `document` parses the YAML, and leaves every value as the
text that was typed. Each section then has a module that validates it with voluptuous, using the
validators in `values`. `settings` defines the result.

No error may repeat a secret, even after a typing mistake: see `values` and `redaction`.
"""
