"""These tests run each notebook dozens of times, and most of its algebra is the same each time."""

import copy
from functools import cache

import nbformat
import pytest
import sympy as sp
from sympy.integrals import risch

from mechlib.audit import _audit
from mechlib.papers import _symbols

PURE = (
    (sp, "integrate"),
    (sp, "simplify"),
    (sp, "solve"),
    (sp, "trigsimp"),
    (risch, "risch_integrate"),
    (_audit, "latex"),
    (_symbols, "varying"),
)


def remembering(function):
    cached = cache(function)

    def call(*arguments, **options):
        try:
            hash((arguments, *options.values()))
        except TypeError:
            return function(*arguments, **options)
        result = cached(*arguments, **options)
        return copy.copy(result) if isinstance(result, list | dict) else result

    return call


REMEMBERING = {(module, name): remembering(getattr(module, name)) for module, name in PURE}
read_once = cache(nbformat.read)


@pytest.fixture(autouse=True, scope="module")
def no_work_is_done_twice():
    with pytest.MonkeyPatch.context() as patch:
        for (module, name), function in REMEMBERING.items():
            patch.setattr(module, name, function)
        patch.setattr(nbformat, "read", read_once)
        yield
