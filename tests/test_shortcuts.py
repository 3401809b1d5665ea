"""Each shortcut for long records, against the plain computation over every sample."""

import warnings
from unittest import mock

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from mechlib.errors import FileError
from mechlib.files import locate, read_draft, read_hitch
from mechlib.files._tables import _read_values
from mechlib.linkage import DraftRecord, Suspension, _ranking
from mechlib.plots.hitch import draft_record

SHAPES = [
    lambda wave: 0 * wave,
    lambda wave: 2e3 * (np.arange(len(wave)) > len(wave) / 3),
    lambda wave: wave.clip(-300, 300),
    lambda wave: wave.round(-3),
    lambda wave: wave,
]


@st.composite
def drafts(draw, count):
    """Level, stepped, clipped, coarsely rounded or noisy, in N."""
    noise = np.random.default_rng(draw(st.integers(0, 999))).normal(0, 300, count)
    return 12e3 + draw(st.sampled_from(SHAPES))(1e3 * np.sin(np.arange(count) / 40) + noise)


def reading(path):
    with warnings.catch_warnings(record=True, action="always") as doubts:
        try:
            record = read_draft(path)
        except FileError as error:
            return str(error)
    return record.time.tolist(), record.force.tolist(), [str(doubt.message) for doubt in doubts]


@settings(max_examples=30)
@given(
    force=drafts(1800),
    marks=st.sampled_from([",.", ";,", ";.", "\t,", " ."]),
    damage=st.sampled_from(["{}", "", "# pause", "{} 7", "{} x", "{}0", "1e999 5", "9 NaN", "12"]),
    at=st.integers(1001, 1400),
)
def test_numpy_reads_a_stretch_as_the_rows_would_be(tmp_path_factory, force, marks, damage, at):
    lines = ["t_s F_N", *(f"{i / 100:.2f} {value:.1f}" for i, value in enumerate(force))]
    lines[at] = damage.format(lines[at])
    path = tmp_path_factory.getbasetemp() / "long.txt"
    path.write_text("\n".join(lines).translate(str.maketrans(" .", marks)))
    with mock.patch.object(_read_values, "_at_once", return_value=None):
        plain = reading(path)
    assert reading(path) == plain


@settings(max_examples=10)
@given(force=drafts(30_000))
def test_a_thinned_trace_keeps_the_extremes_of_each_second(force):
    record = DraftRecord(np.arange(len(force)) / 1500, force)
    time, kilonewtons = draft_record(record).axes[0].lines[0].get_data()
    assert len(time) < len(force)
    for second in range(20):
        drawn = kilonewtons[time // 1 == second]
        every = force[record.time // 1 == second] / 1e3
        assert_array_equal([drawn.min(), drawn.max()], [every.min(), every.max()])


@settings(max_examples=10)
@given(force=drafts(2000), pick=st.integers(0, 16))
def test_the_tuners_linear_ranking_is_near_the_full_model(force, pick):
    record = DraftRecord(np.arange(len(force)) / 100, force)
    hitch = read_hitch(locate("data/hitch_damped_plough.toml"))
    held = Suspension(hitch, 800, 300, 4e5, 1e4, 12e3)
    option = list(_ranking.options(held, record, np.array([4e5])))[pick]
    full = Suspension(hitch, 800, 300, 4e5, option.damping, 12e3)._respond(record)
    ends = [full.travel.min(), full.travel.max()]
    assert_allclose(option.own_travel, ends, atol=0.1 * full.peak_travel + 1e-7)
    assert_allclose(option.rms_vector * record.force.std(), full.rms_vector_force, 0.1, 0.01)
