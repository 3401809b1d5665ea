"""The readers of tables and drawings load on first use. Each test needs a Python of its own."""

import subprocess
import sys

PAPERS = """
import importlib, pkgutil, sys
import mechlib.audit, mechlib.display, mechlib.papers, mechlib.plots.hitch
for found in pkgutil.walk_packages(mechlib.papers.__path__, "mechlib.papers."):
    importlib.import_module(found.name)
print(*sys.modules)
"""
NAMES = """
import pydoc
from mechlib import files
listed = dir(files)
assert "read_draft" not in vars(files)
public = files.__all__
assert {"read_draft", "read_hitch", "TineShape", "write_plate"} <= set(public) <= set(listed)
assert set(public) <= set(vars(files))  # where pdoc looks
from mechlib.files import *
assert set(public) <= set(globals()) and not hasattr(files, "read_minds")
print(pydoc.render_doc(files, renderer=pydoc.plaintext))
"""


def printed(program):
    return subprocess.check_output([sys.executable, "-X", "utf8", "-c", program], encoding="utf-8")


def test_the_papers_load_no_reader_of_tables_or_drawings():
    loaded = printed(PAPERS).split()
    assert "mechlib.files._hitch" in loaded
    unwanted = ("mechlib.files._tables", "mechlib.files._drawings", "ezdxf", "openpyxl", "nptdms")
    assert not [name for name in loaded if name.startswith(unwanted)]


def test_every_public_name_is_seen_before_it_is_used():
    assert "read_draft(path" in printed(NAMES)
