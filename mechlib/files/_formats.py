"""Tell a file's format by its content, and say what to export from one that is not read."""

import re
from pathlib import Path

from mechlib.errors import FileError

_TABLE = "save it as xlsx or CSV"
_DRAWING = "export a 2-D DXF from the CAD program"
_EITHER = "export a table as CSV, or a drawing as DXF, from the program that made it"
_XML = rb"\s*(?:<[?!][^<]*+)*+"  # declarations and comments before the first element
# How each format begins, from its specification; its name; and the way on. The first match holds.
_FOREIGN = [
    (rb"\xd0\xcf\x11\xe0", "an old or locked Excel file", _TABLE),
    (rb"PK\x03\x04.{26}mimetype.{0,99}opendocument\.spreadsheet", "an ods spreadsheet", _TABLE),
    (rb"\x1f\x8b\x08|7z\xbc\xaf|Rar!\x1a", "a compressed archive", "unpack it first"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB .mat file", "export a CSV with writetable"),
    (rb"\x89HDF\r\n", "an HDF5 file", "export a CSV"),
    (rb"TDSh", "the index of a TDMS file", "read the .tdms file beside it"),
    (rb'"TOB[123]"', "a binary Campbell file", "convert it to TOA5 with CardConvert"),
    (rb"\s*%PDF-", "a PDF document", _EITHER),
    (rb"\x89PNG|\xff\xd8\xff", "a picture", _EITHER),
    (_XML + rb"<(?:\w+:)?svg\b", "an SVG drawing", "export a DXF from the drawing program"),
    (rb"\s*ISO-10303-21\s*;", "a STEP model", _DRAWING),
    (rb"AC10\d\d\x00", "a DWG drawing", "save it as DXF"),
]
_HEAD = 20_000  # bytes
# A workbook's parts may have any names, but the links between them lie in a folder _rels.
# Those of an xlsb end in .bin.
_WORKBOOK_PART = re.compile(rb"(?i)xl[/\\]workbook\.xml|_rels[/\\][^/\\]{1,255}(?<!\.bin)\.rels")


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def refuse_foreign(data: bytes, name: str) -> None:
    """Raise a FileError if the bytes are of a known format that mechlib does not read."""
    head = data[:_HEAD].removeprefix(b"\xef\xbb\xbf")
    for start, kind, remedy in _FOREIGN:
        if re.match(start, head, re.DOTALL):
            raise FileError(f"{name} is {kind}: {remedy}")
    if is_zip(data) and b"PK\x05\x06" in data[-70_000:] and not _WORKBOOK_PART.search(data):
        raise FileError(
            f"{name} is a zip archive, and no xlsx workbook: unpack it first, or {_EITHER}"
        )


def is_drawing(path: Path) -> bool:
    return path.suffix.lower() == ".dxf"
