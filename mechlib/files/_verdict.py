"""A verdict's report, to a file."""

from pathlib import Path

from mechlib._checks import as_path, require_type
from mechlib._disk import encode, write_bytes


def write_report(path: str | Path, report: str) -> Path:
    """Write a report in UTF-8, whole or not at all, and make its folder if need be.

    Parameters
    ----------
    path : str or Path
        Such as "out/verdict.md".
    report : str
        From `report()` of a result of `mechlib.design`.

    Returns
    -------
    Path
        The file that was written.
    """
    require_type("report", report, str, "text, from a result's report()")
    path = as_path("path", path)
    write_bytes(path, encode(report))
    return path
