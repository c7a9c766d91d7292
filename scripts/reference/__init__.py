"""Generates the AsyncAPI document, the manual's tables and the panel's TypeScript types.

All three follow from the declarations of verbs, events and retained states in the bridge. Run
`python -m scripts.reference` at the top of the repository after changing one of those. A test fails
while a generated file is stale.
"""
