"""The summary chart's content, and wrong arguments to the runner and to what shows figures."""

import numpy as np
import pytest
from PIL import Image, ImageColor

from mechlib.cli import main
from mechlib.errors import InputError
from mechlib.files import locate
from mechlib.plots import BLUE, RED, animate, explore, new_figure, show
from mechlib.plots._summary import summary_figure
from mechlib.runner import copy_notebooks, reproduce, sweep
from mechlib.runner._folder import Folder
from mechlib.runner._results import write_results


def test_the_summary_plots_each_good_result_against_the_longest_axis():
    rows = [
        {"law": law, "x": x, "y": scale * x, "name": "a", "status": "ok", "warnings": ""}
        for law, scale in (("slow", 1), ("fast", 10))
        for x in (3, 1, 2)
    ]
    rows[0] |= {"status": "failed", "y": None}
    figure = summary_figure(rows, ["law", "x"], ["name", "y"])
    (axes,) = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("x", "y")
    assert {line.get_label(): line.get_xydata().tolist() for line in axes.lines} == {
        "law = slow": [[1, 1], [2, 2]],
        "law = fast": [[1, 10], [2, 20], [3, 30]],
    }
    assert figure.get_suptitle() == "5 of 6 cases ok"


def test_summary_png_shows_a_rising_and_a_falling_line(tmp_path):
    cases = [{"slope": slope, "x": x} for slope in (1, -1) for x in range(3)]
    outcomes = [{"status": "ok", "results": {"y": case["slope"] * case["x"]}} for case in cases]
    with Folder(tmp_path) as folder:
        write_results(folder, cases, outcomes)
    pixels = np.asarray(Image.open(tmp_path / "summary.png").convert("RGB"))
    for colour, slope in ((BLUE, 1), (RED, -1)):
        down, across = np.nonzero((pixels == ImageColor.getrgb(colour)).all(axis=2))
        assert np.ptp(across) > 400 and slope * np.corrcoef(across, -down)[0, 1] > 0.5


def blank(**_):
    return new_figure()[0]


DEPTH = {"depth_mm": 50}


@pytest.mark.parametrize(
    "name, call",
    [
        ("notebook", lambda: sweep(3, DEPTH)),
        ("grid", lambda: sweep("design_guide", [50, 70])),
        ("grid", lambda: sweep("design_guide", "depth_mm")),
        ("depth_mm", lambda: sweep("design_guide", {"depth_mm": [[50, 70]]})),
        ("cases", lambda: sweep("design_guide", cases=[DEPTH])),
        ("out", lambda: sweep("design_guide", DEPTH, out=None)),
        ("jobs", lambda: sweep("design_guide", DEPTH, jobs=1.5)),
        ("timeout", lambda: sweep("design_guide", DEPTH, timeout=[1, 2])),
        ("scheduler", lambda: sweep("design_guide", DEPTH, scheduler=8786)),
        ("cluster_wait", lambda: sweep("design_guide", DEPTH, cluster_wait="long")),
        ("names", lambda: reproduce(3)),
        ("notebook", lambda: reproduce([None])),
        ("out", lambda: reproduce(out=3)),
        ("timeout", lambda: reproduce(timeout=(1, 2))),
        ("folder", lambda: copy_notebooks(None)),
        ("argv", lambda: main("reproduce")),
        ("path", lambda: locate(None)),
        ("figure", lambda: show(new_figure(), "a")),
        ("draw", lambda: explore(blank(), size=(1, 0, 2, 1))),
        ("draw", lambda: explore(lambda: None)),
        ("size", lambda: explore(blank, size=1)),
        ("size", lambda: explore(blank, size=(1, 0, 2))),
        ("size", lambda: explore(blank, size=(0, 10))),
        ("size", lambda: explore(blank, size=("a", 0, 2, 1))),
        ("size", lambda: explore(blank, size=(1, 0, 2, 0))),
        ("frames", lambda: animate(blank(), "a")),
        ("frames", lambda: animate([], "a")),
        ("frames", lambda: animate([blank(), new_figure(height=1)[0]], "a")),
        ("seconds", lambda: animate([blank()], "a", -1)),
    ],
)
def test_a_wrong_argument_is_named(name, call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=name):
        call()
    assert not list(tmp_path.iterdir())
