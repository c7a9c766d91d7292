"""Who may pass which door, and the doors themselves. It knows no serial port and no broker."""
