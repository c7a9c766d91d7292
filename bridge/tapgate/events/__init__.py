"""The events that the bridge records and publishes.

`catalogue` declares every type of event with its fields, and `event` holds the classes that carry
one. `records`, `json_types` and `enums` have the types that events share with retained states and
with the results of verbs.
"""
