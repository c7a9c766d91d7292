"""Tapgate: serial 13.56 MHz card readers on MQTT.

The public interface is the command line, the config file and the MQTT topics. Every module whose
name starts with an underscore is private and may change in any release.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]
