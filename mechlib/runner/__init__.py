"""Run notebooks through papermill: reproduce the papers, sweep parameters, open JupyterLab."""

from mechlib.runner._lab import copy_notebooks
from mechlib.runner._reproduce import NotebookError, reproduce
from mechlib.runner._sweep import sweep

__all__ = ["NotebookError", "copy_notebooks", "reproduce", "sweep"]
