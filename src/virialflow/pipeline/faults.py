"""What the workflow does about a killed run, a read-only folder, a failed job and a result that was changed.

Each job ends by writing a manifest: the digests of the files that it wrote. The manifest is one of the job's
outputs, and the job is repeated when a file no longer matches it.
"""

import atexit
import hashlib
import json
import os
import re
import shutil
import socket
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Protocol

from virialflow.digests import digest, files_within
from virialflow.errors import InputError
from virialflow.files.writing import atomically, write_json

_RUNS = Path(".snakemake/virialflow/runs")
_LOCKS = Path(".snakemake/locks")
_FAULT = re.compile(r"^(error: |Error: |Traceback )", re.MULTILINE)
_DATABASE = "database"  # the name under which all the locks in Snakemake's database count as one


class LockDatabase(Protocol):
    """The locks of a run with `--persistence-backend db`."""

    def database_locks(self) -> list[str]:
        """Return them, or none under another backend."""

    def unlock(self) -> None:
        """Remove them all."""


def require_posix() -> None:
    """Refuse a system without the file locks, the signals and the shell that the workflow needs."""
    try:
        import fcntl  # noqa: F401
    except ImportError:
        raise InputError(
            f"the workflow needs Linux or macOS, and this Python on {sys.platform} has no fcntl; on Windows, "
            "run it in WSL, or use `virialflow fit` and `virialflow compute`"
        ) from None


def present_locks(database: LockDatabase | None = None) -> dict[str, int]:
    """Return Snakemake's locks on this folder, each with a mark by which a later one of its name differs."""
    locks = {}
    for lock in _LOCKS.glob("*"):
        with suppress(OSError):
            locks[lock.name] = lock.stat().st_mtime_ns
    if database and (rows := database.database_locks()):
        locks[_DATABASE] = int.from_bytes(hashlib.sha256(repr(rows).encode()).digest()[:8])
    return locks


def claim_locks(earlier: Mapping[str, int], database: LockDatabase | None = None) -> None:
    """Note the locks that this run has taken, in a file that the system unlocks however the process ends."""
    import fcntl

    own = {name: mark for name, mark in present_locks(database).items() if earlier.get(name) != mark}
    if _DATABASE in earlier:  # the database holds another run's locks too, and gives up all or none
        own.pop(_DATABASE, None)
    claim = (_RUNS / socket.gethostname() / str(os.getpid())).absolute()
    with suppress(OSError):  # a file system without locks cannot tell a dead run from a living one
        claim.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(claim, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        atexit.register(claim.unlink, missing_ok=True)
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        os.write(descriptor, json.dumps(own).encode())


def recover_from_kill(results: Path, database: LockDatabase | None = None) -> bool:
    """Remove the locks and half-written files of a killed run on this host. Return whether there was one."""
    import fcntl

    killed = False
    for claim in (_RUNS / socket.gethostname()).glob("*"):
        with suppress(OSError, ValueError), claim.open("r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for name, _ in json.load(file).items() & present_locks(database).items():
                if database and name == _DATABASE:
                    database.unlock()
                else:
                    (_LOCKS / name).unlink()
                killed = True
            claim.unlink()
    if killed and not present_locks(database):
        remove_half_written(results)
    return killed


def is_only_run() -> bool:
    """Whether no other run of this workflow, on any host, has a claim on this folder."""
    return set(_RUNS.glob("*/*")) <= {_RUNS / socket.gethostname() / str(os.getpid())}


def remove_half_written(results: Path) -> None:
    """Remove the scratch files and folders of jobs that were ended before they could."""
    for scratch in list(results.rglob(".*.part")):
        if scratch.is_dir():
            shutil.rmtree(scratch, ignore_errors=True)
        else:
            scratch.unlink(missing_ok=True)


def require_writable(folders: Iterable[Path]) -> None:
    """Refuse a folder in which no file can be made. One that is yet to be made is judged by its parent."""
    for folder in folders:
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(f"{nearest}: is not a folder, and the workflow writes there; move it away")
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(f"{nearest}: is read-only; make it writable, or run a copy of the project")


def logged_errors(logs: Iterable[Path]) -> list[str]:
    """Return the errors in some logs, each once, with the path of its log."""
    errors: dict[str, Path] = {}
    for log in logs:
        if fault := _FAULT.search(text := _text(log)):
            errors.setdefault(text[fault.start() :].strip(), log)
    return [f"{error}\n  (in {log})" for error, log in errors.items()]


def logged_warnings(log: Path) -> list[str]:
    """Return the warnings in a log."""
    return re.findall(r"^warning: (.*)", _text(log), re.MULTILINE)


def _text(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""


def write_manifest(manifest: Path, outputs: Iterable[Path]) -> None:
    """Record the digest of each output, and of each file in an output that is a folder."""
    write_json(manifest, {str(file): digest([file]) for file in files_within(outputs)})


def changed_results(folder: Path) -> dict[Path, list[str]]:
    """Return the files that are no longer as their jobs left them, by the manifests in a folder."""
    changed = {
        manifest: [file for file, made in _entries(manifest).items() if digest([Path(file)]) != made]
        for manifest in sorted(folder.rglob("*.json"))
    }
    return {manifest: files for manifest, files in changed.items() if files}


def is_foreign(file: Path, manifest: Path) -> bool:
    """Whether a whole JSON file exists, but is not the one that the job of a manifest last wrote."""
    return _entries(manifest).get(str(file)) != digest([file]) and bool(_entries(file))


def keep_copy(file: Path) -> None:
    """Copy `fit.json` to `fit.kept.json`, or to `fit.kept-2.json` and so on if that holds something else."""
    for number in count(1):
        copy = file.with_suffix(f".kept{f'-{number}' if number > 1 else ''}{file.suffix}")
        if not copy.exists() or copy.read_bytes() == file.read_bytes():
            with atomically(copy) as scratch:
                scratch.write_bytes(file.read_bytes())
            return


def _entries(file: Path) -> dict[str, object]:
    try:
        return dict(json.loads(file.read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}
