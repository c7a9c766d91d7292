"""The measurements of `scripts/bench`: beside other programs, and at scale."""
