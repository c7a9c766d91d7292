"""A real Home Assistant with the integration in it, for the demo and the end-to-end test."""
