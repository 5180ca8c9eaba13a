"""A signal ends a run at once, and leaves no lock, no job, no scratch file and no temporary folder."""

import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from workflow.projects import ROOT, RUN, call, make_project, wait_until, write

from virialflow.pipeline.signals import OrderlyStop

# The real workflow, with a job that lasts, and that has the server of forks started as the real ones do.
WAITING = """
include: {snakefile!r}
rule wait:
    output: "results/waited"
    log: "logs/wait.log"
    params: virialflow=command
    shell: "touch results/.half.1.part; echo $$ > p; mv p started; [ -e go ] || sleep 300; touch {{output}}"
"""
LAUNCH = """
import pathlib, signal, sys
from virialflow.pipeline import launch
from virialflow.__main__ import start
signal.signal(signal.SIGINT, signal.default_int_handler)  # in case the tests run in the background
signal.signal(signal.SIGHUP, signal.SIG_DFL)
launch.bundled = pathlib.Path
start()
"""
WAIT = [sys.executable, "-c", LAUNCH, "run", "wait", "--cores=1", "--rerun-incomplete"]


@pytest.fixture
def signalled(tmp_path):
    """Return a function that starts a run, signals it once its job runs, and gives what was on the screen."""
    write(
        make_project(tmp_path) / "workflow/Snakefile", WAITING.format(snakefile=f"{ROOT}/workflow/Snakefile")
    )

    def run(send, number, *arguments):
        with (
            tempfile.TemporaryDirectory() as temporary,  # short enough for the path of a socket
            subprocess.Popen(
                [*WAIT, *arguments],
                cwd=tmp_path,
                env=os.environ | {"TMPDIR": temporary},
                stderr=subprocess.PIPE,
                text=True,
                start_new_session=True,
            ) as started,
        ):
            try:
                wait_until(lambda: (tmp_path / "started").exists() or started.poll() is not None)
                job = psutil.Process(int((tmp_path / "started").read_text()))
                assert any(Path(temporary).glob("virialflow-*")) == (sys.platform == "linux")
                send(started.pid, number)
                screen = started.communicate(timeout=60)[1]
                wait_until(lambda: not any(Path(temporary).glob("virialflow-*")), 60)
                wait_until(lambda: not job.is_running() or job.status() == psutil.STATUS_ZOMBIE, 60)
                return screen
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(started.pid, signal.SIGKILL)

    return run


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.killpg, signal.SIGHUP), (os.kill, signal.SIGINT)],
    ids=["a closed terminal", "a Ctrl-C that the job missed"],
)
def test_a_signal_leaves_nothing_behind(signalled, tmp_path, send, number):
    assert signalled(send, number).splitlines()[1:] == [
        "Stopped after 0 of 1 jobs. The next run goes on from there."
    ]
    assert [*tmp_path.glob(".snakemake/locks/*"), *tmp_path.glob("results/.*.part")] == []


def test_a_killed_run_with_its_locks_in_a_database_is_finished_by_the_next(signalled, tmp_path):
    signalled(os.killpg, signal.SIGKILL, "--persistence-backend=db")
    (claim,) = tmp_path.glob(".snakemake/virialflow/runs/*/*")
    claim.rename(tmp_path / "aside")  # as if that run were on another host
    (line,) = call([*WAIT, "--persistence-backend=db"], tmp_path, status=1).splitlines()
    assert line.endswith(
        "type: virialflow run wait --cores=1 --rerun-incomplete --persistence-backend=db --unlock"
    )

    (tmp_path / "aside").rename(claim)
    write(tmp_path / "go", "")
    assert "The last run was killed" in call([*WAIT, "--persistence-backend=db"], tmp_path)
    assert (tmp_path / "results/waited").exists()


def test_the_scheduler_is_interrupted_only_where_it_waits_and_sigterm_lets_the_jobs_finish():
    calls = []

    class Scheduler:
        schedule_by = staticmethod(calls.append)

        def start_no_more_jobs(self):
            calls.append("no more")

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    (stop := OrderlyStop(Scheduler())).begin()
    try:
        signal.raise_signal(signal.SIGTERM)
        stop.acquire()
        assert calls == [stop, "no more"]
        signal.raise_signal(signal.SIGINT)  # which would raise here, in the midst of other work
        with pytest.raises(KeyboardInterrupt):
            stop.acquire()
    finally:
        stop.end()
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def test_a_system_without_fcntl_gets_one_line(tmp_path):
    code = "import sys; sys.modules['fcntl'] = None; from virialflow.__main__ import start; start()"
    (line,) = call([sys.executable, "-c", code, *RUN[3:]], make_project(tmp_path), status=2).splitlines()
    assert line.startswith("error: the workflow needs Linux or macOS")
