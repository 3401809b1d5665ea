"""A sweep's folder: it remembers finished cases, and knows which files are its own.

sweep.jsonl is only ever appended to, so a kill can tear at most its last line. A file's digest is
noted there before the file is written.
"""

import hashlib
import json
from collections import defaultdict
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from mechlib.errors import FileError
from mechlib.files._disk import write_bytes

FORMAT = 1
_JOURNAL = "sweep.jsonl"
_OPENING = "mechlib_sweep_format"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._digests: dict[str, set[str]] = defaultdict(set)
        self._cases: dict[str, dict[str, Any]] = {}
        self._lock = FileLock(path / ".mechlib-sweep.lock", timeout=0)

    def __enter__(self) -> Self:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except Timeout:
            raise FileError(f"another sweep is writing to {self.path}") from None
        except OSError as error:
            raise FileError(f"cannot write to the folder {self.path}: {error.strerror}") from None
        try:
            self._read_journal()
        except BaseException:
            self._lock.release()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def _read_journal(self) -> None:
        journal = self.path / _JOURNAL
        if not journal.exists():
            return
        entries = []
        for line in journal.read_bytes().splitlines():
            try:
                entries.append(json.loads(line))
            except ValueError:  # torn by a kill
                continue
        version = entries[0].get(_OPENING) if entries and isinstance(entries[0], dict) else None
        if version is None:
            raise FileError(f"{journal} was not written by a sweep: choose another --out")
        if version != FORMAT:
            raise FileError(
                f"{self.path} has format {version}, but this release reads {FORMAT}: upgrade "
                "mechlib"
            )
        for entry in entries[1:]:
            self._note(entry)

    def _note(self, entry: dict[str, Any]) -> None:
        if "file" in entry:
            self._digests[entry["file"]].add(entry["sha256"])
        elif "case" in entry:
            self._cases[entry["case"]] = entry

    def _append(self, entry: dict[str, Any]) -> None:
        journal = self.path / _JOURNAL
        if not journal.exists():
            write_bytes(journal, json.dumps({_OPENING: FORMAT}).encode())
        with journal.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps(entry))  # a line of its own, even after a torn one
        self._note(entry)

    def _may_write(self, name: str) -> bool:
        path = self.path / name
        if path.is_symlink():
            return False
        return not path.exists() or (
            path.is_file() and digest(path.read_bytes()) in self._digests[name]
        )

    def require_writable(self, name: str) -> None:
        if not self._may_write(name):
            raise FileError(
                f"{self.path / name} was not written by this sweep, or was edited since, and will "
                "not be overwritten: move it, or choose another --out"
            )

    def write(self, name: str, data: bytes) -> None:
        self.require_writable(name)
        self._append({"file": name, "sha256": digest(data)})
        write_bytes(self.path / name, data)

    def outcome(self, key: str) -> dict[str, Any] | None:
        """How the case last ended, if its notebook is still there."""
        entry = self._cases.get(key)
        return (
            entry
            if entry and (not entry["notebook"] or (self.path / entry["notebook"]).exists())
            else None
        )

    def finish(self, key: str, status: str, results: dict[str, Any], notebook: bytes) -> None:
        name, number = f"cases/{key[:12]}.ipynb", 1
        while not self._may_write(name):
            number += 1
            name = f"cases/{key[:12]}-{number}.ipynb"
        if notebook:
            self.write(name, notebook)
        self._append(
            {
                "case": key,
                "status": status,
                "results": results,
                "notebook": name if notebook else "",
            }
        )
