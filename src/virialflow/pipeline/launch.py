"""Snakemake in this process, behind a progress bar and a short summary."""

import os
import re
import shlex
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from tqdm import tqdm

from virialflow.files.folders import bundled
from virialflow.pipeline.faults import logged_errors, logged_warnings, require_writable
from virialflow.pipeline.snakemake_internals import (
    Job,
    followed_by,
    parsed_options,
    run_snakemake,
    without_preamble,
)

MOST_WARNINGS = 20
_PAGES = ("report.html", "catalogue.html")


def run_workflow(arguments: Sequence[str], verbose: bool = False) -> int:
    """Run Snakemake on the bundled workflow, and return its exit status."""
    unlocking = shlex.join(["virialflow", "run", *arguments, "--unlock"])
    arguments = ["--snakefile", str(bundled("workflow") / "Snakefile"), *arguments]
    if (given := parsed_options(arguments)) is None:
        return run_snakemake(arguments)
    if not ((records := given.directory / ".snakemake").is_dir() and given.is_dry_run):
        require_writable([records])
    if given.lacks_cores:
        arguments = ["--cores", "all", *arguments]
    if verbose or given.wants_log:
        return run_snakemake(arguments)
    with _held_standard_error() as (screen, held):
        progress = RunProgress(screen)
        try:
            with followed_by(progress):
                status = run_snakemake(arguments)
        finally:
            progress.close()
        held.seek(0)
        if progress.locked:
            said = f"error: another run has locked this folder. If that run is over, type: {unlocking}\n"
        else:
            said = progress.summary(status) if progress.logs else _answer(held.read())
        with suppress(OSError):  # the terminal has been closed
            screen.write(said)
    return status


def _answer(log: str) -> str:
    """Return what Snakemake said of a call that started no job: our refusal, or else its own answer."""
    if refusal := re.search(r"^error: .*", log, re.MULTILINE | re.DOTALL):
        return refusal[0]
    return without_preamble(log)


class RunProgress:
    """Follows a run, draws the bar, and keeps what the summary needs."""

    def __init__(self, screen: TextIO) -> None:
        self.screen, self.start_time = screen, time.monotonic()
        self.bar: tqdm[Any] | None = None
        self.logs: dict[Path, str] = {}  # of the jobs that were started, each with its gas or pair
        self.warnings: list[str] = []
        self.errors: list[str] = []  # Snakemake's own
        self.failures: list[str] = []
        self.pages: dict[str, Path] = {}  # the last of each name, which gathers the others
        self.interrupted = self.locked = False
        self.done = self.total = 0

    def started(self, job: Job) -> None:
        """Show a job beside the bar, which the first one brings up."""
        if self.bar is None:
            layout = "{percentage:3.0f} % |{bar:30}| {n} of {total} jobs, {elapsed}  {desc}"
            self.bar = tqdm(total=self.total, file=self.screen, disable=None, leave=False, bar_format=layout)
            if self.bar.disable:
                print(f"Running {self.total} jobs.", file=self.screen, flush=True)
        self.logs |= {log.absolute(): job.about for log in job.logs}
        self.pages |= {output.name: output.absolute() for output in job.outputs if output.name in _PAGES}
        self.bar.set_description_str(f"{job.rule} {job.about}")

    def advanced(self, done: int) -> None:
        """Move the bar."""
        self.done = done
        if self.bar is not None:
            self.bar.update(done - self.bar.n)

    def failed(self, rule: str, logs: list[str]) -> None:
        """Take note of a job that has failed."""
        self.failures.append(f"the job {rule} failed; see {', '.join(logs)}")

    def close(self) -> None:
        """Take the bar off the screen."""
        if self.bar is not None:
            self.bar.close()

    def summary(self, status: int) -> str:
        """Return the warnings, and then the errors or the report's path."""
        warnings = list(dict.fromkeys([*self.warnings, *self._job_warnings()]))
        lines = [f"warning: {warning}" for warning in warnings[:MOST_WARNINGS]]
        if len(warnings) > MOST_WARNINGS:
            lines.append(f"{len(warnings) - MOST_WARNINGS} more warnings are in logs/.")
        if status:
            lines += [] if self.interrupted else self._errors()
            lines.append(f"Stopped after {self.done} of {self.total} jobs. The next run goes on from there.")
        else:
            paths = " and ".join(map(os.path.relpath, self.pages.values()))
            pages = f" Open {paths}." if paths else ""
            lines.append(f"Done in {time.monotonic() - self.start_time:.0f} s.{pages}")
        return "".join(f"{line}\n" for line in lines)

    def _errors(self) -> list[str]:
        """Return what the jobs said, or else which of them failed, or else what Snakemake said."""
        others = [f"error: {error}" for error in dict.fromkeys(self.failures or self.errors) if error]
        return logged_errors(Path(os.path.relpath(log)) for log in self.logs) or others

    def _job_warnings(self) -> list[str]:
        """Return the jobs' warnings, with the first of every gas before the second of any."""
        by_gas: dict[str, dict[str, None]] = {}
        for log, about in self.logs.items():
            by_gas.setdefault(about, {}).update(dict.fromkeys(logged_warnings(log)))
        ranked = [(rank, text) for texts in by_gas.values() for rank, text in enumerate(texts)]
        return [text for _, text in sorted(ranked)]


@contextmanager
def _held_standard_error() -> Iterator[tuple[TextIO, TextIO]]:
    """Send standard error, the jobs' too, to a scratch file. Yield the screen and that file."""
    screen = os.fdopen(os.dup(2), "w", encoding=sys.stderr.encoding, errors="backslashreplace")
    with tempfile.TemporaryFile("a+", encoding="utf-8", errors="replace") as held:
        os.dup2(held.fileno(), 2)
        try:
            yield screen, held
        finally:
            sys.stderr.flush()
            os.dup2(screen.fileno(), 2)
            with suppress(OSError):  # the terminal has been closed
                screen.close()
