"""What the workflow does about a killed run, a read-only folder, a failed job and a result that was changed.

Each job ends by writing a manifest: the digests of the files that it wrote. The manifest is one of the job's
outputs, so setting it aside when a file no longer matches makes Snakemake repeat the job.
"""

import atexit
import fcntl
import json
import os
import re
import socket
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from virialflow.digests import digest, files_within
from virialflow.errors import InputError
from virialflow.files.writing import atomically, write_json

_RUNS = Path(".snakemake/virialflow/runs")
_LOCKS = Path(".snakemake/locks")
_FAULT = re.compile(r"^(error: |Error: |Traceback )", re.MULTILINE)
_WITHDRAWN = ".withdrawn"


def present_locks() -> dict[str, int]:
    """Return Snakemake's locks on this folder, each with the time at which it was taken."""
    locks = {}
    for lock in _LOCKS.glob("*"):
        with suppress(OSError):
            locks[lock.name] = lock.stat().st_mtime_ns
    return locks


def claim_locks(earlier: Mapping[str, int]) -> None:
    """Note the locks that this run has taken, in a file that the system unlocks however the process ends."""
    own = {name: time for name, time in present_locks().items() if earlier.get(name) != time}
    claim = (_RUNS / socket.gethostname() / str(os.getpid())).absolute()
    with suppress(OSError):  # a file system without locks cannot tell a dead run from a living one
        claim.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(claim, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        atexit.register(claim.unlink, missing_ok=True)
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        os.write(descriptor, json.dumps(own).encode())


def recover_from_kill(results: Path) -> bool:
    """Remove the locks and half-written files of a killed run on this host. Return whether there was one."""
    killed = False
    for claim in (_RUNS / socket.gethostname()).glob("*"):
        with suppress(OSError, ValueError), claim.open("r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for name, _ in json.load(file).items() & present_locks().items():
                (_LOCKS / name).unlink()
                killed = True
            claim.unlink()
    if killed and not present_locks():
        for scratch in results.rglob(".*.part"):
            scratch.unlink(missing_ok=True)
    return killed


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


def withdraw_stale_manifests(folder: Path) -> None:
    """Set aside each manifest that names a file which is no longer as its job left it."""
    for manifest in list(folder.rglob("*.json")):
        if any(digest([Path(file)]) != made for file, made in _entries(manifest).items()):
            with suppress(OSError):  # another run has just removed it, or the project is read-only
                manifest.replace(manifest.with_suffix(_WITHDRAWN))


def is_foreign(file: Path, manifest: Path) -> bool:
    """Whether a whole JSON file exists, but is not the one that the job of a manifest last wrote."""
    entries = _entries(manifest) or _entries(manifest.with_suffix(_WITHDRAWN))
    return entries.get(str(file)) != digest([file]) and bool(_entries(file))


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
