"""A pytest plugin that keeps what nbval saw in each cell, so that one run also gives the pictures.

It appends a line of JSON a cell to NAME.jsonl, in the folder that NBVAL_OUTPUTS names.
"""

import json
import os
from pathlib import Path


def pytest_runtest_makereport(item, call):
    if call.when == "call":
        cell = {"passed": call.excinfo is None, "outputs": item.test_outputs or []}
        with Path(os.environ["NBVAL_OUTPUTS"], f"{item.path.stem}.jsonl").open("a") as file:
            print(json.dumps(cell), file=file)
