"""A planar, inextensible cantilever of any shape under a tip load, with large deflections.

Build a `Rod` from a section, `bend` it, and ask the result for its `fatigue` or its `modes`.
`YIELD_STRENGTH` and `TENSILE_STRENGTH` map the names of steels to typical values in Pa.

The modules, from the input to the answers:

- `_sections`, `_steels`, `_soil`: the bar's cross-section, its strength, and the soil's draft.
- `_rod`: the unloaded rod. `_two_arcs` shapes a tine, and `_shapes` and `_splines` fit curves.
- `_mesh`, `_gauss`: panels along the rod, and integration on them.
- `_equilibrium`: the solver, with its method and accuracy.
- `_bend`: loads in, results out. `_fields` derives shape, stress and compliance.
- `_inverse`, `_fatigue`, `_lightest`: the force for a lift, safety against fatigue, the optimiser.
- `_modes`, `_sideways`: vibration in the rod's plane, and across it.
- `_folding`: buckling across that plane.
"""

from mechlib.rod._bend import Along, Bent, bend
from mechlib.rod._fatigue import Fatigue, fatigue
from mechlib.rod._folding import sideways_buckling
from mechlib.rod._inverse import load_for
from mechlib.rod._lightest import TineDesign, lightest_tine
from mechlib.rod._modes import Modes, modes
from mechlib.rod._rod import Rod
from mechlib.rod._sections import Rectangle, Round, Stepped, Tapered
from mechlib.rod._sideways import Sideways, sideways
from mechlib.rod._soil import draft
from mechlib.rod._steels import TENSILE_STRENGTH, YIELD_STRENGTH
from mechlib.rod._two_arcs import two_arc_tine

__all__ = [
    "TENSILE_STRENGTH",
    "YIELD_STRENGTH",
    "Along",
    "Bent",
    "Fatigue",
    "Modes",
    "Rectangle",
    "Rod",
    "Round",
    "Sideways",
    "Stepped",
    "Tapered",
    "TineDesign",
    "bend",
    "draft",
    "fatigue",
    "lightest_tine",
    "load_for",
    "modes",
    "sideways",
    "sideways_buckling",
    "two_arc_tine",
]
