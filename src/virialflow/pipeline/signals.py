"""Ending a run on Ctrl-C, a closed terminal or SIGTERM, promptly and without a deadlock.

Left to itself, Snakemake can hang in two ways. Python raises `KeyboardInterrupt` wherever the scheduler
happens to be, and if that is inside its semaphore, the semaphore stays locked against the jobs that come to
report. And a job that starts just after the terminal has sent its signal never gets it, so Snakemake waits
until that job is finished.
"""

import signal
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

import psutil

from virialflow.pipeline.snakemake_internals import Invocation, running_shells

_SWEEP_SECONDS = 0.1


class OrderlyStop:
    """Stands in for the scheduler's semaphore, and interrupts the scheduler only where it waits on that."""

    def __init__(self, invocation: Invocation) -> None:
        self._invocation = invocation
        self._passes: SimpleQueue[None] = SimpleQueue()  # unlike a semaphore, safe to use in a signal handler
        self._earlier: dict[int, Any] = {}
        self._interrupted = False
        self._over = threading.Event()

    def begin(self) -> None:
        """Take over the signals, but for one that is ignored, as SIGHUP is under `nohup`."""
        if threading.current_thread() is not threading.main_thread():  # as under --gui
            return
        self._invocation.schedule_by(self)
        self.release()
        for number in (signal.SIGINT, signal.SIGHUP, signal.SIGTERM):
            if signal.getsignal(number) != signal.SIG_IGN:
                self._earlier[number] = signal.signal(number, self._on_signal)

    def end(self) -> None:
        """Give the signals back."""
        self._over.set()
        for number, handler in self._earlier.items():
            signal.signal(number, handler)

    def release(self) -> None:
        """Let the scheduler make one more pass."""
        self._passes.put(None)

    def acquire(self) -> None:
        """Wait for the scheduler's next pass. On `KeyboardInterrupt` it cancels the jobs on a cluster."""
        self._passes.get()
        if self._interrupted:
            threading.Thread(target=self._end_local_jobs, daemon=True).start()
            raise KeyboardInterrupt

    def _on_signal(self, number: int, _: object) -> None:
        if number == signal.SIGTERM:  # by Snakemake's convention, the running jobs may finish
            self._invocation.start_no_more_jobs()
        else:
            self._interrupted = True
        if number == signal.SIGINT:
            signal.signal(number, signal.SIG_DFL)  # a second Ctrl-C ends the run at once
        self.release()

    def _end_local_jobs(self) -> None:
        """Terminate the jobs again and again, since one may yet be starting."""
        while not self._over.is_set():
            for shell in running_shells():
                with suppress(psutil.Error):
                    job = psutil.Process(shell.pid)
                    job.suspend()  # or it could start a child that is not in the list
                    try:
                        _terminate([*job.children(recursive=True), job])
                    finally:
                        job.resume()
            self._over.wait(_SWEEP_SECONDS)


def _terminate(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.terminate()
