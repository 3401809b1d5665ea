"""Printed against derived, and a computed verdict."""

from mechlib.audit._audit import Audit
from mechlib.audit._causes import WEIGHTS, Cause
from mechlib.audit._records import VERDICTS, Record
from mechlib.audit._transcript import Printed

__all__ = ["VERDICTS", "WEIGHTS", "Audit", "Cause", "Printed", "Record"]
