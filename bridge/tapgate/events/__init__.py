"""The events that the bridge records and publishes."""
