"""The client side of a bridge's MQTT protocol: parsing, signing, requests and event order.

`bridge.BridgeClient` is the entry point for the rest of the integration. Everything here runs in
Home Assistant's event loop, and uses Home Assistant's own connection to the broker.
"""
