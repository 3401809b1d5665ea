"""The mechlib command."""

from __future__ import annotations

import argparse
import io
import os
import re
import signal
import sys
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mechlib import __version__
from mechlib._checks import as_list
from mechlib.errors import MechlibError, MechlibWarning

__all__ = ["main"]

_SHIELD = "\0"  # no command line can hold it


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mechlib",
        description="Reproduce three farm-machinery papers, and design your own part.",
    )
    parser.add_argument("--version", action="version", version=f"mechlib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    reproduce = commands.add_parser("reproduce", help="run the paper notebooks and write a report")
    reproduce.add_argument(
        "notebooks",
        nargs="*",
        metavar="NOTEBOOK",
        help="a name or a file (default: riser planter hitch)",
    )

    sweep = commands.add_parser("sweep", help="run a notebook over a grid or a table of cases")
    sweep.add_argument("notebook", metavar="NOTEBOOK", help="a shipped notebook's name, or a file")
    sweep.add_argument(
        "-p",
        "--parameter",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="a parameter and its values; repeat for a grid",
    )
    sweep.add_argument(
        "--cases", metavar="TABLE", help="CSV or xlsx with a column for each parameter"
    )
    sweep.add_argument(
        "--jobs", type=int, metavar="N", help="cases at a time (default: one a core)"
    )
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    sweep.add_argument(
        "--cluster-wait",
        type=float,
        default=60.0,
        metavar="SECONDS",
        help="for a lost worker or scheduler, before giving up (default: 60)",
    )

    for command, folder, what in (
        (reproduce, "mechlib-out", "notebook"),
        (sweep, "mechlib-sweep", "case"),
    ):
        command.add_argument("--out", default=folder, metavar="DIR", help=f"default: {folder}")
        command.add_argument(
            "--timeout",
            type=float,
            default=600.0,
            metavar="SECONDS",
            help=f"for each {what} (default: 600)",
        )

    lab = commands.add_parser(
        "lab",
        help="copy the notebooks to a folder and open JupyterLab",
        epilog="Options after -- go to JupyterLab.",
    )
    lab.add_argument(
        "folder",
        nargs="?",
        default="mechlib-notebooks",
        metavar="DIR",
        help="default: mechlib-notebooks",
    )
    return parser


def _reproduce(arguments: argparse.Namespace) -> int:
    from mechlib.audit._summary import for_terminal
    from mechlib.runner import NotebookError, reproduce

    try:
        audits = reproduce(arguments.notebooks, arguments.out, timeout=arguments.timeout)
    except NotebookError as error:
        print(f"mechlib: {error}", file=sys.stderr)
        return 1
    for audit in audits:
        print(f"\n{for_terminal(audit)}")
    print(f"\nReport: {Path(arguments.out, 'report.html')}")
    return 0


def _sweep(arguments: argparse.Namespace) -> int:
    from mechlib.plots._summary import tally
    from mechlib.runner import sweep

    grid = [
        (name, [value.removeprefix(_SHIELD) for value in values])
        for name, *values in arguments.parameter
    ]
    rows = sweep(
        arguments.notebook,
        grid,
        cases=arguments.cases,
        out=arguments.out,
        jobs=arguments.jobs,
        timeout=arguments.timeout,
        scheduler=arguments.scheduler,
        cluster_wait=arguments.cluster_wait,
    )
    failed = [
        (number, row["status"]) for number, row in enumerate(rows, 1) if row["status"] != "ok"
    ]
    for number, status in failed[:5]:
        print(f"case {number}: {status}", file=sys.stderr)
    warned = [(number, row["warnings"]) for number, row in enumerate(rows, 1) if row["warnings"]]
    for number, text in warned[:5]:
        print(f"case {number}: warning: {textwrap.shorten(text, 600)}", file=sys.stderr)
    print(f"{tally(rows)}: {Path(arguments.out, 'results.csv')}")
    return 1 if failed else 0


def _lab(folder: str, options: list[str]) -> int:
    from mechlib.runner._lab import copy_notebooks, open_lab

    copied, kept = copy_notebooks(folder)
    lines = [f"{len(copied)} files copied to {folder}", *(f"kept your {path}" for path in kept)]
    lines += [f"its new version is {path}" for path in copied if ".new" in path.stem]
    print(*lines, sep="\n", flush=True)
    return open_lab(Path(folder), options)


def _shielded(words: list[str]) -> list[str]:
    """argparse would take a parameter's value of -1e3 or -0,5 for an option."""
    shielded = []
    option = ""
    for word in words:
        is_value = re.match(r"(?i)-([.,]?\d|inf|nan)", word) and re.fullmatch("-p|--p.*", option)
        option = word if word.startswith("-") and not is_value else option
        shielded.append(_SHIELD + word if is_value else word)
    return shielded


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"mechlib: warning: {message}", file=sys.stderr)


def _spell_any_alphabet(stream: object) -> None:
    if not isinstance(stream, io.TextIOWrapper):
        return
    if stream.isatty():
        stream.reconfigure(errors="replace")  # a terminal that lacks "°" should not end the run
    else:  # Windows would write a file or a pipe in its old code page
        stream.reconfigure(encoding="utf-8", errors="replace")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `mechlib` command.

    Parameters
    ----------
    argv : sequence of str, optional
        The words after `mechlib`. By default those of this process.

    Returns
    -------
    int
        The exit code: 0 done, 1 a notebook or a case failed, 2 bad input, 130 interrupted.
    """
    if argv is None and os.name == "posix" and sys.getfilesystemencoding() == "ascii":
        # Python could not even name a file in another alphabet, and only a new start mends that.
        os.execve(
            sys.executable,
            [sys.executable, "-X", "utf8", *sys.orig_argv[1:]],
            os.environ | {"PYTHONUTF8": "1"},
        )
    _spell_any_alphabet(sys.stdout)
    _spell_any_alphabet(sys.stderr)
    words = [str(word) for word in (sys.argv[1:] if argv is None else as_list("argv", argv))]
    split = words.index("--") if words[:1] == ["lab"] and "--" in words else len(words)
    arguments = _parser().parse_args(_shielded(words[:split]))
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings(action="always", category=MechlibWarning):
            warnings.showwarning = _show_warning
            if arguments.command == "lab":
                return _lab(arguments.folder, words[split + 1 :])
            return _sweep(arguments) if arguments.command == "sweep" else _reproduce(arguments)
    except (MechlibError, OSError) as error:
        print(f"mechlib: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        hint = "; the same command resumes" if arguments.command == "sweep" else ""
        print(f"mechlib: interrupted{hint}", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
