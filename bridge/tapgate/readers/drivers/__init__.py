"""One driver for each model of reader module. A driver runs on the thread that owns its port.

`base` has what every driver must do. `module_abilities` and `card_abilities` have the optional
interfaces, and the other modules implement them for one model each.
"""
