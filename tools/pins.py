"""Renew constraints.txt, or check that it installs without a compiler on every kind of laptop."""

import argparse
import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
PLATFORMS = {
    "Windows x64": "x86_64-pc-windows-msvc",
    "Windows ARM": "aarch64-pc-windows-msvc",
    "macOS Intel": "x86_64-apple-darwin",
    "macOS ARM": "aarch64-apple-darwin",
    "Linux x64": "x86_64-manylinux_2_28",
    "Linux ARM": "aarch64-manylinux_2_28",
}
# docs/install.md tells users of these.
GAPS = {("Windows ARM", "3.11"): "no release of PyYAML has a wheel"}
HEADER = (
    "# The versions that the stored outputs and figures were made with. `make pins` renews them.\n"
)


def resolve(project: Path, *options: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "--python", sys.executable]
    command += ["--quiet", "--no-header", "--no-annotate", "--extra=test", "--extra=dask"]
    return subprocess.run(
        [*command, *options, "pyproject.toml"], cwd=project, capture_output=True, text=True
    )


def fault(project: Path, platform: str, python: str) -> str:
    """Why an install there would fail, compile something or take an unpinned version; or ""."""
    run = resolve(
        project,
        "--constraint=constraints.txt",
        "--only-binary=:all:",
        f"--python-platform={PLATFORMS[platform]}",
        f"--python-version={python}",
    )
    if run.returncode:
        return run.stderr.strip() or f"uv exited with {run.returncode}"
    pinned = (project / "constraints.txt").read_text().split()
    loose = [version for version in run.stdout.split() if version not in pinned]
    return f"not pinned: {', '.join(loose)}" if loose else ""


def check(project: Path) -> int:
    machines = [pair for pair in itertools.product(PLATFORMS, PYTHONS) if pair not in GAPS]
    with ThreadPoolExecutor(8) as pool:  # the time goes in waiting for the package index
        faults = list(pool.map(lambda machine: fault(project, *machine), machines))
    for (platform, python), text in [*GAPS.items(), *zip(machines, faults, strict=True)]:
        if text:
            print(f"{platform}, Python {python}: {text}")
    print(f"The pins have wheels on {faults.count('')} of the {len(machines)} machines promised.")
    return 1 if any(faults) else 0


def renew(project: Path) -> int:
    run = resolve(project, "--universal", f"--python-version={PYTHONS[0]}")
    if run.returncode:
        sys.exit(run.stderr)
    (project / "constraints.txt").write_text(HEADER + run.stdout)
    return check(project)


if __name__ == "__main__":
    jobs = {"renew": renew, "check": check}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=jobs)
    parser.add_argument("project", nargs="?", type=Path, default=ROOT)
    arguments = parser.parse_args()
    sys.exit(jobs[arguments.job](arguments.project))
