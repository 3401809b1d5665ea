"""What a reader passes over, and could have been the answer, is read, warned of or refused.

An ordinary file passes in silence.
"""

import numpy as np
import openpyxl
import pytest
from nptdms import ChannelObject, TdmsWriter
from numpy.testing import assert_allclose

from mechlib.errors import FileError, InputError, MechlibWarning
from mechlib.files import read_curve, read_draft, read_tine

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")


def force(i):
    return 4000 + 37 * i % 500


def forces(count=40):
    return force(np.arange(count))


@pytest.fixture
def saved(tmp_path):
    def save(head, line, count=40):
        path = tmp_path / "record.txt"
        path.write_text("\n".join([head, *map(line, range(count))]) + "\n", encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize("count", [40, 3000])
@pytest.mark.parametrize(("decimal", "size"), [(",", 1e-3), (".", 1)])
def test_decimal_settles_three_digits_after_a_comma(saved, count, decimal, size):
    path = saved("t (s);F (N)", lambda i: f"{i};{force(i):,}", count)
    with pytest.raises(FileError, match="decimal="):
        read_draft(path)
    assert_allclose(read_draft(path, decimal=decimal).force, size * forces(count))


def test_decimal_settles_a_rate_and_a_single_column(saved):
    path = saved("Sample rate: 1.000 Hz\nF (kN)", lambda i: f"{force(i):,}")
    record = read_draft(path, decimal=",")
    assert_allclose(record.force, forces())
    assert record.time[1] == pytest.approx(1e-3)


def test_decimal_reaches_curves_and_tines(saved):
    path = saved("x (mm);y (mm)", lambda i: f"{i + 1},125;-{10 * i + 1},500")
    assert_allclose(read_curve(path, decimal=",")[0], [1.125e-3, -1.5e-3])
    assert_allclose(np.ptp(read_tine(path, decimal=",").axis, axis=0), [0.039, 0.39])


def test_a_wrong_decimal_is_refused(saved):
    path = saved("t (s);F (N)", lambda i: f"{i / 10};{force(i)}")
    with pytest.raises(FileError, match="another decimal mark"):
        read_draft(path, decimal=",")
    with pytest.raises(InputError, match="decimal must"):
        read_draft(path, decimal="comma")


def clock(second):
    return f"10:{second // 60:02}:{second % 60:02}"


def plain(i):
    return f"{i / 10},{force(i)}"


@pytest.mark.parametrize("count", [40, 3000])
@pytest.mark.parametrize("form", ["{} {}   {} N", "{},{}  {},N", "{}\t{} {} N"])
def test_a_sign_set_apart_belongs_to_its_number(saved, form, count):
    path = saved("", lambda i: form.format(clock(i), "+" if i % 7 else "-", force(i)), count)
    signs = np.where(np.arange(count) % 7, 1, -1)
    assert_allclose(read_draft(path).force, signs * forces(count))


@pytest.mark.parametrize("name", ["ms", "Millis", "Time (ms)"])
@pytest.mark.parametrize(("step", "count"), [(1010, 40), (100, 40), (1, 3000)])
def test_a_clock_is_joined_with_its_milliseconds(saved, name, step, count):
    def line(i):
        return f"{clock(i * step // 1000)},{i * step % 1000},{force(i)}"

    path = saved(f"Time,{name},Draft (N)", line, count)
    path.write_text(path.read_text() + "Total,27000,99999\n")
    record = read_draft(path)
    assert_allclose(record.time, np.arange(count) * step / 1e3)


@pytest.mark.parametrize("count", [800, 3000])
def test_elapsed_milliseconds_are_not_added_to_a_clock(saved, count):
    path = saved("Clock,Time (ms),F (N)", lambda i: f"{clock((i + 600) // 1000)},{i},5", count)
    assert_allclose(read_draft(path).time, np.arange(count) / 1e3)


def test_a_day_that_changes_at_midnight_is_no_gap(saved):
    def line(i):
        return f"Fri;23:59:{40 + i};5" if i < 20 else f"Sat;00:00:{i - 20:02};5"

    assert read_draft(saved("Day;Time;Draft (N)", line)).time[-1] == 39


@pytest.mark.parametrize("name", ["Zugmaschine", "traction ballast", "hopper load"])
def test_a_mass_beside_another_channel_is_doubted(saved, name):
    path = saved(f"time (s),{name} (kg),CH1", lambda i: f"{i},{900 - i // 9},{force(i)}")
    with pytest.warns(MechlibWarning, match="may be a mass.*force_column="):
        read_draft(path)


def test_letters_and_ratios_are_no_units(saved):
    path = saved("S/N 12, John's field, 5 m/s\nt,force,ok", lambda i: f"{plain(i)},N")
    assert_allclose(read_draft(path, "ms", "daN").force, 10 * forces())


def test_a_unit_may_begin_a_heading(saved):
    with pytest.raises(FileError, match="says 'kN'"):
        read_draft(saved("time (s),kN force", plain), force_unit="N")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


ROWS = [[i / 10, force(i)] for i in range(40)]
NAMES = ["time (s)", "force"]


@pytest.mark.parametrize(
    "other",
    [
        [["Run", "Duration (s)", "Peak force (N)"], [1, 3.9, 4499], [2, 3.9, 4510]],
        [NAMES, [2.7, 4499]],
        [["Time (s)", "Lat", "Lon"], *([i, 50.1, 30.2] for i in range(90))],
        [[0, 0], [1, 2.1], [2, 4.2]],
        [["Mass", "800 kg"]],
    ],
)
def test_a_summary_or_a_table_of_something_else_is_no_rival(tmp_path, other):
    path = workbook(tmp_path / "a.xlsx", other=other, record=[NAMES, *ROWS])
    assert_allclose(read_draft(path, force_unit="N").force, forces())


def test_a_sheet_that_may_continue_the_record_is_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", one=[NAMES, *ROWS[:25]], two=ROWS[25:])
    with pytest.warns(MechlibWarning, match="also a table in 'two'"):
        read_draft(path, force_unit="N")


def test_the_row_of_names_does_not_settle_row_labels(saved):
    path = saved("time_s\tdraft_N\tdepth_cm", lambda i: f"{3 * i + 7}\t{i / 10}\t{force(i)}\t12")
    with pytest.warns(MechlibWarning) as caught:
        read_draft(path, header_row=1)
    assert "header_row=0" in str(caught[0].message)
    record = read_draft(path, "s", "N", header_row=0, time_column=2, force_column=3)
    assert_allclose(record.force, forces())


def test_a_time_channel_at_another_rate_is_not_the_loads(tmp_path):
    slow = {"unit_string": "s", "wf_increment": 1.0}
    fast = {"unit_string": "N", "wf_increment": 0.1}
    with TdmsWriter(tmp_path / "a.tdms") as writer:
        time = ChannelObject("run", "GPS Time", np.arange(40.0), slow)
        writer.write_segment([time, ChannelObject("run", "Load", 1.0 * forces(), fast)])
    assert read_draft(tmp_path / "a.tdms").time[-1] == pytest.approx(3.9)


def test_channels_that_take_turns_are_not_mixed_in_silence(saved):
    path = saved("time (s),channel,value (N)", lambda i: f"{i},{['draft', 'lift'][i % 2]},{i % 7}")
    with pytest.raises(FileError, match="take turns"):
        read_draft(path)
    with pytest.warns(MechlibWarning, match="take turns"):
        read_draft(saved("time (s),cell,force (N)", lambda i: f"{i},{i % 3},{force(i)}"))


@pytest.mark.parametrize("label", ["Load (kg): none", "Load [kg],", "Time [min],--", "Time (ms)"])
def test_a_label_does_not_outvote_a_columns_own_unit(saved, label):
    record = read_draft(saved(f"{label}\nTime (s),Force (N)", plain))
    assert_allclose(record.force, forces())
    assert record.time[-1] == pytest.approx(3.9)


@pytest.mark.parametrize("later", "NY")
def test_a_column_of_no_and_yes_contradicts_no_unit(saved, later):
    def line(i):
        return f"{plain(i)},{later if i > 60 else 'N'}"

    assert_allclose(read_draft(saved("t (s),force (daN),", line, 80)).force, 10 * forces(80))
    with pytest.warns(MechlibWarning, match="column 3 has 'N'"):
        record = read_draft(saved("t (s),force,", line, 80), force_unit="daN")
    assert_allclose(record.force, 10 * forces(80))


def test_a_length_is_not_taken_for_the_time(saved):
    path = saved("Index,Force (N),Course (mm)", lambda i: f"{i + 1},{force(i)},{i / 7}")
    with pytest.raises(FileError, match="set rate="):
        read_draft(path)


def test_a_rate_replaces_times_that_run_backwards(saved):
    path = saved("X_Value\tLoad\tComment", lambda i: f"{-i}\t{force(i)}")
    with pytest.raises(FileError, match="rate="):
        read_draft(path, force_unit="N")
    with pytest.warns(MechlibWarning, match="runs backwards"):
        assert read_draft(path, force_unit="N", rate=10).time[-1] == pytest.approx(3.9)


NEWTONS = {"force_unit": "N"}
ORDINARY = {
    "a dash before the value": ("", "{clock} - {f} N", {}, 1),
    "the number of a run": ("Run,Time,Force (N)", "{run},{clock},{f}", {}, 1),
    "a mass in the preamble": ("Plough 800 kg\nt (s),draft", "{i},{f}", NEWTONS, 1),
    "a ballast's heading": ("t (s),draft,Ballast (kg)", "{i},{f},600", NEWTONS, 1),
    "a gauge factor": ("Strain gauge (GF)\nt (s),force", "{i},{f}", NEWTONS, 1),
    "gravity": ("Accelerations in g\nt (s),force", "{i},{f}", NEWTONS, 1),
    "signs that are all plus": ("t (s),sign,F (N)", "{i},+,{f}", {}, 1),
    "a dash for no note": ("t (s),note,F (N)", "{i},-,{f}", {}, 1),
    "one day": ("Day,Time,Force (N)", "Fri,{clock},{f}", {}, 1),
    "a vibrating tine": ("t (s),Load vibrating,Depth", "{i},{f},{other}", NEWTONS, 1),
    "a level load": ("t (s),Horizontal load (g),Load (g)", "{i},{f},500", {}, 9.80665e-3),
    "a gear": ("Time,Gear,Force (N)", "{clock},{run},{f}", {}, 1),
    "a setting": ("Load (kg): none\nt (s),force", "{i},{f}", NEWTONS, 1),
    "a heartbeat": ("t (s),Heartbeat,Force (N)", "{i},{bit},{f}", {}, 1),
    "an empty column": ("t (s),Cell,Note,", "{i},{f},,", {"force_column": 2, **NEWTONS}, 1),
    "results above": ("Run,Force (N),Time (s)\nA,9,2\nB,8,3\n\nt (s),F (N)", "{i},{f}", {}, 1),
    "pounds": ("t (s),Supply,Measured force (lbs)", "{i},{other},{f}", {}, 4.4482216),
    "a scale": ("t (s),raw,weight (kg)", "{i},{other},{f}", {}, 9.80665),
    "a battery": ("t (s),mass (kg),battery (V)", "{i},{f},{other}", {}, 9.80665),
    "gram-force": ("t (s),pull (gf)", "{i},{f}", {}, 9.80665e-3),
    "grams": ("t (s),ax (g),load (g)", "{i},{other},{f}", {}, 9.80665e-3),
    "grams by a sure name": ("t (s),AccX (g),draft (g)", "{i},{other},{f}", {}, 9.80665e-3),
    "a g-force": ("t (s),G-Force (g),tension (N)", "{i},{other},{f}", {}, 1),
    "grams in the cells": ("t (s),weight", "{i},{f} g", {}, 9.80665e-3),
    "grams among spaces": ("", "{clock} {f} g", {}, 9.80665e-3),
    "an acceleration": ("t (s),ax (g),CH1 (N)", "{i},{other},{f}", {}, 1),
}


@pytest.mark.parametrize("kind", ORDINARY)
def test_an_ordinary_record_passes_in_silence(saved, kind):
    head, row, arguments, newtons = ORDINARY[kind]

    def line(i):
        return row.format(i=i, f=force(i), clock=clock(i), run=i // 20, bit=i % 2, other=i % 7 / 3)

    record = read_draft(saved(head, line), **arguments)
    assert_allclose([record.time, record.force], [np.arange(40), newtons * forces()])


@pytest.mark.parametrize("name", ["Acceleration", "Longitudinal", "Horizontal", "Drawbar accel"])
def test_an_acceleration_is_no_force(saved, name):
    with pytest.raises(FileError, match="none of the columns"):
        read_draft(saved(f"t (s),{name} (g)", plain))


@pytest.mark.parametrize("remark", ["Unit: T", "Units: N", "Units,ms,lbf", "Draft in kg"])
def test_a_columns_own_unit_outranks_a_remark(saved, remark):
    path = saved(f"{remark}\nTime (s),Draft (daN)", plain)
    with pytest.warns(MechlibWarning, match="in row 1; the first is used"):
        assert_allclose(read_draft(path).force, 10 * forces())
    record = read_draft(path, "s", "daN")
    assert_allclose([record.time, record.force], [np.arange(40) / 10, 10 * forces()])
    with pytest.raises(FileError, match="says 'daN', but force_unit='N'"):
        read_draft(path, "s", "N")


@pytest.mark.parametrize("count", [8, 3000])
@pytest.mark.parametrize(
    "row, rate", [("[09:15:00] {ms}, Pull(N): {f}", 80), ("{clock},{ms},F={f}", None)]
)
def test_a_time_is_never_taken_for_the_force(saved, row, rate, count):
    def line(i):
        return row.format(ms=round(12.5 * i), f=force(i), clock=clock(i))

    with pytest.raises(FileError, match="rises evenly like a time"):
        read_draft(saved("", line, count), force_unit="N", rate=rate)


@pytest.mark.parametrize("lengths", [(1100, 1200), (40, 9), (9, 40)])
@pytest.mark.parametrize(
    "names, row, column",
    [
        ("Time (s),Force (N),Time (s),Force (N)", "{t},{f}", 4),
        ("Time (s),Load (N),,Time 2 (s),Load 2 (N),", "{t},{f},", 5),
        ("F (N),t (s),F (N),t (s)", "{f},{t}", 3),
        ("Time,CH1 (N),Time,CH2 (N)", "{clock},{f}", 4),
    ],
)
def test_a_run_beside_another_has_its_own_times(saved, names, row, column, lengths):
    steps = (1, 1) if lengths[0] > 1000 else (1, 2)  # the long runs begin alike

    def cells(i, run):
        t = i * steps[run]
        if i >= lengths[run]:
            return "," * row.count(",")
        return row.format(t=t, clock=clock(t), f=force(i) + run)

    path = saved(names, lambda i: f"{cells(i, 0)},{cells(i, 1)}", max(lengths))
    for run, picked in enumerate([column - row.count(",") - 1, column]):
        index = np.arange(lengths[run])
        record = read_draft(path, force_column=picked)
        assert_allclose([record.time, record.force], [index * steps[run], force(index) + run])


@pytest.mark.parametrize(
    "head, row, answers",
    [
        ("", "{ms},{f}", {"time_unit": "ms", "force_unit": "N"}),
        ("Force", "{f}", {"rate": 10, "force_unit": "N"}),
        (
            "Time,Left,Right",
            "{ms},{i},{f}",
            {"force_column": 3, "time_unit": "ms", "force_unit": "N"},
        ),
        (
            "Time A;Time B;Load A;Load B",
            "{ms};{i};{f:,};{i}",
            {"time_column": 1, "force_column": 3, "decimal": ","}
            | {"time_unit": "ms", "force_unit": "kN"},
        ),
    ],
)
def test_one_message_asks_for_all_that_is_missing(saved, head, row, answers):
    path = saved(head, lambda i: row.format(ms=100 * i, i=i % 7, f=force(i)))
    with pytest.raises(FileError) as refusal:
        read_draft(path)
    assert [name for name in answers if f"{name}=" not in str(refusal.value)] == []
    record = read_draft(path, **answers)
    assert_allclose([record.time, record.force], [np.arange(40) / 10, forces()])


@pytest.mark.parametrize("count", [40, 3000])
@pytest.mark.parametrize(
    "head, plus, minus",
    [("t (s),sign,F (N)", "+", "-"), ("t (s),,F (N)", "+", "−"), ("t (s),Sign,F (N)", "-", "")],
)
def test_a_column_of_signs_is_doubted_however_late_it_changes(saved, head, plus, minus, count):
    path = saved(head, lambda i: f"{i},{minus if i == count - 9 else plus},{force(i)}", count)
    with pytest.warns(MechlibWarning, match="column 2 .*may hold the signs"):
        read_draft(path)


@pytest.mark.parametrize("count", [40, 3000])
@pytest.mark.parametrize(
    "names, days",
    [
        ("Stamp", ("20240503", "20240504")),
        ("When", ("Fri", "Sat")),
        ("Day", ("3", "4")),
        ("Wochentag", ("Fr", "Sa")),
        ("D;M", ("3;5", "4;5")),
    ],
)
def test_a_day_that_is_no_date_is_doubted(saved, names, days, count):
    head = f"{names};Time;Draft (N)"
    path = saved(head, lambda i: f"{days[2 * i // count]};{clock(i)};{force(i)}", count)
    with pytest.warns(MechlibWarning, match=f"line {count // 2 + 2}: column 1 .*rows="):
        read_draft(path)
    assert len(read_draft(path, rows=(2, count // 2 + 1)).time) == count // 2


@pytest.mark.parametrize(
    "remark",
    ["Unità: kN", "Y-Axis,kN", "# force: daN", "Calibrated in kg 2024", "Range 50 kN", "CH2,t"],
)
def test_a_unit_in_loose_text_is_doubted(saved, remark):
    path = saved(f"{remark}\ntime (s),force", plain)
    with pytest.warns(MechlibWarning, match="line 1 has .*override_unit"):
        read_draft(path, force_unit="N")
    assert_allclose(read_draft(path, force_unit="N", override_unit=True).force, forces())


def test_a_loose_unit_is_doubted_for_times_and_lengths_too(saved):
    with pytest.warns(MechlibWarning, match="has 'ms'"):
        read_draft(saved("Clock counts ms since reset\ntime,force (N)", plain), time_unit="s")
    with pytest.warns(MechlibWarning, match="has 'cm'"):
        read_curve(saved("Digitised, cm grid\nx,y", plain), unit="mm")


@pytest.mark.parametrize(
    "sheets, number_format",
    [
        ({"data": [NAMES, *ROWS]}, '0.00" kN"'),
        ({"data": [NAMES, *ROWS]}, r"#,##0\ \k\g"),
        ({"data": [[*NAMES, None, "Unit:", "kN"], *ROWS]}, "General"),
        ({"about": [["Force (kg)", "Time (s)"]], "data": [NAMES, *ROWS]}, "General"),
        ({"about": [["Load", "kN"]], "data": [NAMES, *ROWS]}, "General"),
    ],
)
def test_a_unit_elsewhere_in_a_workbook_is_doubted(tmp_path, sheets, number_format):
    path = workbook(tmp_path / "a.xlsx", **sheets)
    book = openpyxl.load_workbook(path)
    book["data"]["B2"].number_format = number_format
    book.save(path)
    with pytest.warns(MechlibWarning, match="has 'k[Ng]'"):
        read_draft(path, force_unit="N")


def side_by_side(saved, lengths, gap=""):
    def line(i):
        runs = [f"{i},{force(i) + n}" if i < end else "," for n, end in enumerate(lengths)]
        return f",{gap}".join(runs)

    return saved(f",{gap}".join(f"t {n} (s),Force {n} (N)" for n in "123"), line, max(lengths))


@pytest.mark.parametrize("gap", ["", ","])
@pytest.mark.parametrize("lengths", [(100, 20, 30), (9, 12, 2500)])
def test_the_one_long_run_is_read_and_the_short_ones_are_named(saved, lengths, gap):
    path = side_by_side(saved, lengths, gap)
    longest = int(np.argmax(lengths))
    with pytest.warns(MechlibWarning, match="shorter run.*force_column=") as caught:
        assert_allclose(read_draft(path).force, forces(max(lengths)) + longest)
    for n, end in enumerate(lengths):
        assert f"Force {n + 1}" in str(caught[0].message)
        assert_allclose(read_draft(path, force_column=f"Force {n + 1} (N)").force, forces(end) + n)


@pytest.mark.parametrize("lengths", [(100, 20, 100), (40, 40, 40)])
def test_long_runs_tie(saved, lengths):
    path = side_by_side(saved, lengths)
    with pytest.raises(FileError, match="force_column=") as refusal:
        read_draft(path)
    for n, end in enumerate(lengths):
        assert f"Force {n + 1}" in str(refusal.value)
        assert_allclose(read_draft(path, force_column=2 * n + 2).force, forces(end) + n)


@pytest.mark.parametrize(
    "names, cells",
    [
        (",Statistic,Force (N)", ",max,{}"),
        (",,Load (N),Output (mV)", ",,{},2"),
        (",,F (N)", ",,{}"),
    ],
)
def test_a_table_at_the_side_is_no_run(saved, names, cells):
    def line(i):
        return plain(i) + (cells.format(i) if i < 8 else "," * cells.count(","))

    assert_allclose(read_draft(saved(f"t (s),Force (N){names}", line)).force, forces())


def test_short_runs_may_share_one_column_of_times(saved):
    path = saved("t (s),Run A (N),Run B (N)", lambda i: f"{plain(i)},{i if i < 9 else ''}")
    with pytest.warns(MechlibWarning, match=r"Run A.*Run B.*force_column="):
        assert_allclose(read_draft(path).force, forces())


@pytest.mark.parametrize("names", ["Plot,Force (N)", "Force (N),Count", "Load (N),Output (mV)"])
def test_a_users_own_table_beside_the_record_does_not_stop_it(saved, names):
    path = saved(f"t (s),Force (N),{names}", lambda i: plain(i) + (f",{i},{i}" if i < 6 else ",,"))
    with pytest.warns(MechlibWarning, match="shorter run"):
        assert_allclose(read_draft(path).force, forces())


@pytest.mark.parametrize("time, size", [("Time (s)", 1), ("t [ms]", 1e-3), ("time_s", 1)])
@pytest.mark.parametrize("again", ["", ".1", ".2"])
def test_a_time_that_pandas_has_renamed_is_a_repeated_one(saved, time, size, again):
    path = saved(f"{time},Speed,{time}{again},Draft (N)", lambda i: f"{10 * i},7,{i},{force(i)}")
    assert_allclose(read_draft(path).time, size * np.arange(40))


def test_a_day_that_comes_back_is_no_gap(saved):
    def line(i):
        return f"{['Fri', 'Sat'][i // 10 % 2]};{clock(i)};{force(i)}"

    assert_allclose(read_draft(saved("Day;Time;Draft (N)", line)).time, np.arange(40))


@pytest.mark.parametrize("names", ["Load cell (g),Surcharge (N)", "Drawbar (g),Hitch load (kg)"])
def test_grams_that_may_be_the_draft_give_way_aloud(saved, names):
    with pytest.warns(MechlibWarning, match="column 2 .*may be the draft in grams|may be a mass"):
        record = read_draft(saved(f"t (s),{names}", lambda i: f"{plain(i)},{i % 7}"))
    assert record.reading.columns[-1].number == 3


def test_a_short_curve_beside_a_long_one_is_named(saved):
    def line(i):
        return f"{i},{force(i)}," + (f"{-i},{2 * i}" if i < 9 else ",")

    with pytest.warns(MechlibWarning, match="could be in .*x2.*columns="):
        read_curve(saved("x1 (mm),y1 (mm),x2 (mm),y2 (mm)", line))


@pytest.mark.parametrize("gap", [",", "\t", " "])
@pytest.mark.parametrize("later", ["{t} 12.5 {f} 2.1", "{t} 2.1", "{t} 12.5 {f} 2.1 ok"])
@pytest.mark.parametrize("count, start, end", [(40, 30, 40), (9000, 4000, 9000), (9000, 5e3, 5001)])
def test_rows_that_gain_or_lose_a_field_are_named(saved, gap, later, count, start, end):
    def line(i):
        row = later if start <= i < end else "{t} {f} 2.1"
        return row.format(t=i, f=force(i)).replace(" ", gap)

    path = saved(gap.join(["t_s", "force_N", "speed"]), line, count)
    with pytest.warns(MechlibWarning, match=f"line {start + 2:.0f} has . fields.*rows="):
        read_draft(path)
    assert_allclose(read_draft(path, rows=(2, start + 1)).force, forces(int(start)))


@pytest.mark.parametrize("count", [40, 3000])
@pytest.mark.parametrize("end", [",", ",stone", ",stone, a big one", ",,mean,1200", ",stone,2"])
def test_a_remark_at_a_lines_end_is_no_new_field(saved, end, count):
    path = saved("t (s),F (N)", lambda i: plain(i) + ("" if i % 17 else end), count)
    assert_allclose(read_draft(path).force, forces(count))
