"""Progress bars."""

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(wanted: bool = True, **options: Any) -> tqdm:
    """Quiet unless someone can watch it, in a terminal or a notebook."""
    watched = sys.stderr is not None and (sys.stderr.isatty() or hasattr(sys.stderr, "session"))
    return tqdm(disable=not (wanted and watched), **options)
