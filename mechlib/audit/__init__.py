"""Printed against derived, and a computed verdict."""

from mechlib.audit._audit import Audit
from mechlib.audit._records import VERDICTS, Record
from mechlib.audit._transcript import Printed

__all__ = ["VERDICTS", "Audit", "Printed", "Record"]
