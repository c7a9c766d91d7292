"""Card identifiers, card types, and the formats of the data on cards.

Nothing here does I/O or imports from the rest of Tapgate.
"""
