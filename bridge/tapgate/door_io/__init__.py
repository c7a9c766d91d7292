"""What joins a door to the world: its relay, its contact and its buttons."""
