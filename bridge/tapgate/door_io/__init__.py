"""The doors' relays, contacts and buttons, on GPIO pins, serial ports and MQTT topics."""
