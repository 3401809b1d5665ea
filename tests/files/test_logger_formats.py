"""Formats that name themselves, written here as their makers describe them."""

import numpy as np
import pandas as pd
import pytest
from nptdms import ChannelObject, TdmsFile, TdmsWriter
from numpy.testing import assert_allclose

from mechlib.errors import FileError, MechlibWarning
from mechlib.files import read_draft

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
FORCE = np.round(4000 + 900 * np.sin(np.arange(1500)), 1)
TIME = np.arange(1500) / 100


def segment(
    x_columns, force, *, start=0, clock="10:00:00", unit="Newtons", name="Dev1/ai1", step=0.01
):
    """The rows of one .lvm segment, whose second channel is the force."""
    gap = [""] if x_columns == "Multi" else []
    tags = {
        "Samples": (len(force), len(force)),
        "Date": ("2025/04/02", "2025/04/02"),
        "Time": (clock, clock),
        "Y_Unit_Label": ("Volts", unit),
        "X_Dimension": ("Time", "Time"),
        "X0": (f"{start:.6E}", f"{start:.6E}"),
        "Delta_X": (f"{step:.6f}", f"{step:.6f}"),
    }
    rows = [[""], ["Channels", 2], *([tag, a, *gap, b, ""] for tag, (a, b) in tags.items())]
    rows += [
        ["***End_of_Header***"],
        ["X_Value", "Second", *["X_Value" for _ in gap], name, "Comment"],
    ]
    for index, value in enumerate(force):
        time = "" if x_columns == "No" else f"{start + step * index:.6f}"
        # With a column of times each, the first channel runs at another rate.
        cells = [f"{index / 2:.6f}", "0.250000", time] if gap else [time, "0.250000"]
        rows.append([*cells, f"{value:.6f}"])
    return rows


def lvm(folder, x_columns, *segments, separator="\t", mark="."):
    rows = [["LabVIEW Measurement", ""], ["Separator", "Tab" if separator == "\t" else "Comma"]]
    rows += [["Decimal_Separator", "."], ["X_Columns", x_columns], ["***End_of_Header***", ""]]
    rows += [row for part in segments for row in part]
    text = "".join(separator.join(map(str, row)) + "\r\n" for row in rows)
    (folder / "a.lvm").write_bytes(text.replace(".", mark).encode())
    return folder / "a.lvm"


@pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])
@pytest.mark.parametrize("separator, mark", [("\t", "."), ("\t", ","), (",", ".")])
@pytest.mark.parametrize("second", [{"start": 11}, {"clock": "10:00:11"}])
def test_lvm_in_segments(tmp_path, x_columns, separator, mark, second):
    special = [["***Start_Special***"], ["Packet_Notes"], [1, 2, 3, 4], ["***End_Special***"]]
    parts = segment(x_columns, FORCE[:1100]), special, segment(x_columns, FORCE[1100:], **second)
    record = read_draft(lvm(tmp_path, x_columns, *parts, separator=separator, mark=mark))
    assert_allclose([record.time, record.force], [TIME, FORCE], atol=1e-9)
    assert record.reading.columns[-1].unit_from == "Y_Unit_Label"


def test_an_lvm_label_beats_a_channels_name(tmp_path):
    path = lvm(tmp_path, "One", segment("One", FORCE[:20], unit="Volts", name="Draft (kN)"))
    with pytest.raises(FileError, match=r"unknown unit 'Volts'.*override_unit=True"):
        read_draft(path, force_unit="kN")
    assert_allclose(read_draft(path, force_unit="N", override_unit=True).force, FORCE[:20])
    path = lvm(tmp_path, "One", segment("One", FORCE[:20], name="Draft (kN)"))
    with pytest.warns(MechlibWarning, match="against 'kN' in the channel's name"):
        assert_allclose(read_draft(path).force, FORCE[:20])
    path = lvm(tmp_path, "One", segment("One", FORCE[:20], unit="", name="Draft (N)"))
    with pytest.warns(MechlibWarning, match="taken to be N, from the channel's name"):
        read_draft(path)


def test_lvm_segments_that_differ_are_read_one_at_a_time(tmp_path):
    path = lvm(tmp_path, "No", segment("No", FORCE[:20]), segment("No", [4, 5, 3], unit="kN"))
    with pytest.raises(FileError, match=r"says 'kN', but the first segment says 'Newtons'.*rows="):
        read_draft(path)
    assert_allclose(read_draft(path, rows=(None, 36)).force, FORCE[:20])
    assert_allclose(read_draft(path, rows=(48, None)).force, [4000, 5000, 3000])


@pytest.mark.parametrize("x_columns", ["No", "One"])
def test_the_step_that_labview_makes_up_is_doubted(tmp_path, x_columns):
    path = lvm(tmp_path, x_columns, segment(x_columns, FORCE[:20], step=1))
    with pytest.warns(MechlibWarning, match="1 s apart.*rate="):
        read_draft(path)
    assert_allclose(read_draft(path, rate=100).time, TIME[:20])


@pytest.mark.parametrize("units", [["TS", "RN", "", "N"], ["TS", "RN", "", ""], ["", "", "", ""]])
def test_toa5_agrees_with_pandas(tmp_path, units):
    head = [
        ["TOA5", "Plough", "CR6", "17", "CR6.Std.12", "CPU:draft.CR6", "5", "Fast"],
        ["TIMESTAMP", "RECORD", "Pull_Max(1)", "Pull(1)"],
        units,
        ["", "", "Max", "Smp"],
    ]
    stamps = pd.Timestamp("2025-04-02 23:59:55") + pd.to_timedelta(10 * np.arange(1500), "ms")
    rows = [",".join(f'"{cell}"' for cell in row) for row in head]
    rows += [f'"{at}",{i},5000,{f}' for i, (at, f) in enumerate(zip(stamps, FORCE, strict=True))]
    rows[1200] = rows[1200].rpartition(",")[0] + ',"NAN"'
    (path := tmp_path / "a.dat").write_text("\n".join(rows))
    table = pd.read_csv(path, skiprows=[0, 2, 3], na_values="NAN").dropna()
    times = pd.to_datetime(table["TIMESTAMP"], format="ISO8601")
    with pytest.warns(MechlibWarning, match="1 of 1500 samples"):
        record = read_draft(path, force_unit="N", skip_missing=True)
    assert_allclose(record.force, table["Pull(1)"])
    assert_allclose(record.time, (times - times[0]).dt.total_seconds())
    assert (record.reading.header_row, record.reading.rows) == (2, (5, 1504))


def tdms(folder, *channels):
    with TdmsWriter(folder / "a.tdms") as writer:
        writer.write_segment([ChannelObject(*channel) for channel in channels])
    return folder / "a.tdms"


def test_a_tdms_waveform(tmp_path):
    wave = {"wf_increment": 0.01, "wf_start_offset": 2.0}
    path = tdms(
        tmp_path,
        ("Setup", "Gain", np.array([2.0, 3.0])),
        ("Run", "Notes", ["dry"]),
        ("Run", "Mod1/ai0", FORCE, wave | {"unit_string": "V"}),
        ("Run", "Mod1/ai1", FORCE / 1e3, wave | {"unit_string": "kN"}),
    )
    record = read_draft(path)
    assert_allclose(record.force, FORCE)
    assert_allclose(record.time, TdmsFile.read(path)["Run"]["Mod1/ai1"].time_track())
    assert (record.reading.sheet, record.reading.rate) == ("Run", 100)
    assert_allclose(read_draft(path, sheet="Run", rows=(11, 20)).time, record.time[10:20])
    with pytest.raises(FileError, match="unknown unit 'V'"):
        read_draft(path, force_unit="N", force_column="Mod1/ai0")
    path = tdms(tmp_path, ("Run", "Draft", FORCE, wave | {"unit_string": "N"}))
    path.write_bytes(path.read_bytes()[:-80])
    with pytest.warns(MechlibWarning, match="cut short"):
        assert_allclose(read_draft(path).force, FORCE[:-10])
    path.write_bytes(path.read_bytes()[:60])
    with pytest.raises((FileError, MechlibWarning), match=r"a\.tdms"):
        read_draft(path)


def test_tdms_with_time_stamps_and_a_dropout(tmp_path):
    stamps = np.datetime64("2025-04-02T10:00", "us") + 10_000 * np.arange(50)
    force = np.r_[FORCE[:49], np.nan]
    path = tdms(tmp_path, ("A", "When", stamps), ("A", "Draft", force, {"unit_string": "N"}))
    with pytest.raises(FileError, match=r"row 50.*skip_missing=True"):
        read_draft(path)
    with pytest.warns(MechlibWarning, match="1 of 50"):
        record = read_draft(path, skip_missing=True)
    assert_allclose([record.time, record.force], [TIME[:49], FORCE[:49]], atol=2e-6)
