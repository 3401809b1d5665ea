import base64
import io
import json
import os
import re

import nbformat
import numpy as np
import papermill
import pytest
from designs import run_design
from PIL import Image, ImageSequence
from support import NOTEBOOKS, PAPERS, ROOT, readme_command, run_as_printed, write_notebook

from mechlib.errors import InputError
from mechlib.files import write_curve
from mechlib.rod import Rectangle, Rod, bend
from mechlib.runner._notebooks import recorded, warnings_shown
from mechlib.runner._reproduce import run_all

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

# nbval runs twice: over the papers, and over the rest. The tests of one run share a worker.
on_papers = pytest.mark.xdist_group("nbval on the papers")
on_the_rest = pytest.mark.xdist_group("nbval on the rest")
each_notebook_under_nbval = pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=path.stem, marks=on_papers if path.stem in PAPERS else on_the_rest)
        for path in NOTEBOOKS
    ],
)

LINE = """
from mechlib.plots import new_figure, show

figure, axes = new_figure()
axes.plot([0, 1], [0, {}])
axes.set_ylim(0, 2)
show(figure, "A line.")
"""


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


class Nbval:
    """One run of an nbval command, with what each cell gave."""

    def __init__(self, command, folder):
        self.folder = folder
        self.run = run_as_printed(
            command,
            folder,
            PYTEST_PLUGINS="nbval_outputs",
            NBVAL_OUTPUTS=str(folder),
            PYTHONPATH=os.pathsep.join([os.environ["PYTHONPATH"], str(ROOT / "tests")]),
        )

    def cells(self, name):
        path = self.folder / f"{name}.jsonl"
        assert path.exists(), self.run.stdout + self.run.stderr
        return [nbformat.from_dict(json.loads(line)) for line in path.read_text().splitlines()]


@pytest.fixture(scope="session")
def papers(tmp_path_factory):
    return Nbval(readme_command("pytest"), tmp_path_factory.mktemp("papers"))


@pytest.fixture(scope="session")
def the_rest(tmp_path_factory):
    """The design notebooks, and a small one whose parameter was changed after it had run."""
    folder = tmp_path_factory.mktemp("designs")
    cells = LINE.format(1), LINE.format("slope"), "print(slope)"
    path = write_notebook(folder / "stale.ipynb", "slope = 1.0", *cells)
    ((stale, failure),) = run_all([path], 600, progress=False)
    assert not failure
    stale.cells[0].source = "slope = 1.02"
    nbformat.write(stale, path)
    designs = " ".join(f"notebooks/{path.name}" for path in NOTEBOOKS if path.stem not in PAPERS)
    return Nbval(f"pytest --nbval --nbval-current-env stale.ipynb {designs}", folder)


@pytest.fixture
def nbval(path, request):
    return request.getfixturevalue("papers" if path.stem in PAPERS else "the_rest")


@on_papers
def test_the_readmes_nbval_command_passes(papers):
    assert papers.run.returncode == 0, papers.run.stdout[-4000:]
    assert {path.stem for path in papers.folder.glob("*.jsonl")} == set(PAPERS)


@each_notebook_under_nbval
def test_strict_nbval_compares_every_cell(path, nbval):
    cells = code_cells(path)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    marks = str([(cell.source, cell.metadata) for cell in cells])  # a picture may spell anything
    assert not re.search("nbval|raises-exception", marks, re.IGNORECASE)
    assert "--nbval" in nbval.run.args[-1].split() and "sanitize" not in nbval.run.args[-1]
    passed = [cell.passed for cell in nbval.cells(path.stem)]
    assert passed == [True] * len(cells), nbval.run.stdout[-4000:]


@on_the_rest
def test_nbval_notices_a_changed_result(the_rest):
    assert [cell.passed for cell in the_rest.cells("stale")] == [True, True, True, False]
    assert the_rest.run.returncode == 1


def pictures(cells):
    """Every frame of every picture."""
    bundles = [output.get("data", {}) for cell in cells for output in cell.outputs]
    files = [base64.b64decode(data["image/png"]) for data in bundles if "image/png" in data]
    frames = (f for file in files for f in ImageSequence.Iterator(Image.open(io.BytesIO(file))))
    return [np.asarray(frame.convert("RGB"), np.int16) for frame in frames]


def differ(old, new):
    if np.array_equal(old, new):
        return False
    return old.shape != new.shape or (abs(new - old).max(axis=2) > 60).sum() >= 30


def changed_pictures(path, nbval):
    pairs = list(zip(pictures(code_cells(path)), pictures(nbval.cells(path.stem)), strict=True))
    assert pairs
    return [number for number, (old, new) in enumerate(pairs) if differ(old, new)]


@each_notebook_under_nbval
def test_every_stored_picture_matches_a_fresh_drawing(path, nbval):
    assert changed_pictures(path, nbval) == []


@on_the_rest
def test_a_wrong_picture_is_noticed(the_rest):
    assert changed_pictures(the_rest.folder / "stale.ipynb", the_rest) == [1]


@each_notebook
def test_no_output_is_a_bare_value(path):
    texts = [output.data["text/plain"] for cell in code_cells(path) for output in cell.outputs]
    assert not [text for text in texts if re.match(r"True|False|np\.|\{", text)]


@each_notebook
def test_stored_outputs_are_clean_and_sliders_leave_a_picture(path):
    outputs = [output for cell in code_cells(path) for output in cell.outputs]
    assert {output.output_type for output in outputs} <= {"display_data", "execute_result"}
    (slider,) = [output for output in outputs if output.data["text/plain"].startswith("Sliders")]
    assert set(slider.data) == {"image/png", "text/plain"}
    assert str(ROOT) not in path.read_text("utf-8")


@each_notebook
def test_papermill_sees_every_parameter(path):
    (cell,) = [cell for cell in code_cells(path) if "parameters" in cell.metadata.get("tags", [])]
    assert list(papermill.inspect_notebook(str(path))) == re.findall(r"(?m)^\w+", cell.source)


@pytest.mark.parametrize("name", ["design_guide", "design_hitch", "design_riser"])
def test_an_animation_plays_without_a_kernel(name):
    outputs = [o for cell in code_cells(ROOT / "notebooks" / f"{name}.ipynb") for o in cell.outputs]
    images = [
        Image.open(io.BytesIO(base64.b64decode(o.data["image/png"])))
        for o in outputs
        if "image/png" in o.data
    ]
    (movie,) = [image for image in images if image.is_animated]
    assert len({frame.tobytes() for frame in ImageSequence.Iterator(movie)}) >= 8


def shown(notebook):
    """The text of a run, in which nothing may have been printed."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert all(output.output_type != "stream" for output in outputs)
    return "\n".join(output.data["text/plain"] for output in outputs)


def results(notebook):
    return dict(pair for pairs, _ in recorded(notebook, "results") for pair in pairs)


def test_the_readmes_papermill_command_gives_the_results_for_its_force(tmp_path):
    command = readme_command("papermill")
    run = run_as_printed(command, tmp_path)
    assert run.returncode == 0, run.stderr[-2000:]
    _, source, written, _, name, value = command.partition("#")[0].split()
    stored, fresh = (nbformat.read(tmp_path / path, 4) for path in (source, written))
    expected = run_design("riser", **{name: float(value)}, draw_extras=False).results
    assert shown(fresh) != shown(stored) and results(fresh) == pytest.approx(expected)


@pytest.fixture
def plain_papermill(tmp_path, monkeypatch):
    """A whole run, pictures and all, from another folder than the notebook's."""
    monkeypatch.chdir(tmp_path)
    return lambda name, **parameters: papermill.execute_notebook(
        ROOT / "notebooks" / f"{name}.ipynb", "out.ipynb", parameters, progress_bar=False
    )


@pytest.mark.parametrize(
    "name, parameters, words",
    [
        (
            "design_riser",
            {
                "yield_MPa": 1000,
                "shape_file": "data/tine.csv",
                "taper": 0.8,
                "safety_factor": 2.4,
                "export_to": "out",
            },
            "fails: yield",
        ),
        (
            "design_guide",
            {"law": "circle", "length_mm": 120, "friction": 0.9, "export_to": "out"},
            "fails: .*jamming",
        ),
        ("design_hitch", {"geometry_file": "data/hitch_ordinary.toml"}, "has no spring"),
        (
            "design_hitch",
            {"draft_file": "data/draft.csv", "damping_N_s_m": 2000},
            "worse than a rigid hitch in its",
        ),
    ],
)
def test_plain_papermill_from_another_folder(tmp_path, plain_papermill, name, parameters, words):
    assert re.search(words, shown(plain_papermill(name, **parameters)))
    assert (len(list(tmp_path.glob("out/*"))) >= 3) == ("export_to" in parameters)


def test_design_riser_takes_an_outline_as_it_is(tmp_path, plain_papermill):
    bar = Rectangle(0.012, 0.032)
    tine = Rod.from_arcs([0.45, 0.4], [-1 / 0.095, 1 / 0.185], bar, 2.2e11, np.pi / 2)
    left, right = tine.faces(150) * (-1, 1)
    path = str(write_curve(tmp_path / "a.csv", [*left, *right[::-1]]))
    backward = run_design("riser", shape_file=path, draw_extras=False)
    assert "set mirror_shape = True" in " ".join(backward.warnings)
    forward = plain_papermill("design_riser", shape_file=path, mirror_shape=True, min_give_mm=0)
    assert warnings_shown(forward) == []
    assert results(forward)["tip_give_mm"] == pytest.approx(
        -1e3 * bend(tine, (-500, 0)).tip_displacement[0], rel=0.005
    )


def test_the_sums_by_hand_meet_the_solver_at_a_small_force():
    run = run_design("riser", force_N=0.5, taper=0.7, draw_extras=False)
    give, lift = 1e3 * run.names["by_hand"]
    assert give == pytest.approx(run.results["tip_give_mm"], rel=2e-3)
    assert lift == pytest.approx(run.results["tip_lift_mm"], rel=5e-3)


@pytest.fixture
def hitch_with(tmp_path):
    """design_hitch for the text of a record."""

    def run(record, **parameters):
        (path := tmp_path / "a.csv").write_text(record)
        return run_design("hitch", draft_file=path, draw_extras=False, **parameters)

    return run


def test_a_record_without_times_names_the_parameter_for_its_rate(hitch_with):
    record = "Sample,Load (kN)\n" + "".join(f"{i},{5 + i % 2}\n" for i in range(201))
    with pytest.raises(InputError, match="set rate_Hz to"):
        hitch_with(record)
    results = hitch_with(record, rate_Hz=100).results
    assert results["mean_draft_N"] == pytest.approx(5500) and results["field_travel_mm"] < 5


def test_an_ambiguous_number_names_the_parameter_that_settles_it(hitch_with):
    record = "t (s);Draft (kN)\n" + "".join(f"{i};9,125\n" for i in range(9))
    with pytest.raises(InputError, match="decimal = "):
        hitch_with(record)
    assert hitch_with(record, decimal=",").results["mean_draft_N"] == pytest.approx(9125)


def test_a_dropout_in_a_record_names_the_parameter_that_skips_it(hitch_with):
    rows = (f"{i / 100},{'NAN' if i == 50 else 9}\n" for i in range(200))
    record = "t (s),Draft (kN)\n" + "".join(rows)
    with pytest.raises(InputError, match="set skip_missing = True"):
        hitch_with(record)
    read = hitch_with(record, skip_missing=True)
    assert "1 of 200 samples" in " ".join(read.warnings)
    assert read.results["field_rigid_peak_resultant_N"] == pytest.approx(np.hypot(9000, 8000))
