"""`tapgate demo`: a broker, simulated readers, invented people and the bridge, in one process.

`command` starts the broker, and `runner` does the rest. `scenario` has the invented data,
`classroom` plays the class, and `keyboard` supplies the key presses.
"""
