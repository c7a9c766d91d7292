"""Reader modules: from bytes on a port to taps. Knows nothing of MQTT or the store."""
