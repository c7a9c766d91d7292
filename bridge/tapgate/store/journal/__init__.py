"""The journal: `tapgate.db`, which holds every event and the wallet ledger."""
