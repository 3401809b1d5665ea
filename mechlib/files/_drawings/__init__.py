"""DXF drawings, from bytes to a part and back.

`_read` loads a drawing, finds its unit, and runs these steps:

- `_strands`: entities to sampled lines, each with its role, and the dimensions and text.
- `_join`: lines to loops and open curves.
- `_axis`: a loop to a bar's axis and thickness.
- `_choose`: which loop or curve is the `Part`, which `_part` defines.
- `_scale`: the true size over the drawn size.

Writing: `_contour` fits a tine's outline with arcs, and `_write` makes the file.
`_polylines` has the geometry that the steps share.
"""

import logging

# ezdxf logs what it mends or passes over. With no handler at all, Python would print that.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())
