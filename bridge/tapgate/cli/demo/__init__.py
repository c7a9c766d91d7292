"""`tapgate demo`: a broker, simulated readers, invented people and the bridge."""
