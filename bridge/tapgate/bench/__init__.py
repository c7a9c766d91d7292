"""The benchmarks of `tapgate bench`, and the parts that the repository's `benchmarks` share.

Each benchmark is a module with a `measure` function, which returns the rows of a table. It starts
its own Mosquitto, bridges and simulated readers in a temporary folder, and stops them again.
"""
