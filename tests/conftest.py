import compileall
import os
import runpy
from pathlib import Path

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

# Tests run side by side, so the threads of BLAS would only spin. NumPy reads this as it loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Where Python is told to write no bytecode, each process would compile the package anew.
compileall.compile_dir(Path(__file__).parents[1] / "mechlib", quiet=2)

STARTUP = Path(__file__).with_name("startup")
runpy.run_path(str(STARTUP / "sitecustomize.py"))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), str(STARTUP)]))
collect_ignore = [STARTUP.name]

LONG = ("tests/runner/", "tests/test_notebooks", "tests/test_project", "tests/test_install")


def pytest_collection_modifyitems(items):
    """Long tests go first, so that the workers end together."""
    items.sort(key=lambda item: not item.nodeid.startswith(LONG))
