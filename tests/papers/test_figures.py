"""What the figures plot, which nbval does not look at."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text
from numpy.testing import assert_allclose

from mechlib.files import locate, read_hitch
from mechlib.linkage import Linkage
from mechlib.papers.hitch import figures as hitch
from mechlib.papers.hitch import model
from mechlib.papers.planter import figures as planter
from mechlib.papers.riser import figures as riser
from mechlib.plots.hitch import lift_range, mechanism

SHAPES = (
    [getattr(riser, f"fig{n}") for n in range(1, 8)]
    + [riser.lever_arm, planter.fig1]
    + [getattr(hitch, f"fig{n}") for n in range(1, 7)]
)


def arrows(axes):
    return [
        np.array(patch._posA_posB) for patch in axes.patches if isinstance(patch, FancyArrowPatch)
    ]


@pytest.mark.parametrize(
    "draw", SHAPES, ids=lambda draw: f"{draw.__module__.split('.')[2]}-{draw.__name__}"
)
def test_shapes_are_true_to_scale_and_labels_keep_apart(draw):
    figure = draw()
    figure.draw_without_rendering()
    for axes in figure.axes:
        assert axes.get_aspect() == 1
        boxes = [
            (text.get_text(), Text.get_window_extent(text))
            for text in axes.texts
            if text.get_text()
        ]
        assert not [
            (a, b) for (a, one), (b, two) in itertools.combinations(boxes, 2) if one.overlaps(two)
        ]


def test_the_planters_curves():
    radius = (0.12**2 + 0.07**2) / 0.14
    expected = {
        planter.fig2: (
            lambda t: radius - np.sqrt(radius**2 - t**2),
            lambda t: 0.07 * (t / 0.12) ** 2,
        ),
        planter.fig3: (lambda t: t / np.sqrt(radius**2 - t**2), lambda t: 0.14 * t / 0.12**2),
        planter.fig4: (lambda t: radius**2 / (radius**2 - t**2) ** 1.5, lambda t: 0.14 / 0.12**2),
    }
    for draw, formulas in expected.items():
        lines = {line.get_label(): line.get_xydata()[1:].T for line in draw().axes[0].lines}
        for label, formula in zip(("1: circle", "2: parabola"), formulas, strict=True):
            assert_allclose(lines[label][1], formula(lines[label][0]), atol=1e-12)


def test_the_loaded_riser_moves_back_and_up_as_its_force_points():
    for axes in riser.fig7().axes:
        free, loaded = (line.get_xydata() for line in axes.lines[:2])
        (tail, head), shift = arrows(axes)[0], loaded[-1] - free[-1]
        assert shift[0] < 0 < shift[1] and (head - tail) @ shift > 0
        assert_allclose(tail, loaded[-1])


@pytest.mark.parametrize(
    "number, body",
    list(enumerate(["implement", "top rocker", "lower link", "lift arm", "bottom rocker"], 2)),
)
def test_a_free_bodys_arrows_balance_with_the_printed_signs(number, body):
    reactions = model.by_paper(model.example(), 12e3, 8e3) | {"X": 12e3, "Y": 8e3}
    reactions |= {"D": reactions["C"], "M": reactions["K"], "E": reactions["F"]}
    drawn = arrows(getattr(hitch, f"fig{number}")().axes[0])
    total = np.zeros(3)
    for (tail, head), (_, _, name) in zip(drawn, hitch._forces_on(body), strict=True):
        x, y = reactions[name] * (head - tail) / np.hypot(*(head - tail))
        total += x, y, tail[0] * y - tail[1] * x
    assert_allclose(total, 0, atol=1e-6)


def test_the_arrows_on_the_tractor_add_up_to_the_load():
    load, *on_tractor = (
        head - tail for tail, head in arrows(mechanism(model.example_hitch(), 3, 2).axes[0])
    )
    assert_allclose(sum(on_tractor), load)
    assert_allclose(load / load[0], (1, -2 / 3))


def test_equal_parallel_links_are_told_and_not_plotted():
    ordinary = read_hitch(locate("data/hitch_ordinary.toml"))
    drawn = ordinary.linkage
    points = drawn.points | {"D": drawn.points["A"] + drawn.points["C"] - drawn.points["B"]}
    parallel = replace(ordinary, linkage=Linkage(points, drawn.bodies, drawn.rods))
    tilt, meeting = lift_range(parallel.lift_range(12e3, 8e3)).axes[-2:]
    assert not tilt.lines and "stays parallel" in tilt.texts[0].get_text()
    assert not meeting.lines and "at infinity" in meeting.texts[0].get_text()
