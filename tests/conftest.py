import gc
import os
import sys
from pathlib import Path

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

# Tests run side by side, so the threads of BLAS would only spin. NumPy reads this as it loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

HIDDEN = str(Path(__file__).with_name("hidden"))
sys.path.insert(0, HIDDEN)
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), HIDDEN]))
collect_ignore = ["hidden"]

LONG = ("tests/runner/", "tests/test_notebooks", "tests/test_project", "tests/test_install")


def pytest_collection_modifyitems(items):
    """Long tests go first, so that the workers end together."""
    items.sort(key=lambda item: not item.nodeid.startswith(LONG))


def pytest_collection_finish():
    gc.freeze()  # or each full collection walks through all that was imported
