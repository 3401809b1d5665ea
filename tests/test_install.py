"""What installs, checks and documents the project: the Makefile, the pins and the workflow."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
import yaml
from browser import page
from support import MECHLIB, ROOT, blocks

from mechlib import __version__

WORKFLOW = ROOT / ".github" / "workflows" / "test.yml"


def run(*words, **options):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)


def test_the_workflow_meets_githubs_schema(tmp_path):
    check = "-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows"
    (wrong := tmp_path / "wrong.yml").write_text(WORKFLOW.read_text().replace("runs-on", "runs"))
    assert [run(*check, path).returncode for path in (WORKFLOW, wrong)] == [0, 1]


def test_the_workflow_runs_the_readmes_commands():
    jobs = yaml.safe_load(WORKFLOW.read_text())["jobs"].values()
    scripts = [step.get("run", "") for job in jobs for step in job["steps"]]
    lines = "\n".join([*scripts, (ROOT / ".ci" / "run").read_text()]).splitlines()
    opening = (ROOT / "README.md").read_text("utf-8").partition("\n## ")[0]
    blocks = "".join(re.findall(r"(?ms)^```console\n(.*?)^```", opening))
    commands = [line.partition("#")[0].strip() for line in blocks.splitlines()]
    assert len(commands) >= 7 and "bash .ci/run" in lines
    for command in commands:
        assert any(f" {command} " in f" {line} " for line in lines), command


def test_the_workflow_runs_the_manuals_commands_for_conda():
    script = yaml.safe_load(WORKFLOW.read_text())["jobs"]["conda"]["steps"][-1]["run"]
    (commands,) = blocks(ROOT / "docs" / "install.md", "console")
    name = yaml.safe_load((ROOT / "environment.yml").read_text())["name"]
    assert f"conda activate {name}\n" in commands
    assert script.replace(" -- --version", "").startswith(commands)


def write_wheel(folder, name, tag):
    with zipfile.ZipFile(folder / f"{name}-1.0-{tag}.whl", "w") as wheel:
        metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n"
        wheel.writestr(f"{name}-1.0.dist-info/METADATA", metadata)


@pytest.mark.parametrize(
    "tag, pins, code, words",
    [
        ("py3-none-any", "part==1.0", 0, "29 of the 29"),
        ("py3-none-win_amd64", "part==1.0", 1, "5 of the 29"),
        ("cp311.cp312.cp313.cp314-none-any", "part==1.0", 1, "macOS Intel, Python 3.15"),
        ("py3-none-any", "other==1.0", 1, "not pinned: part==1.0"),
    ],
)
def test_the_check_of_the_pins_notices_a_missing_wheel_or_pin(tmp_path, tag, pins, code, words):
    write_wheel(tmp_path, "part", tag)
    (tmp_path / "constraints.txt").write_text(pins)
    (tmp_path / "pyproject.toml").write_text(
        '[project]\nname = "a"\ndynamic = ["version"]\ndependencies = ["part"]\n'
        "optional-dependencies = { test = [], dask = [] }\n"
        '[tool.uv]\nno-index = true\noffline = true\nfind-links = ["."]\n'
    )
    checked = run(ROOT / "tools" / "pins.py", "check", tmp_path)
    assert checked.returncode == code and words in checked.stdout, checked.stdout


@pytest.mark.skipif(not shutil.which("make"), reason="make is not on PATH")
@pytest.mark.parametrize("has_uv", [True, False])
def test_make_installs_with_uv_if_it_is_on_path(tmp_path, has_uv):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    if has_uv:
        (tmp_path / "uv").touch(mode=0o755)
    plan = subprocess.check_output(
        [shutil.which("make"), "--dry-run"], cwd=tmp_path, env={"PATH": str(tmp_path)}, text=True
    )
    installer = f'{os.sep}uv" pip install' if has_uv else "-m pip install"
    assert re.search(f"{installer} .*--constraint constraints.txt", plan)


@pytest.mark.skipif(not shutil.which("make"), reason="make is not on PATH")
def test_uv_builds_on_the_python_that_make_checked(tmp_path):
    """By its path: for a name, uv would prefer a Python that it manages."""
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tools := tmp_path / "my tools").mkdir()
    (tools / "python3").symlink_to(sys.executable)
    (tools / "uv").write_text('#!/bin/sh\nprintf "%s\\n" "$@" > words')
    (tools / "uv").chmod(0o755)
    make = [shutil.which("make"), ".venv/bin/python"]
    subprocess.run(make, cwd=tmp_path, env={"PATH": str(tools)}, check=True)
    words = (tmp_path / "words").read_text().splitlines()
    assert words[words.index("--python") + 1] == str(tools / "python3")


def test_the_wheel_and_the_command_state_the_packages_version(tmp_path):
    run("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT, check=True)
    with zipfile.ZipFile(tmp_path / f"mechlib-{__version__}-py3-none-any.whl") as wheel:
        metadata = wheel.read(f"mechlib-{__version__}.dist-info/METADATA").decode()
    assert f"Version: {__version__}" in metadata.splitlines()
    assert subprocess.check_output([*MECHLIB, "--version"], text=True) == f"mechlib {__version__}\n"


def test_the_reference_has_every_public_module_and_needs_no_network(tmp_path):
    built = run(ROOT / "tools" / "reference.py", tmp_path)
    assert built.returncode == 0, built.stderr
    sources = [path.relative_to(ROOT) for path in (ROOT / "mechlib").rglob("*.py")]
    names = [path.with_suffix("").as_posix().removesuffix("/__init__") for path in sources]
    assert {tmp_path / f"{name}.html" for name in names if "/_" not in name} == set(
        tmp_path.rglob("*.html")
    ) - {tmp_path / "index.html"}
    with page() as tab:
        requests = []
        tab.on("request", lambda request: requests.append(request.url))
        tab.goto((tmp_path / "index.html").as_uri())
        tab.get_by_role("link", name="runner", exact=True).first.click()
        assert "timeout" in tab.locator("#sweep li strong").all_inner_texts()
        tab.get_by_role("searchbox").fill("bend")
        tab.locator(".search-result a[href$='rod.html#bend']").click()
        signature = tab.inner_text("#bend .signature")
        assert "m⁴" in tab.inner_text("[id='Round.second_moment']")  # from a private base
        assert "ArrayLike" in signature and "_Supports" not in signature
        assert tab.locator("#Round li strong").all_inner_texts() == ["diameter"]
        assert tab.locator("[id='Round.diameter'], [id='Bent.__init__']").count() == 0
        assert "diameter" in tab.inner_text("[id='Round.__init__'] .signature")
        assert f"mechlib {__version__}" in tab.inner_text("nav footer")
        assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
