"""Simulated reader modules and cards, served on real pseudo-terminals or TCP ports.

The bridge runs against them unchanged. `rig.simulate` is the entry point, and builds these layers:

- An `Endpoint` is the module's end of a port, which the host (the bridge) opens.
- A `SimulatedLine` is the thread that moves bytes between an endpoint and its modules. Its `Cable`
  adds delays and faults.
- A `Device` is one module. There is a subclass for each model, and one that replays a trace.
- A `Field` is one antenna of a module, and holds at most one of the cards from `cards`.
"""
