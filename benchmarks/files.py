"""read_draft beside numpy.loadtxt, on an hour at 1 kHz."""

import tempfile
from pathlib import Path

import numpy as np
from measure import against, best_times, peak_megabytes

from mechlib.files import read_draft


def main() -> None:
    time = np.arange(3_600_000) / 1e3
    force = np.random.default_rng(0).normal(12, 2, len(time))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "hour.csv")
        header = "time (s),draft (kN)"
        np.savetxt(path, np.c_[time, force], "%.3f", ",", header=header, comments="")
        ours, numpy = best_times(
            5, lambda: read_draft(path), lambda: np.loadtxt(path, delimiter=",", skiprows=1)
        )
        print(f"{path.stat().st_size / 1e6:.0f} MB: {ours:.2f} s, numpy.loadtxt {numpy:.2f} s")
        against("time over numpy.loadtxt's", ours / numpy, at_most=3)
        against("peak memory, MB", peak_megabytes(lambda: read_draft(path)), at_most=2000)


if __name__ == "__main__":
    main()
