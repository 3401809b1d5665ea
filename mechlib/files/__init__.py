"""Users' tables and drawings, in and out."""

from mechlib.files._curves import read_curve, write_curve
from mechlib.files._draft import read_draft
from mechlib.files._examples import locate
from mechlib.files._hitch import read_hitch

__all__ = ["locate", "read_curve", "read_draft", "read_hitch", "write_curve"]
