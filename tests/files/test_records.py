"""Draft records as loggers save them. The reference is the record that was written."""

import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib._disk import decode
from mechlib.errors import FileError, InputError, MechlibWarning
from mechlib.files import read_draft

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
TIME = np.arange(1500) / 100
KILONEWTONS = np.round(11 + 2 * np.sin(7 * TIME), 2)
START = datetime.datetime(2024, 4, 30, 23, 59, 53)


@pytest.fixture
def logged(tmp_path):
    """A file of a head, a row for each sample and a foot."""

    def log(head, row, foot="", time=TIME, force=KILONEWTONS):
        rows = [
            row.format(
                i=i,
                t=t,
                f=f,
                ms=1e3 * t,
                at=START + datetime.timedelta(seconds=t),
                other=4 + i % 7 / 7,
            )
            for i, (t, f) in enumerate(zip(time, force, strict=True))
        ]
        (tmp_path / "log.txt").write_text("\n".join([head, *rows, foot]), "utf-8")
        return tmp_path / "log.txt"

    return log


def assert_is_the_record(record):
    assert_allclose(record.time, TIME, atol=1e-6)
    assert_allclose(record.force, 1e3 * KILONEWTONS)


LABVIEW = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nDate\t2024/04/30\nTime\t23:59:53.25\n"
    "***End_of_Header***\t\n\t\nChannels\t2\t\nSamples\t9\t9\nTime\t23:59:53\t23:59:53\n"
    "Y_Unit_Label\tmm\tkN\nX_Dimension\tTime\tTime\nX0\t0.0E+0\t0.0E+0\nDelta_X\t0.01\t0.01\n"
    "***End_of_Header***\t\t\nX_Value\tUntitled\tUntitled 1\tComment"
)
LAYOUTS = {
    "channels": ("Vertical force (kN),Draft force (kN),Time (s)", "{other:.2f},{f},{t}"),
    "speed": ("t/s,Speed m/s,Engine load (%),Load [kN]", "{t},2.{i},{other:.1f},{f}"),
    "iso": ("Timestamp,Record,Draft (kN)", "{at:%Y-%m-%dT%H:%M:%S.%f}+02:00,{i},{f}"),
    "clock": ("Date;Time;F (kN)", "{at:%m/%d/%Y;%I:%M:%S.%f %p};{f}"),
    "minutes": ("Time,Pull (kN)", "{at:%M:%S.%f},{f}"),
    "spaces": ("stamp force_kN", "{at:%d.%m.%Y %H:%M:%S.%f} {f}"),
    "long names": ("Time (s) Draft force (kN) Vertical force (kN)", "{t} {f} {other:.2f}"),
    "microcontroller": ("millis,weight (kN)", "{ms:.0f},{f}"),
    "other loads": ("t (s),Axle load (kN),Ch2 (kN),n", "{t},{other:.0f},{f},{i}"),
    "unit row": ("A\tB\tC\n[mm]\t[msec]\t[kN]", "{other:.1f}\t{ms:.0f}\t{f}"),
    "footer": (
        "Plot 4, run 2\nRate,100\n\ntime (s),force (kN)",
        "{t},{f}",
        "\nMean,11\nN,1500\nEnd",
    ),
    "labels last": ("force (kN),time (s)", "{f},{t}", "11,Mean\n13,Max"),
    "labview": (LABVIEW, "{t:.6f}\t{other:.3f}\t{f}"),
    "labview without time": (LABVIEW, "\t{other:.3f}\t{f}"),
    "catman": (
        "HBM_CATMAN_DATAFILE_40\n\n30.04.2024\n23:59\nCHANNELS: 2\n\nTime  1 - default rate\t"
        "MX840_CH 1\ns\tkN\nT0 =30.04.2024 23:59:53\tT0 =30.04.2024\ndt =10 ms\tdt =10 ms\n",
        "{t}\t{f}",
    ),
    "toa5": (
        '"TOA5","Plough","CR1000","1234","CR1000.Std.32","CPU:a.CR1","9","Fast"\n'
        '"TIMESTAMP","RECORD","BattV","Draft_Avg"\n"TS","RN","Volts","kN"\n"","","Smp","Avg"',
        '"{at:%Y-%m-%d %H:%M:%S.%f}",{i},{other:.2f},{f}',
    ),
    "dewesoft": (
        "Data info\nFile name: a.dxd\nStart time: 4/30/2024 23:59:53.000\nSample rate: 100\n\n"
        "Events\nType\tEvent\tTime\tComment\n1\tstarted\t0\t\n2\tstopped\t15\t\n\n"
        "Data1\nTime (s)\tAI 1 (kN)\tAI 2 (mm)",
        "{t}\t{f}\t{other:.2f}",
    ),
    "catman with numbered channels": (
        "CHANNELS: 2\n\nZeit  1 - Messrate CH=1\tZugkraft CH=2\ns\tkN\n"
        "30.04.24 23:59:53\t30.04.24 23:59:53\ndt =10 ms\tdt =10 ms\n",
        "{t}\t{f}",
    ),
    "labview with one channel": (
        "X_Columns\tNo\nY_Unit_Label\tkN\t\nDelta_X\t0.01\t\nX_Value\tDraft\tComment",
        "\t{f}",
    ),
    "derived channels": (
        "t (s),Draft_Std (kN),Draft_Max (kN),Force (kN)",
        "{t},0.5,{other:.2f},{f}",
    ),
    "month by name": ("time;draft_kN", "{at:%d %b %Y %H:%M:%S.%f};{f}"),
    "pandas duration": ("time,draft_kN", "0 days 00:00:{t:09.6f},{f}"),
    "table as footer": ("t (s),F (kN)", "{t},{f}", "\nSummary\nmin,max,mean\n9,13,11\nEnd"),
    "table under a clock": ("Time,F (kN)", "{at:%H:%M:%S.%f},{f}", "\nMean,Max\n11,13"),
    "events as footer": ("t (s),F (kN)", "{t},{f}", "[Events]\nTime,Event\n0.1,Start"),
    "count as footer": ("t (s),F (kN)", "{t},{f}", "1500 samples written"),
    "stated rate": ("Sample rate: 100 Hz\nSample,Force (kN)", "{i},{f}"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("count", [1500, 40])
def test_loggers_layouts(logged, layout, count):
    record = read_draft(logged(*LAYOUTS[layout], time=TIME[:count], force=KILONEWTONS[:count]))
    assert_allclose(
        [record.time, record.force], [TIME[:count], 1e3 * KILONEWTONS[:count]], atol=1e-6
    )


def test_a_workbook_with_real_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["When", "Draft (lbs)"])
    for t, f in zip(TIME, KILONEWTONS, strict=True):
        book.active.append([START + datetime.timedelta(seconds=t), f * 224.80894309971])
    book.save(tmp_path / "a.xlsx")
    assert_is_the_record(read_draft(tmp_path / "a.xlsx"))
    book.create_sheet("Notes", 0).append(["Depth", 20])
    book["Notes"].append(["Speed", 7])
    book.save(tmp_path / "a.xlsx")
    assert_is_the_record(read_draft(tmp_path / "a.xlsx"))


def test_t_is_a_time_as_a_name_and_a_tonne_as_a_unit(logged):
    assert_is_the_record(read_draft(logged("t (s),F (t)", "{t},{f}", force=KILONEWTONS / 9.80665)))


@pytest.mark.parametrize("mark", ["NAN", "", "#N/A", "OVER", "-9999", "7999", "9.9E+37"])
@pytest.mark.parametrize("places", [[0], [700, 701], [1498, 1499]])
def test_samples_without_a_reading(logged, mark, places):
    written = KILONEWTONS.astype(object)
    written[places] = mark
    path = logged("t (s),F (kN)", "{t},{f}", force=written)
    with pytest.raises((FileError, MechlibWarning), match=f"line {places[0] + 2}.*skip_missing"):
        read_draft(path)
    with pytest.warns(MechlibWarning, match=f"{len(places)} of 1500 samples have no reading"):
        record = read_draft(path, skip_missing=True)
    assert_allclose(record.time, np.delete(TIME, places))
    assert_allclose(record.force, np.delete(1e3 * KILONEWTONS, places))


def test_a_reading_that_happens_to_equal_a_code_is_kept(logged):
    force = np.r_[9999, 1e3 * KILONEWTONS[1:]]
    path = logged("t (s),F (N)", "{t},{f}", force=force)
    assert_allclose(read_draft(path, skip_missing=True).force, force)


def test_newtons_that_are_labelled_kilonewtons(logged):
    with pytest.warns(MechlibWarning, match="beyond any tractor.*unit of column 2"):
        read_draft(logged("t (s),F (kN)", "{t},{f}", force=1e3 * KILONEWTONS))


@pytest.mark.parametrize(
    "foot", ["\nlost,sync\n15.01,9\n15.02,9", "lost,sync\n99,9", "\nlost,sync\n60,9\n60.01,9"]
)
def test_data_after_a_remark_are_no_footer(logged, foot):
    with pytest.raises(FileError, match="'lost' is not"):
        read_draft(logged("t (s),F (kN)", "{t},{f}", foot))


@pytest.mark.parametrize(
    "head, row, words, remedy",
    [
        (
            "t (s),Left (kN),Right (kN)",
            "{t},{other},{f}",
            r"2 \('Left \(kN\)'\), 3.*force_column=",
            {"force_column": "right"},
        ),
        ("t (s),Vertical force (kN)", "{t},{f}", "none of the columns", {"force_column": 2}),
        ("Sample,Force (kN)", "{i},{f}", "counts samples.*rate=", {"rate": 100}),
        ("Force (kN)", "{f}", "no column is the time.*rate=", {"rate": 100}),
        ("Time,Force (kN)", "{at:%H:%M},{f}", "hours and minutes.*rate=", {"rate": 100}),
        ("Time,Load", "{t},{f}", "unit of column 2", {"time_unit": "s", "force_unit": "kN"}),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_remedy(logged, head, row, words, remedy):
    with pytest.raises(FileError, match=words):
        read_draft(logged(head, row))
    assert_is_the_record(read_draft(logged(head, row), **remedy))


@pytest.mark.parametrize(
    "head, options, words",
    [
        ("Time,Load\ns,kN", {"force_unit": "N"}, "line 2, column 2 says 'kN'"),
        ("Time,Load\ns,mV", {"force_unit": "N"}, "unknown unit 'mV'"),
        ("Time (s),Load (N)\ns,kN", {}, "against 'N' in its heading"),
        ("Time (s),Load (kN)", {"rate": 50}, "against rate=50"),
        ("Time (s),Load (kN)", {"window": (20, 30)}, "runs from 0 to 14.99 s"),
    ],
)
def test_contradictions(logged, head, options, words):
    with pytest.raises(InputError, match=words):
        read_draft(logged(head, "{t},{f}"), **options)


@pytest.mark.parametrize("row", ["{t:.1f},{f}", "{at:%H:%M:%S},{f}"])
def test_rounded_times_are_spread(logged, row):
    with pytest.warns(MechlibWarning, match="times repeat"):
        assert_is_the_record(read_draft(logged("time (s),force (kN)", row)))


def test_a_last_line_that_was_cut_short(logged):
    with pytest.warns(MechlibWarning, match="line 1502: this last line is cut short"):
        assert_is_the_record(read_draft(logged("t (s),F (kN)", "{t},{f}", "15.0")))


def test_a_pause_a_window_and_a_reversed_sign(logged):
    path = logged("t (s),F (kN)", "{t},{f}", time=TIME + 45 * (TIME >= 12), force=-KILONEWTONS)
    with pytest.warns(MechlibWarning) as caught:
        read_draft(path)
    pause, sign = (str(warning.message) for warning in caught)
    assert "line 1202: the record has a gap of 45 s" in pause and "reverse_sign=True" in sign
    record = read_draft(path, window=(None, 11), reverse_sign=True)
    assert_allclose(record.force, 1e3 * KILONEWTONS[:1101])


@pytest.mark.parametrize("line", [3, 1003, 2000, 3990])
@pytest.mark.parametrize("damage", ["{t},NaN", "{t},", "lost,sync", "{t}", "0,1"])
def test_damage_anywhere_in_a_long_record_is_named(tmp_path, monkeypatch, line, damage):
    """In the head, in the first stretch and in a later one, and in the tail."""
    monkeypatch.setattr("mechlib.files._tables._read_values._STRETCH", 4000)
    lines = ["t (s),F (N)", *(f"{i / 1e3},{i % 97}" for i in range(1, 4000))]
    lines[line - 1] = damage.format(t=(line - 1) / 1e3)
    (tmp_path / "a.csv").write_text("\r\n".join(lines))
    with pytest.raises(FileError, match=f"line {line}[,:]"):
        read_draft(tmp_path / "a.csv")


def test_a_record_past_the_limits_of_other_tables(tmp_path):
    rows = (f"{i / 1e3:.3f};{i % 977:.12f};{i % 13:.12f}" for i in range(600_000))
    (tmp_path / "a.csv").write_text("\n".join(["t (s);F (N);v", *rows]).replace(".", ","))
    assert (read_draft(tmp_path / "a.csv").force == np.arange(600_000) % 977).all()


@given(
    seed=st.integers(0, 10**6),
    separator=st.sampled_from([",", ";", "\t", " ", ", "]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_random_record_reads_back_right_or_is_refused(
    tmp_path_factory, seed, separator, encoding
):
    random = np.random.default_rng(seed)
    count, rate = random.choice([5, 60, 1200]), random.choice([10, 100, 1000])
    time, force = np.arange(count) / rate, random.uniform(2, 30, count).round(2)
    (time_unit, per_second), (force_unit, size) = (
        [("s", 1), ("ms", 1e3)][seed % 2],
        [("kN", 1), ("N", 1e3)][seed // 2 % 2],
    )
    columns = [
        (random.choice(["Time", "t", "Zeit", "Ch0"]), time_unit, (time * per_second).round(6)),
        (random.choice(["Draft", "Force", "Load", "Ch1"]), force_unit, (force * size).round(6)),
        *random.permutation(
            np.array(
                [
                    ("Vertical", "kN", force / 3),
                    ("Speed", "m/s", time + 2),
                    ("Index", "-", np.arange(count)),
                    ("Größe", "mm", force * 2),
                ],
                object,
            )
        )[: random.integers(4)],
    ]
    names, units, values = zip(*(columns[i] for i in random.permutation(len(columns))), strict=True)
    head = (
        [[f"{n}({u})" for n, u in zip(names, units, strict=True)]]
        if random.random() < 0.5
        else [names, units]
    )
    rows = [[f"{value:g}" for value in row] for row in zip(*values, strict=True)]
    if "," not in separator and random.random() < 0.5:
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    lines = (
        [["Field 7"], ["Gain", "2"], []][: random.integers(4)]
        + head
        + rows
        + [["Max", "30"]][: random.integers(2) if units[0] != force_unit else 0]  # or an overload
    )
    path = tmp_path_factory.mktemp("log") / "a.txt"
    path.write_text("\n".join(map(separator.join, lines)), encoding)
    try:
        record = read_draft(path)
    except FileError as error:
        assert "ambiguous" in str(error) and "," in "".join(np.ravel(rows))
    else:
        assert_allclose([record.time, record.force], [time, 1e3 * force], atol=1e-9)


@pytest.mark.parametrize(
    "text, codec",
    [
        ("Größe;Maß", "cp1252"),
        ("Charrue à 3 corps, créée", "cp1252"),
        ("Ø 32 × 10", "cp1252"),
        ("Tração, pressão", "cp1252"),
        ("t, с;F, Н", "cp1251"),
        ("Time;Сила тяги", "cp1251"),
    ],
)
def test_accents_stay_accents(text, codec):
    assert decode(text.encode(codec), "a") == text


def test_forces_that_outlast_their_times_are_no_footer(logged):
    with pytest.raises(FileError, match="line 1502, column 1: the cell is empty"):
        read_draft(logged("t (s),F (kN)", "{t},{f}", ",9\n" * 30))
