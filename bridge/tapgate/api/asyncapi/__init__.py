"""The AsyncAPI document of the MQTT interface. The running bridge does not load it."""
