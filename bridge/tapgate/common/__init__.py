"""Small modules that any other package may use."""
