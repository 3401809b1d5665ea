"""Hides a package that takes 1.5 s to import, in every process that imports nbformat.

jsonschema loads it if it can, only to check the format "iri", which no notebook uses.
"""

raise ImportError("hidden by the tests")
