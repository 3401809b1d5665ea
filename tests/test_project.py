import ast
import re
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import NOTEBOOKS, PAPERS, ROOT, blocks, readme_command, run_as_printed

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_agrees_with_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    python, *packages, pip, by_pip = environment["dependencies"]
    assert (
        environment["channels"] == ["conda-forge"]
        and python == "python" + PROJECT["requires-python"]
    )
    assert {Requirement(package).name for package in packages} == {
        "jupyterlab",
        "numpy",
        "scipy",
        "sympy",
        "matplotlib",
        "ipywidgets",
        "nbval",
        "papermill",
    }
    assert set(packages) <= set(PROJECT["dependencies"])
    assert (pip, by_pip) == ("pip", {"pip": ["--editable ."]})


def test_every_dependency_is_pinned_within_its_range():
    pins = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / "constraints.txt").read_text()))
    for requirement in map(Requirement, PROJECT["dependencies"]):
        assert pins[requirement.name] in requirement.specifier


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                yield (
                    f"{node.module}.{alias.name}"
                    if isinstance(node, ast.ImportFrom)
                    else alias.name
                )


def test_what_is_imported_is_declared_and_public():
    sources = [path.read_text("utf-8") for path in (ROOT / "mechlib").rglob("*.py")]
    cells = [cell for path in NOTEBOOKS for cell in nbformat.read(path, 4).cells]
    sources += [cell.source for cell in cells if cell.cell_type == "code"]
    names = {
        name for source in sources for name in imports(source) if not name.startswith("mechlib")
    }
    assert not [name for name in names if "._" in name]
    wanted = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dask"]
    declared, owners = {Requirement(text).name for text in wanted}, packages_distributions()
    for top in {name.partition(".")[0] for name in names} - sys.stdlib_module_names:
        assert declared & set(map(canonicalize_name, owners[top])), top


def test_the_rods_modules_import_each_other_in_one_direction():
    paths = list((ROOT / "mechlib" / "rod").glob("_[a-z]*.py"))
    uses = {
        p.stem: {n.split(".")[2] for n in imports(p.read_text()) if n.startswith("mechlib.rod.")}
        for p in paths
    }
    assert set(TopologicalSorter(uses).static_order()) == set(uses)


def test_solvers_load_no_symbolic_plotting_or_notebook_package():
    code = "import sys, mechlib.rod, mechlib.cam, mechlib.linkage; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {
        "sympy",
        "matplotlib",
        "IPython",
        "ipywidgets",
        "papermill",
        "mechlib.papers",
    }


def test_the_papers_load_no_reader_of_tables_or_drawings():
    cells = [nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4).cells for paper in PAPERS]
    sources = [cell.source for own in cells for cell in own if cell.cell_type == "code"]
    statements = [
        ast.unparse(node)
        for source in sources
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    code = "\n".join([*statements, "import sys, mechlib.runner; print(*sys.modules)"])
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "mechlib.papers.hitch.model" in loaded and not loaded & {"mechlib.files", "ezdxf"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python")], ids=lambda page: page.name
)
def test_python_examples_print_what_they_say(page, tmp_path, monkeypatch, capsys):
    code = "\n".join(blocks(page, "python"))
    monkeypatch.chdir(tmp_path)
    exec(code, {"__name__": "__main__"})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^print\(.*\)  # (.*)", code)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda page: page.name)
def test_shell_examples_run(page, tmp_path):
    """Commands that install or serve are fenced as `console`; other tests and .ci/run cover
    them. test_notebooks.py runs the README's papermill and nbval commands."""
    elsewhere = readme_command("papermill"), readme_command("pytest")
    lines = [line for line in "".join(blocks(page, "sh")).splitlines() if line not in elsewhere]
    run = run_as_printed("\n".join(lines), tmp_path)
    assert run.returncode == 0, run.stderr[-2000:]
