"""The mechlib command."""

import argparse
import os
import re
import signal
import subprocess
import sys
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mechlib import __version__
from mechlib.errors import MechlibError

__all__ = ["main"]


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
    # argparse would take -1e3 and -0,5 for options.
    sweep._negative_number_matcher = re.compile(r"-[.,]?\d|-(inf|nan)", re.IGNORECASE)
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


def _print_verdict(audit: Mapping[str, Any]) -> None:
    from mechlib.audit._causes import by_weight, capital, headline

    def line(text: str, first: str, rest: int) -> None:
        print(textwrap.fill(text, 96, initial_indent=first, subsequent_indent=" " * rest))

    print(f"\n{audit['paper']}: {headline(audit['causes'])}")
    if not audit["finding"].startswith(capital(headline(audit["causes"]))):
        line(audit["finding"], "  ", 2)
    for heading, causes in by_weight(audit["causes"]).items():
        if causes[0]["weight"] != "result":
            line(f"{heading}: {'; '.join(cause['name'] for cause in causes)}.", "  ", 4)
            continue
        for number, cause in enumerate(causes, 1):
            line(cause["text"] or cause["name"], f"  {number}. ", 5)
            line(f"Affects {'; '.join(cause['follows'])}.", " " * 5, 5)


def _reproduce(arguments: argparse.Namespace) -> int:
    from mechlib.runner import NotebookError, reproduce

    try:
        audits = reproduce(arguments.notebooks, arguments.out, timeout=arguments.timeout)
    except NotebookError as error:
        print(f"mechlib: {error}", file=sys.stderr)
        return 1
    for audit in audits:
        _print_verdict(audit)
    print(f"\nReport: {Path(arguments.out, 'report.html')}")
    return 0


def _sweep(arguments: argparse.Namespace) -> int:
    from mechlib.runner import sweep

    grid = [(name, values) for name, *values in arguments.parameter]
    options = {
        name: getattr(arguments, name) for name in ("cases", "out", "jobs", "timeout", "scheduler")
    }
    rows = sweep(arguments.notebook, grid, **options)
    failed = [
        (number, row["status"]) for number, row in enumerate(rows, 1) if row["status"] != "ok"
    ]
    for number, status in failed[:5]:
        print(f"case {number}: {status}", file=sys.stderr)
    print(
        f"{len(rows) - len(failed)} of {len(rows)} cases ok: {Path(arguments.out, 'results.csv')}"
    )
    return 1 if failed else 0


def _lab(folder: str, options: list[str]) -> int:
    from mechlib.runner import copy_notebooks

    copied, kept = copy_notebooks(folder)
    print(
        f"{len(copied)} files copied to {folder}",
        *(f"kept your {path}" for path in kept),
        sep="\n",
        flush=True,
    )
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={Path(folder).resolve()}",
        *options,
    ]
    # The kernel must be this Python, also where its environment was never activated.
    os.environ["PATH"] = os.pathsep.join(
        [os.path.dirname(sys.executable), os.environ.get("PATH", "")]
    )
    if os.name == "posix":
        os.execv(sys.executable, command)
    return subprocess.call(command)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit codes: 0 done, 1 a notebook or a case failed, 2 bad input, 130 interrupted."""
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--") if words[:1] == ["lab"] and "--" in words else len(words)
    arguments = _parser().parse_args(words[:split])
    if hasattr(sys.stdout, "reconfigure"):  # a terminal that lacks "°" should not end the run
        sys.stdout.reconfigure(errors="replace")
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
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
