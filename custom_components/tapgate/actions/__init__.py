"""The `tapgate.*` actions, which Home Assistant's code calls services, with a module per subject.

Most actions check their fields, send one request to a bridge, and return its response. Their forms
in the user interface are described in `services.yaml`. An action that is for administrators can
also be called by automations.
"""
