"""The MQTT interface: connection, topics, and the table of verbs."""
