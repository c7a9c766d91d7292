"""The MQTT client of one bridge."""
