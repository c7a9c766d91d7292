"""The benchmarks of `scripts/bench`, which measure the bridge beside other programs and at scale.

Unlike those of `tapgate bench`, they need a clone of the repository. They start their bridges with
the same launcher, `tapgate.bench.bench_bridge`. Each yields `Figure`s for `__main__` to print.
"""
