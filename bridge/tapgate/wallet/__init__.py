"""Stored value on MIFARE Classic cards, and the ledger that accounts for it."""
