"""Run as each Python process of the tests starts. It about halves the time to import the runner."""

import atexit
import gc
import sys

# jsonschema loads this for over a second, only to check the format "iri", which no notebook uses.
sys.modules.setdefault("rfc3987_syntax", None)

# Each collection walks through all that was imported, and so does the last one, at the exit.
gc.set_threshold(200_000)
atexit.register(gc.freeze)
