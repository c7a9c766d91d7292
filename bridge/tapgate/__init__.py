"""Tapgate: serial 13.56 MHz card readers on MQTT.

The public interface is the command line, the config file and the MQTT topics. No Python module is
public: any of them may change in any release.
"""

from tapgate.common import old_module_paths

__version__ = "0.1.0"
__all__ = ["__version__"]

old_module_paths.install()
