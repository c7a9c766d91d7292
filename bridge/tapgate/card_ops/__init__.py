"""Reads and writes cards, with one module for each kind of card or operation.

Everything here runs on the port's thread, and sends its commands through a `CardSession`, which
finds the card and retries what is safe to repeat. The cards' data formats are in `tapgate.cards`.
"""
