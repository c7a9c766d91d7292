"""The requests that the bridge takes over MQTT: signature checks, dispatch, and the verbs."""
