"""What cards are. No I/O, and no imports from the rest of Tapgate."""
