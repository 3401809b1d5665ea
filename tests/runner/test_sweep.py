import contextlib
import csv
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import nbformat
import openpyxl
import psutil
import pytest
from PIL import Image, ImageColor
from support import MECHLIB, mechlib, wait_for, write_notebook

from mechlib.errors import FileError, InputError, MechlibWarning
from mechlib.plots import BLUE
from mechlib.runner import _cases, _workers, sweep

PARAMETERS = (
    'force_N = 1.0\ncount = 1\nlabel = ""\nflag = False\ndata_file = ""\nlog = ""\nlimits = [1]'
)
# Each run signs a log with its process number, and a large force waits for the log's "go".
BODY = """
import os, pathlib, time
from mechlib.display import record
if log:
    with open(log, "a") as file:
        print(os.getpid(), file=file)
while force_N > 100 and not os.path.exists(log + ".go"):
    time.sleep(0.1)
if count == 9:
    os._exit(1)
content = pathlib.Path(data_file).read_text() if data_file else ""
record(inverse=1 / force_N, echo=label, content=content)
"""


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("books").mkdir()
    return write_notebook(tmp_path / "books" / "mine.ipynb", PARAMETERS, BODY)


def results(folder="mechlib-sweep"):
    with open(Path(folder, "results.csv"), encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def runs():
    return [int(pid) for pid in Path("runs").read_text().split()] if Path("runs").exists() else []


def alive(pid):
    with contextlib.suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def test_a_grid_from_the_command_line(notebook):
    hostile = ['"); raise SystemExit #\\', "=1+1", "{x} $^$ <б>\n"]
    run = mechlib(
        "sweep", notebook, "-p", "FORCE_n", "0,5", "-1e3", "-p", "label", *hostile, cwd="."
    )
    assert run.returncode == 0, run.stderr
    rows = results()
    assert list(rows[0]) == [
        "force_N",
        "label",
        "inverse",
        "echo",
        "content",
        "status",
        "notebook",
        "warnings",
    ]
    assert [(row["force_N"], row["inverse"], row["status"]) for row in rows[::3]] == [
        ("0.5", "2.0", "ok"),
        ("-1000.0", "-0.001", "ok"),
    ]
    assert [row["echo"] for row in rows[:3]] == [hostile[0], "'=1+1", hostile[2]]
    assert all(Path("mechlib-sweep", row["notebook"]).is_file() for row in rows)
    colours = Image.open("mechlib-sweep/summary.png").convert("RGB").getcolors(10**6)
    assert ImageColor.getrgb(BLUE) in {colour for _, colour in colours}


@pytest.mark.parametrize(
    "grid, words",
    [
        ({"forse_N": [1]}, "Did you mean 'force_N'"),
        ({"force_N": ["1,000"]}, "force_N: '1,000' is ambiguous"),
        ({"force_N": ["1/3"]}, "not a finite number"),
        ({"force_N": [float("nan")]}, "not a finite number"),
        ({"force_N": ["1e999"]}, "not a finite number"),
        ({"force_N": [True]}, "not a finite number"),
        ({"flag": ["maybe"]}, "not true or false"),
        ({"limits": ["[2]"]}, "only numbers, text"),
        ({"data_file": ["nothing.txt"]}, "no file 'nothing.txt'"),
        ({"force_N": []}, "no values"),
        ({"force_N": [1], "FORCE_N": [2]}, "twice"),
        ({"force_N": range(10**6), "count": range(10**6)}, "limit of 10,000"),
        ({}, "nothing to sweep"),
    ],
)
def test_bad_cases_are_refused_before_anything_runs(notebook, grid, words):
    with pytest.raises(InputError, match=words):
        sweep(notebook, grid)
    assert not Path("mechlib-sweep").exists()


def table_cases(text):
    Path("cases.csv").write_text(text, "utf-16")
    return _cases.build({"force_N": 1.0, "flag": False, "label": ""}, [], "cases.csv")


def test_tables_of_cases(notebook):
    expected = [
        {"force_N": 0.5, "flag": True, "label": "007"},
        {"force_N": 1000.0, "flag": False, "label": ""},
    ]
    assert (
        table_cases("My cases\n\nForce (N);FLAG;label;Notes\n0,5;yes;007;a\n\n1e3;FALSE;;b\n")
        == expected
    )
    assert table_cases("force_n\n0,5\n2\n") == [{"force_N": 0.5}, {"force_N": 2.0}]
    for text, words in {
        "force_N,flg\n1,1": "line 1, column 2: unknown parameter 'flg'",
        "force_N,flag\n1,1\n,1": "line 3, column 1: the cell for force_N is empty",
        "force_N,flag\n0,1,1": "line 2, column 3",
        "force_N\n1,000": "ambiguous",
        "force_N": "no cases",
    }.items():
        with pytest.raises(FileError, match=words):
            table_cases(text)


def test_relative_files_mean_what_the_user_meant(notebook):
    Path("tables").mkdir()
    for folder in (".", "tables", "books"):
        Path(folder, "in.txt").write_text(f"from {folder}")
    book = openpyxl.Workbook()
    for row in (["Data_File", "force_N"], ["in.txt", 4]):
        book.active.append(row)
    book.save("tables/cases.xlsx")
    assert sweep(notebook, cases="tables/cases.xlsx")[0]["content"] == "from tables"
    assert sweep(notebook, {"data_file": "in.txt"})[0]["content"] == "from ."
    write_notebook(notebook, PARAMETERS.replace('data_file = ""', 'data_file = "in.txt"'), BODY)
    assert sweep(notebook, {"count": 2})[0]["content"] == "from books"


def test_failures_lose_no_other_case(notebook):
    Path("cases.csv").write_text("force_N,count\n0,1\n2,9\n500,1\n4,1\n")
    words = "sweep", notebook, "--cases", "cases.csv", "--timeout", "6"
    run = subprocess.run([*MECHLIB, *words], capture_output=True, text=True)
    assert run.returncode == 1 and "Traceback" not in run.stderr
    statuses = [row["status"] for row in results()]
    assert statuses[0].startswith("ZeroDivisionError") and statuses[1].startswith("DeadKernelError")
    assert statuses[2:] == ["timed out after 6 s", "ok"] and results()[3]["inverse"] == "0.25"


def test_only_what_changed_is_run_again(notebook):
    def new_runs(*forces):
        before = len(runs())
        sweep(notebook, {"force_N": forces, "data_file": "in.txt", "log": os.path.abspath("runs")})
        return len(runs()) - before

    Path("in.txt").write_text("a")
    assert [new_runs(1), new_runs(1), new_runs(1, 2)] == [1, 0, 1]
    Path("in.txt").write_text("b")
    assert new_runs(1) == 1 and results()[0]["content"] == "b"
    write_notebook(notebook, PARAMETERS, BODY + "# changed")
    assert new_runs(1) == 1


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_sweep_leaves_no_kernel_and_resumes(notebook, how):
    words = [
        "sweep",
        notebook,
        "-p",
        "force_N",
        "1",
        "200",
        "300",
        "-p",
        "log",
        os.path.abspath("runs"),
        "--jobs",
        "1",
    ]
    with subprocess.Popen(
        [*MECHLIB, *words],
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            wait_for(
                lambda: (
                    len(runs()) == 2 and '"case"' in Path("mechlib-sweep/sweep.jsonl").read_text()
                )
            )
            with pytest.raises(FileError, match="another sweep"):
                sweep(notebook, {"force_N": 1})
            process.send_signal(how)
            assert process.wait(60) == (-how if how == signal.SIGKILL else 130)
        finally:
            process.kill()
    wait_for(lambda: not any(map(alive, runs())), 20)
    Path("runs.go").touch()
    assert mechlib(*words, cwd=".").returncode == 0
    assert len(runs()) == 4 and [row["status"] for row in results()] == ["ok"] * 3


def test_it_never_overwrites_what_it_did_not_write(notebook):
    Path("out").mkdir()
    Path("out/summary.png").write_text("mine")
    with pytest.raises(FileError, match=r"summary\.png was not written by this sweep"):
        sweep(notebook, {"force_N": 0}, out="out")
    Path("out/summary.png").unlink()
    failed = Path("out", sweep(notebook, {"force_N": 0}, out="out")[0]["notebook"])
    failed.write_text("my debugging")
    assert Path("out", sweep(notebook, {"force_N": 0}, out="out")[0]["notebook"]) != failed
    assert failed.read_text() == "my debugging"
    Path("out/results.csv").write_text("my analysis")
    with pytest.raises(FileError, match="edited since"):
        sweep(notebook, {"force_N": 0}, out="out")


def test_a_format_1_folder_opens_even_with_a_torn_line(notebook):
    """The journal as format 1 wrote it. Never edit this to suit a later release."""
    Path("out").mkdir()
    Path("out/results.csv").write_text("abc")
    abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    entries = [
        {"mechlib_sweep_format": 1},
        {
            "case": "0" * 64,
            "status": "ok",
            "results": {"a": 1},
            "notebook": "cases/000000000000.ipynb",
        },
        {"file": "results.csv", "sha256": abc},
    ]
    Path("out/sweep.jsonl").write_text("\n".join(map(json.dumps, entries)) + '\n{"file": "sum')
    assert sweep(notebook, {"force_N": 2}, out="out")[0]["inverse"] == 0.5
    Path("out/sweep.jsonl").write_text('{"mechlib_sweep_format": 2}')
    with pytest.raises(FileError, match="format 2"):
        sweep(notebook, {"force_N": 2}, out="out")


def test_a_dask_cluster_needs_no_shared_disk(notebook, monkeypatch):
    distributed = pytest.importorskip("distributed")
    Path("in.txt").write_text("shipped")
    write_notebook(notebook, PARAMETERS, BODY, "record(seen_at=data_file)")
    with distributed.LocalCluster(
        host="127.0.0.1", n_workers=1, threads_per_worker=2, dashboard_address=None
    ) as cluster:
        address = cluster.scheduler_address
        rows = sweep(notebook, {"force_N": [0, 2, 4], "data_file": "in.txt"}, scheduler=address)
        assert rows[0]["status"].startswith("ZeroDivisionError")
        assert [(row["inverse"], row["content"]) for row in rows[1:]] == [
            (0.5, "shipped"),
            (0.25, "shipped"),
        ]
        assert not Path(rows[1]["seen_at"]).exists()
        with monkeypatch.context() as patch:
            patch.setattr(_workers, "code_digest", lambda: "of another release")
            (row,) = sweep(notebook, {"force_N": 2}, scheduler=address)
        assert "another version of mechlib" in row["status"]
        words = [
            "sweep",
            notebook,
            "-p",
            "force_N",
            "200",
            "-p",
            "log",
            os.path.abspath("runs"),
            "--scheduler",
            address,
        ]
        with subprocess.Popen([*MECHLIB, *words], stderr=subprocess.DEVNULL) as process:
            try:
                wait_for(runs)
            finally:
                process.kill()
        wait_for(lambda: not any(map(alive, runs())), 30)


def test_a_missing_file_is_never_the_shipped_notebook(tmp_path):
    words = "sweep", "design_guide.ipynb", "-p", "depth_mm", 50
    run = mechlib(*words, cwd=tmp_path)
    assert run.returncode == 2 and "no such file" in run.stderr and "bare name" in run.stderr
    write_notebook(tmp_path / "design_guide.ipynb", "depth_mm = 1.0")
    assert mechlib(*words, cwd=tmp_path).stderr == f"Using {tmp_path / 'design_guide.ipynb'}\n"


def test_a_bare_name_is_the_shipped_notebook_and_gives_the_librarys_numbers(tmp_path):
    write_notebook(tmp_path / "design_guide.ipynb", "depth_mm = 1.0")
    grid = "-p", "law", "parabola", "cycloidal", "-p", "length_mm", 140
    run = mechlib("sweep", "design_guide", *grid, "--out", "out", cwd=tmp_path)
    assert "Using the shipped notebook" in run.stderr
    assert "edited copy design_guide.ipynb" in run.stderr
    assert "%|" not in run.stderr  # no progress bar in a pipe
    rows = results(tmp_path / "out")
    assert [float(row["peak_velocity_m_s"]) for row in rows] == pytest.approx([1, 1], rel=1e-12)
    assert rows[0]["least_preload_N"] == "inf"
    assert "Sliders" not in (tmp_path / "out" / rows[0]["notebook"]).read_text("utf-8")


def test_a_dead_kernel_leaves_what_really_ran(notebook):
    crash = (
        "import os\nprint('before', flush=True)",
        "os.write(2, b'out of luck\\n'); os._exit(3)",
        "1",
    )
    stale = nbformat.read(write_notebook(notebook, "a = 1", *crash), 4)
    stale.cells[-1].outputs = [nbformat.v4.new_output("stream", text="stale output")]
    stale.cells.insert(
        0, nbformat.v4.new_markdown_cell("stale verdict", metadata={"tags": ["verdict"]})
    )
    nbformat.write(stale, notebook)
    (row,) = sweep(notebook, {"a": 77})
    saved = Path("mechlib-sweep", row["notebook"]).read_text("utf-8")
    assert "out of luck" in row["status"] and "stale" not in saved
    assert all(
        text in saved for text in ("a = 77", "before\\n", "KernelStopped", "This run failed")
    )


def test_warnings_are_recorded_and_counted(notebook):
    cell = "from mechlib.display import warn\nif a > 1: warn('Too hot.'); warn('Too fast.')"
    run = mechlib("sweep", write_notebook(notebook, "a = 1", cell), "-p", "a", 1, 2, cwd=".")
    assert "2 of 2 cases ok, 1 with warnings" in run.stdout
    assert [row["warnings"] for row in results()] == ["", "Too hot. | Too fast."]


def test_the_workbook_holds_numbers_and_text(notebook):
    write_notebook(
        notebook, PARAMETERS, BODY, "import warnings; warnings.warn('hm'); record(big=1e999)"
    )
    first, *_ = sweep(notebook, {"force_N": 0.5, "label": ["=1+1", "007", "#N/A", "a\x07"]})
    assert first["big"] == float("inf")
    header, *rows = openpyxl.load_workbook("mechlib-sweep/results.xlsx").active.iter_rows()
    assert [cell.value for cell in header] == list(results()[0])
    assert [(row[1].value, row[1].data_type) for row in rows] == [
        (text, "s") for text in ("=1+1", "007", "#N/A", "a\ufffd")
    ]
    assert [rows[0][column].value for column in (0, 2, 5, -1)] == [0.5, 2, "inf", "hm"]
    Path("mechlib-sweep/results.xlsx").write_text("mine")
    with pytest.warns(MechlibWarning, match="results-2.xlsx"):
        sweep(notebook, {"force_N": 0.5, "label": "007"})
    assert Path("mechlib-sweep/results.xlsx").read_text() == "mine"


def test_a_locked_results_file_loses_nothing(notebook, monkeypatch):
    def replace(draft, path, real=os.replace):
        if Path(path).name == "results.csv":
            raise PermissionError(13, "used by another process")
        real(draft, path)

    grid = {"force_N": 2, "log": os.path.abspath("runs")}
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        with pytest.raises(FileError, match=r"results\.csv.*Excel.*close it"):
            sweep(notebook, grid)
    assert sweep(notebook, grid)[0]["inverse"] == 0.5 and len(runs()) == 1


EXPORTS = """
from pathlib import Path
Path(export_to).mkdir(parents=True, exist_ok=True)
Path(export_to, "a.txt").write_text(str(a))
"""


def exported(rows):
    return [Path(row["export_folder"], "a.txt").read_text() for row in rows]


def test_each_case_exports_to_its_own_folder(notebook):
    write_notebook(notebook, "a = 1\nexport_to = 'made'", EXPORTS)
    assert exported(sweep(notebook, {"a": [1, 2]})) == ["1", "2"]
    assert [exported(sweep(notebook, {"a": a})) for a in (3, 4, 3)] == [["3"], ["4"], ["3"]]
    assert Path("books/made/a.txt").exists()


def test_interact_and_a_flood_of_output_do_not_stall(notebook):
    cells = (
        "from ipywidgets import interact\ninteract(lambda x=1: print(x))",
        "for i in range(2000): print(i, flush=True)",  # twice ZeroMQ's usual limit
    )
    write_notebook(notebook, "a = 1", *cells)
    rows = sweep(notebook, {"a": range(4)}, jobs=4, timeout=200)
    assert [row["status"] for row in rows] == ["ok"] * 4
    for row in rows:
        (printed,) = nbformat.read(Path("mechlib-sweep", row["notebook"]), 4).cells[-1].outputs
        assert printed.text.split() == [str(i) for i in range(2000)]


def test_no_output_is_lost_while_the_runner_is_too_busy_to_read(notebook):
    # SIGSTOP halts even ZeroMQ's own threads, so the kernel's queue must hold everything.
    flood = """
import os, signal
os.kill(os.getppid(), signal.SIGSTOP)
try:
    for i in range(4000): print(i, flush=True)
finally:
    os.kill(os.getppid(), signal.SIGCONT)
"""
    write_notebook(notebook, "a = 1", flood)
    command = [sys.executable, "-m", "mechlib", "sweep", notebook, "-p", "a", "1"]
    subprocess.run([*command, "--timeout", "90"], check=True, capture_output=True)
    (saved,) = Path("mechlib-sweep/cases").glob("*.ipynb")
    (printed,) = nbformat.read(saved, 4).cells[-1].outputs
    assert printed.text.split() == [str(i) for i in range(4000)]


def test_a_notebook_imports_from_its_own_folder(notebook):
    notebook.with_name("_results.py").write_text("mine = 7")
    cell = "import _results, mechlib.display\nmechlib.display.record(found=_results.mine)"
    write_notebook(notebook, "a = 1", cell)
    assert sweep(notebook, {"a": 1})[0]["found"] == 7


def test_a_second_sweep_after_the_first_folder_was_renamed(notebook, monkeypatch):
    Path("first").mkdir()
    monkeypatch.chdir("first")
    sweep(notebook, {"force_N": [1, 2]})
    monkeypatch.chdir("..")
    Path("first").rename("second")
    assert sweep(notebook, {"force_N": 4})[0]["inverse"] == 0.25


def test_other_alphabets_under_an_ascii_locale(notebook):
    Path("стійка.txt").write_text("a")
    (temporary := Path("тимчасова_тека_з_довгою_назвою").resolve()).mkdir()
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "TMPDIR": str(temporary)}
    words = (
        "sweep",
        notebook,
        "-p",
        "data_file",
        "стійка.txt",
        "-p",
        "label",
        "Ø ґ",
        "--out",
        "тека",
    )
    run = subprocess.run(
        [*MECHLIB, *words], env=os.environ | plain, capture_output=True, timeout=120
    )
    assert run.returncode == 0, run.stderr
    assert (results("тека")[0]["echo"], results("тека")[0]["content"]) == ("Ø ґ", "a")


def test_a_full_temporary_disk_is_named(notebook):
    full = "import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    code = f"{full}; from mechlib.cli import main; sys.exit(main())"
    run = subprocess.run(
        [sys.executable, "-B", "-c", code, "sweep", notebook, "-p", "count", "1"],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 2 and "TMPDIR" in run.stderr and "Traceback" not in run.stderr


@pytest.mark.parametrize("lost", ["worker", "scheduler"])
def test_a_lost_cluster_is_given_up_with_its_finished_rows_and_exports(notebook, lost):
    distributed = pytest.importorskip("distributed")
    write_notebook(
        notebook, "a = 1\nexport_to = 'made'", EXPORTS, "import time; time.sleep(300 * (a > 1))"
    )
    with distributed.LocalCluster(
        host="127.0.0.1", n_workers=1, threads_per_worker=2, dashboard_address=None
    ) as cluster:

        def lose():
            wait_for(lambda: list(Path("mechlib-sweep").glob("cases/*.ipynb")))
            cluster.scale(0) if lost == "worker" else cluster.close()

        (loser := threading.Thread(target=lose)).start()
        done, undone = sweep(
            notebook, {"a": [1, 2]}, scheduler=cluster.scheduler_address, cluster_wait=3
        )
        loser.join()
    assert done["status"] == "ok" and exported([done]) == ["1"] and "cluster" in undone["status"]
    assert [row["status"] for row in results()] == ["ok", undone["status"]]
