"""The `tapgate` command line.

`main` is the entry point, and `app` lists the commands. Each command, or group of commands, has a
module of its own. Most of them send MQTT requests to the running bridge, through `request`.

- Typer shows a command's docstring as its help, and makes the names of options from the names of
  the function's parameters. Renaming a parameter therefore changes the command line.
- `app` imports every command module, so a command imports heavy code that only it needs inside its
  function.
- `tapgate run` loads only `main`, `config_file` and `serve`. They must not import Typer, which
  would stay in the bridge's memory.
"""
