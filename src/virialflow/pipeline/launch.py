"""Snakemake in this process, behind a progress bar and a short summary."""

import io
import logging
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TextIO

from snakemake import cli
from snakemake.logging import logger
from tqdm import tqdm

from virialflow.errors import InputError
from virialflow.files.folders import bundled
from virialflow.pipeline.faults import logged_errors, logged_warnings, require_writable

MOST_WARNINGS = 20
_ASK_FOR_THE_LOG = ("dryrun", "verbose", "printshellcmds", "debug", "debug_dag", "logger", "gui", "touch")
_PREAMBLE = re.compile(
    r"^(Using .* default command line arguments\.|Assuming unrestricted .*|Building DAG .*|host: .*"
    r"|\nSNAKEMAKE\n=+\n(  .*\n)*)\n",
    re.MULTILINE,
)


def run_workflow(arguments: Sequence[str], verbose: bool = False) -> int:
    """Run Snakemake on the bundled workflow, and return its exit status."""
    arguments = ["--snakefile", str(bundled("workflow") / "Snakefile"), *arguments]
    if (given := _parsed(arguments)) is None:
        return _snakemake(arguments)
    if not ((records := Path(given.directory or "", ".snakemake")).is_dir() and given.dryrun):
        require_writable([records])
    if given.cores is None and given.jobs is None and given.executor in (None, "local"):
        arguments = ["--cores", "all", *arguments]
    if verbose or given.quiet is not None or any(getattr(given, flag, None) for flag in _ASK_FOR_THE_LOG):
        return _snakemake(arguments)
    with _held_standard_error() as (screen, held):
        logger.addFilter(progress := RunProgress(screen))
        try:
            status = _snakemake(arguments)
        finally:
            logger.removeFilter(progress)
            progress.close()
        held.seek(0)
        screen.write(progress.summary(status) if progress.logs else _without_preamble(held.read()))
    return status


def _without_preamble(log: str) -> str:
    """Return what Snakemake said of a call that started no job: our refusal, or else its own answer."""
    if refusal := re.search(r"^error: .*", log, re.MULTILINE | re.DOTALL):
        return refusal[0]
    return _PREAMBLE.sub("", log)


class RunProgress(logging.Filter):
    """Follows Snakemake's log, draws the bar, and keeps what the summary needs."""

    def __init__(self, screen: TextIO) -> None:
        super().__init__()
        self.screen, self.started = screen, time.monotonic()
        self.bar: tqdm[Any] | None = None
        self.logs: dict[Path, str] = {}  # of the jobs that were started, each with its gas or pair
        self.warnings: list[str] = []
        self.errors: list[str] = []  # Snakemake's own
        self.failed: list[str] = []
        self.interrupted = False
        self.report, self.done, self.total = "", 0, 0

    def filter(self, record: logging.LogRecord) -> bool:
        """Take note of a record, and let it pass."""
        details = vars(record)
        match str(details.get("event", "")).lower().removeprefix("logevent."):
            case "run_info":
                self.total = details["stats"].get("total", 0)
            case "job_info":
                self._start_job(details)
            case "progress" if self.bar is not None:
                self.done = details["done"]
                self.bar.update(self.done - self.bar.n)
            case "job_error":
                self.failed.append(f"the job {details['rule_name']} failed; see {', '.join(details['log'])}")
            case _ if "on user request" in str(record.msg):
                self.interrupted = True
            case _ if record.levelno >= logging.ERROR:
                self.errors.append(record.getMessage().strip())
            case _ if record.levelno >= logging.WARNING:
                self.warnings.append(record.getMessage().strip().removeprefix("warning: "))
        return True

    def _start_job(self, details: dict[str, Any]) -> None:
        if self.bar is None:
            layout = "{percentage:3.0f} % |{bar:30}| {n} of {total} jobs, {elapsed}  {desc}"
            self.bar = tqdm(total=self.total, file=self.screen, disable=None, leave=False, bar_format=layout)
            if self.bar.disable:
                print(f"Running {self.total} jobs.", file=self.screen, flush=True)
        about = next(iter(dict(details["wildcards"]).values()), "")
        self.logs |= {Path(log).absolute(): about for log in details["log"]}
        self.bar.set_description_str(f"{details['rule_name']} {about}")
        for output in details["output"]:
            if Path(output).name == "report.html":
                self.report = str(Path(output).absolute())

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
            report = f" Open {os.path.relpath(self.report)}." if self.report else ""
            lines.append(f"Done in {time.monotonic() - self.started:.0f} s.{report}")
        return "".join(f"{line}\n" for line in lines)

    def _errors(self) -> list[str]:
        """Return what the jobs said, or else which of them failed, or else what Snakemake said."""
        others = [f"error: {error}" for error in dict.fromkeys(self.failed or self.errors) if error]
        return logged_errors(Path(os.path.relpath(log)) for log in self.logs) or others

    def _job_warnings(self) -> list[str]:
        """Return the jobs' warnings, with the first of every gas before the second of any."""
        by_gas: dict[str, dict[str, None]] = {}
        for log, about in self.logs.items():
            by_gas.setdefault(about, {}).update(dict.fromkeys(logged_warnings(log)))
        ranked = [(rank, text) for texts in by_gas.values() for rank, text in enumerate(texts)]
        return [text for _, text in sorted(ranked)]


def _parsed(arguments: list[str]) -> Any:
    """Return Snakemake's options with its profiles applied, or None if it wants to answer itself."""
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(said := io.StringIO()):
            return cli.parse_args(arguments)[1]
    except (SystemExit, Exception):
        if fault := re.search(r": error: (.*)", said.getvalue()):  # it follows 200 lines of usage
            raise InputError(f"{fault[1]}; `virialflow run -h` lists Snakemake's options") from None
        return None


def _snakemake(arguments: list[str]) -> int:
    try:
        cli.main(arguments)
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else 1
    return 0


@contextmanager
def _held_standard_error() -> Iterator[tuple[TextIO, TextIO]]:
    """Send standard error, the jobs' too, to a scratch file. Yield the screen and that file."""
    with (
        os.fdopen(os.dup(2), "w", encoding=sys.stderr.encoding, errors="backslashreplace") as screen,
        tempfile.TemporaryFile("a+", encoding="utf-8", errors="replace") as held,
    ):
        os.dup2(held.fileno(), 2)
        try:
            yield screen, held
        finally:
            sys.stderr.flush()
            os.dup2(screen.fileno(), 2)
