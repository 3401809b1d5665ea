"""Users' tables and drawings, in and out. All that is read comes back in SI.

`read_draft` reads a measured record, `read_curve` and `read_tine` a shape, and `read_hitch` a
linkage. A `Reading` says what was taken from a file. docs/files.md and docs/drawings.md have the
rules.

- `_tables`: text, xlsx, .lvm, TOA5 and TDMS, to a draft record or to points.
- `_drawings`: DXF, to a part's axis and thickness; and parts, to DXF.
- `_arguments`: what the user says of a file.
- `_curves`: a curve from a table or a drawing, and back.
- `_tine`: a tine's shape, checked for how it hangs.
- `_verdict`: a verdict's report, to a file.
- `_formats`: the formats that are not read, and what to export from them.
- `_in_plane`: the plane that a curve in space lies in.

`mechlib._hitch_file` and `mechlib._numbers`, the one parser of numbers and units, lie outside this
package, so that the papers read their hitch without loading it.
"""

from mechlib._examples import locate
from mechlib._hitch_file import read_hitch
from mechlib._reading import ColumnReading, Reading
from mechlib.files._curves import read_curve, write_curve
from mechlib.files._drawings._write import write_plate, write_tine
from mechlib.files._tables._draft import read_draft
from mechlib.files._tine import TineShape, read_tine
from mechlib.files._verdict import write_report

__all__ = [
    "ColumnReading",
    "Reading",
    "TineShape",
    "locate",
    "read_curve",
    "read_draft",
    "read_hitch",
    "read_tine",
    "write_curve",
    "write_plate",
    "write_report",
    "write_tine",
]
