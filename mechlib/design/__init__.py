"""Does your part pass? One call puts it through its duties, and says what to change if it fails.

The part itself is in SI. The other arguments are the parameters of its design notebook, with the
same names, units and defaults, and the advice names that notebook's parameters.

- `_tine`, `_tine_shape`, `_tine_advice`: `check_tine`, the measures of the unloaded shape, and what
  to change in a tine that fails.
- `_guide`: `check_guide`.
- `_hitch`, `_hitch_duties`, `_hitch_checks`, `_hitch_advice`: `check_hitch`, the hitch's state in
  each duty, its checks and remarks, and trials of other springs for the advice.
- `_result`: what the three results share, with their report.
- `_arguments`: reads a call's numbers; `read_parameters` and `read_numbers` read a notebook's.
- `_ranges`, `_slips`: each number's possible and usual range, and what is said outside them.
"""

from mechlib.design._arguments import read_numbers, read_parameters
from mechlib.design._guide import CheckedGuide, check_guide
from mechlib.design._hitch import CheckedHitch, check_hitch
from mechlib.design._tine import CheckedTine, check_tine

__all__ = [
    "CheckedGuide",
    "CheckedHitch",
    "CheckedTine",
    "check_guide",
    "check_hitch",
    "check_tine",
    "read_numbers",
    "read_parameters",
]
