"""Checked reproductions of three farm-machinery papers, and exact solvers for your own part."""

__version__ = "0.1.0"
