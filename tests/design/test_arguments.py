"""The three calls take their notebooks' parameters, and give their notebooks' verdicts."""

import ast

import numpy as np
import pytest
from designs import PARTS, checked_hitch, checked_tine, defaults_of, run_design
from support import ROOT

from mechlib.errors import InputError
from mechlib.runner._cases import declared
from mechlib.runner._notebooks import load

each_part = pytest.mark.parametrize("part", PARTS)
NO_PARAMETERS = {"record", "made_from", "shapes_to_try"}


def notebook(part):
    return load(ROOT / "notebooks" / f"design_{part}.ipynb")


def numbers(defaults):
    return {name: value for name, value in defaults.items() if type(value) in (int, float)}


@each_part
def test_the_arguments_are_the_notebooks_parameters_and_all_are_passed_on(part):
    call, _ = PARTS[part]
    arguments = {k: v for k, v in defaults_of(call).items() if k not in NO_PARAMETERS}
    parameters = declared(notebook(part), part)
    assert len(arguments) > 15 and arguments == {name: parameters[name] for name in arguments}

    code = "\n".join(cell.source for cell in notebook(part).cells if cell.cell_type == "code")
    calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
    (made,) = [node for node in calls if ast.unparse(node.func) == call.__name__]
    passed = {word.arg: ast.unparse(word.value) for word in made.keywords}
    assert set(passed) == set(defaults_of(call))
    assert all(passed[name] == name for name in arguments) and "Check(" not in code


@each_part
def test_a_result_prints_as_its_notebooks_table(part):
    found = PARTS[part][1]()
    run = run_design(part, draw_extras=False)
    assert str(found).startswith("| check | duty |") and str(found) in run.text
    assert found._repr_markdown_() == str(found)
    assert (found.passes, found.failed) == (run.results["passes"], run.results["failed_checks"])


@each_part
def test_every_number_of_a_notebook_may_come_as_text(part):
    given = numbers(declared(notebook(part), part))
    as_text = {name: f"{value:e}" for name, value in given.items()}
    run = run_design(part, draw_extras=False, **as_text)
    assert {name: run.names[name] for name in given} == given
    assert run.results == run_design(part, draw_extras=False).results
    for name in given:
        with pytest.raises(InputError, match=f"^{name}: 'much' is not"):
            run_design(part, **{name: "much"})


@each_part
def test_every_number_of_a_call_may_come_as_text(part):
    call, checked = PARTS[part]
    given = numbers(defaults_of(call))
    assert str(checked(**{name: f"{value:e}" for name, value in given.items()})) == str(checked())
    for name in given:
        for wrong in ("much", [1, 2]):
            with pytest.raises(InputError, match=f"^{name}"):
                checked(**{name: wrong})


@pytest.mark.parametrize("text, words", [("", "force_N is empty"), ("1,000", "force_N: .* ambig")])
def test_text_in_doubt_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        run_design("riser", force_N=text)


@pytest.mark.parametrize("off", [None, "", False, np.int64(0)], ids=repr)
def test_a_limit_that_zero_turns_off_may_be_left_empty(off):
    assert checked_hitch(max_stroke_mm=off, road_relief_MPa=off).passes
    assert run_design("riser", endurance_MPa=off, draw_extras=False).results["size_factor"] < 1


def test_text_for_a_flag_and_a_part_of_another_kind_are_refused():
    with pytest.raises(InputError, match="follower must be True or False"):
        checked_tine(follower="false")
    for call, _ in PARTS.values():
        with pytest.raises(InputError, match="must be a"):
            call("data/tine.csv")


@pytest.mark.parametrize("empty", [None, ""])
@pytest.mark.parametrize(
    "part, given, names",
    [
        ("hitch", {"draw_extras": True}, "max_stroke_mm max_float_ms"),
        ("hitch", {"draft_file": "data/draft.csv", "window_end_s": 3}, "draft_N window_start_s"),
        ("hitch", {"geometry_file": "data/hitch_ordinary_plough.toml"}, "stiffness_N_m"),
        ("riser", {"shape_file": "data/tine.csv"}, "shape_scale coil_radius_mm"),
    ],
)
def test_a_parameter_that_is_off_or_unused_may_be_empty(part, given, names, empty):
    given = {"draw_extras": False} | given
    run = run_design(part, **given, **dict.fromkeys(names.split(), empty))
    assert run.results == run_design(part, **given).results


def test_the_draft_may_not_be_empty_without_a_record():
    with pytest.raises(InputError, match="draft_N is empty"):
        run_design("hitch", draft_N="")
