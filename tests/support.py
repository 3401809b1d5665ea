"""What several test files need."""

import contextlib
import io
import os
import re
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import nbformat

from mechlib import cli

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PAPERS = {"riser": (7, 7), "planter": (19, 4), "hitch": (72, 6)}  # equations, figures
MECHLIB = [sys.executable, "-m", "mechlib"]


def mechlib(*words, cwd):
    """The command, run in this process, since a new one takes seconds to start."""
    with (
        contextlib.chdir(cwd),
        contextlib.redirect_stdout(io.StringIO()) as stdout,
        contextlib.redirect_stderr(io.StringIO()) as stderr,
    ):
        try:
            code = cli.main(words)
        except SystemExit as end:  # from argparse
            code = end.code
    return subprocess.CompletedProcess(words, code, stdout.getvalue(), stderr.getvalue())


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def readme_command(program):
    lines = "".join(blocks(ROOT / "README.md", "sh")).splitlines()
    (command,) = [line for line in lines if line.startswith(f"{program} ")]
    return command


def run_as_printed(script, folder, **environment):
    """Run shell commands with .venv active, in a folder that stands in for the repository."""
    shutil.copytree(ROOT / "notebooks", folder / "notebooks")
    shutil.copy(ROOT / "pyproject.toml", folder)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        ["sh", "-ec", script],
        cwd=folder,
        env=os.environ | environment | {"PATH": path},
        capture_output=True,
        text=True,
    )


def write_notebook(path, parameters, *cells):
    first = nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]})
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(
        nbformat.v4.new_notebook(
            cells=[first, *map(nbformat.v4.new_code_cell, cells)], metadata=kernel
        ),
        path,
    )
    return path


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


def step_through(paper, **parameters):
    """Run a notebook in this process without its pictures, and yield its names after each cell."""
    names = {}
    for cell in nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4).cells:
        if cell.cell_type == "code" and not cell.source.startswith("show("):
            exec(cell.source, names)
            names.update(parameters, draw_extras=False, show=lambda *_, **__: None)
            yield names


@cache
def run_notebook(paper, **parameters):
    *_, names = step_through(paper, **parameters)
    return names
