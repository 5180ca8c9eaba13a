"""All that we use of Snakemake beyond its documented language. No other file touches its objects.

`pyproject.toml` bounds Snakemake's version for the sake of this file, and
`tests/workflow/test_snakemake_internals.py` names whatever has moved in a later one.
"""

import io
import logging
import re
import signal
import subprocess
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from snakemake import cli
from snakemake.logging import logger
from snakemake.shell import shell

from virialflow.errors import InputError

_ASK_FOR_THE_LOG = ("dryrun", "verbose", "printshellcmds", "debug", "debug_dag", "logger", "touch")
_PREAMBLE = re.compile(
    r"^(Using .* default command line arguments\.|Assuming unrestricted .*|Building DAG .*|host: .*"
    r"|\nSNAKEMAKE\n=+\n(  .*\n)*)\n",
    re.MULTILINE,
)


class Invocation:
    """One call of Snakemake, as a Snakefile sees it. Make it from `workflow` while that file is read."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._modifier = workflow, workflow.modifier
        self.is_module: bool = not self._modifier.is_main_snakefile()
        self.is_main_process: bool = workflow.is_main_process  # and not a job on a cluster
        self.prefix = Path(self.output_path("results")).parent  # of a module
        self.config_files: list[Path] = list(workflow.config_settings.configfiles)
        self.config_overrides: Mapping[str, object] = workflow.config_settings.config or {}
        self.deployment = {one.name.lower() for one in workflow.deployment_settings.deployment_method}

    def output_path(self, path: str) -> str:
        """Return an output of one of our rules as Snakemake knows it, under a module's prefix."""
        return str(self._modifier.modify_path(path, "output"))

    def is_target(self, rule: str) -> bool:
        """Whether the command line names one of our rules. That is known once the Snakefile has been read."""
        return self._modifier.modify_rulename(rule) in self._workflow.dag_settings.targets

    @property
    def runs_jobs(self) -> bool:
        """Whether this is neither a dry run nor a question such as `--summary`. Known once there is a DAG."""
        return self._workflow.executor_plugin is not None and not self._workflow.dryrun

    @property
    def is_local(self) -> bool:
        """Whether the jobs run on this machine."""
        return bool(self._workflow.local_exec)

    def before_planning(self, review: Callable[[], None]) -> None:
        """Have `review` called before Snakemake decides what is due and takes its lock, in a module too."""
        prepare = self._workflow._prepare_dag

        def prepare_and_review(*arguments: Any, **keywords: Any) -> None:
            prepare(*arguments, **keywords)
            self._mend_list_of_changed_params()
            review()

        self._workflow._prepare_dag = prepare_and_review

    def _mend_list_of_changed_params(self) -> None:
        """Snakemake's answer "no change" holds one output, which `--list-params-changes` would print."""
        records = self._workflow.persistence
        changed = records.params_changed
        records.params_changed = lambda *job, **file: changed(*job, **file) or ()

    def make_due(self, outputs: Iterable[str]) -> None:
        """Have the jobs of some outputs repeated if a target needs them. Nothing changes on disk."""
        self._workflow.dag.forcefiles.update(map(self.output_path, outputs))

    def database_locks(self) -> list[str]:
        """Return the locks that `--persistence-backend db` keeps in place of files in `.snakemake/locks`."""
        if self._workflow.workflow_settings.persistence_backend.name != "DB":
            return []
        return sorted(f"{kind} {file}" for kind, file in self._workflow.persistence._read_locks())

    def unlock(self) -> None:
        """Remove every lock, as `--unlock` does."""
        self._workflow.persistence.cleanup_locks()

    def stop_polling(self) -> None:
        """Lift the default limit on the rate of jobs, if they are local.

        With it, each job that ends adds a pass of the scheduler to every second that follows, and that takes
        a fifth of a long run's time.
        """
        limit = self._workflow.scheduling_settings.max_jobs_per_timespan
        if self.is_local and limit and limit.max_jobs / limit.timespan >= 100:
            self._workflow.scheduler.job_rate_limiter = None

    def schedule_by(self, semaphore: object) -> None:
        """Replace the semaphore on which the scheduler waits between its passes, before it starts."""
        self._workflow.scheduler._open_jobs = semaphore

    def start_no_more_jobs(self) -> None:
        """Have the scheduler end once the running jobs have. This takes no lock, so a handler may call it."""
        self._workflow.scheduler._user_kill = "graceful"


def running_shells() -> list[subprocess.Popen[bytes]]:
    """Return the shell of each job that is running on this machine."""
    return list(shell._processes.values())


@dataclass(frozen=True)
class Options:
    """What matters to us of a command line, with its profiles applied."""

    directory: Path
    is_dry_run: bool
    lacks_cores: bool  # it is local, and does not say how many to use
    wants_log: bool


def parsed_options(arguments: list[str]) -> Options | None:
    """Return Snakemake's reading of its arguments, or None if it wants to answer itself."""
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(said := io.StringIO()):
            given = cli.parse_args(arguments)[1]
    except (SystemExit, Exception):
        if fault := re.search(r": error: (.*)", said.getvalue()):  # it follows 200 lines of usage
            raise InputError(f"{fault[1]}; `virialflow run -h` lists Snakemake's options") from None
        return None
    return Options(
        directory=Path(given.directory or ""),
        is_dry_run=given.dryrun,
        lacks_cores=given.cores is None and given.jobs is None and given.executor in (None, "local"),
        wants_log=given.quiet is not None or any(getattr(given, flag) for flag in _ASK_FOR_THE_LOG),
    )


def run_snakemake(arguments: list[str]) -> int:
    """Run Snakemake in this process, and return its exit status."""
    on_termination = signal.getsignal(signal.SIGTERM)  # its scheduler leaves a handler behind
    try:
        cli.main(arguments)
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else 1
    finally:
        signal.signal(signal.SIGTERM, on_termination)
    return 0


def without_preamble(log: str) -> str:
    """Return Snakemake's log without the lines with which every call begins."""
    return _PREAMBLE.sub("", log)


@dataclass(frozen=True)
class Job:
    """A job that Snakemake has started."""

    rule: str
    about: str  # its first wildcard: a gas, a pair or a paper
    outputs: list[Path]
    logs: list[Path]


class Follower(Protocol):
    """Whoever wants to know how a run is going."""

    total: int  # of jobs
    interrupted: bool
    locked: bool  # the run could not start, because of another's lock
    warnings: list[str]
    errors: list[str]

    def started(self, job: Job) -> None:
        """Take note of a job that starts."""

    def advanced(self, done: int) -> None:
        """Take note of the number of jobs that are finished."""

    def failed(self, rule: str, logs: list[str]) -> None:
        """Take note of a job that has failed."""


@contextmanager
def followed_by(follower: Follower) -> Iterator[None]:
    """Tell a follower what Snakemake logs within the block."""

    def tell(record: logging.LogRecord) -> bool:
        details = vars(record)
        match str(details.get("event", "")).lower().removeprefix("logevent."):
            case "run_info":
                follower.total = details["stats"].get("total", 0)
            case "job_info":
                about = next(iter(dict(details["wildcards"]).values()), "")
                outputs, logs = ([*map(Path, details[key])] for key in ("output", "log"))
                follower.started(Job(details["rule_name"], about, outputs, logs))
            case "progress":
                follower.advanced(details["done"])
            case "job_error":
                follower.failed(details["rule_name"], details["log"])
            case _ if re.search("on user request|Will exit after", str(record.msg)):
                follower.interrupted = True
            case _ if str(record.msg).startswith("LockException"):
                follower.locked = True
            case _ if record.levelno >= logging.ERROR:
                follower.errors.append(record.getMessage().strip())
            case _ if record.levelno >= logging.WARNING:
                follower.warnings.append(record.getMessage().strip().removeprefix("warning: "))
        return True

    logger.addFilter(tell)
    try:
        yield
    finally:
        logger.removeFilter(tell)
