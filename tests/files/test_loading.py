"""The readers of tables and drawings load on first use, which only a fresh Python can show."""

import subprocess
import sys

PROGRAM = """
import importlib, pkgutil, pydoc, sys
import mechlib.audit, mechlib.display, mechlib.papers, mechlib.plots.hitch
from mechlib import files

for found in pkgutil.walk_packages(mechlib.papers.__path__, "mechlib.papers."):
    importlib.import_module(found.name)
listed = dir(files)
print(*sys.modules)

public = files.__all__
assert {"read_draft", "read_hitch", "TineShape", "write_plate"} <= set(public) <= set(listed)
assert set(public) <= set(vars(files))  # where pdoc looks
from mechlib.files import *
assert set(public) <= set(globals()) and not hasattr(files, "read_minds")
print(pydoc.render_doc(files, renderer=pydoc.plaintext))
"""


def test_the_papers_load_no_reader_of_tables_or_drawings_and_every_name_is_still_seen():
    printed = subprocess.check_output([sys.executable, "-Xutf8", "-c", PROGRAM], encoding="utf-8")
    loaded, _, manual = printed.partition("\n")
    unwanted = ("mechlib.files._tables", "mechlib.files._drawings", "ezdxf", "openpyxl", "nptdms")
    assert "mechlib.files._hitch" in loaded.split()
    assert not [name for name in loaded.split() if name.startswith(unwanted)]
    assert "read_draft(path" in manual
