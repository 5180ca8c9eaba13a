"""One process that imports the libraries once, and is forked for each job of a local run.

A new interpreter spends longer on its imports than most jobs do on their work. Each job still has a process
of its own. It ends when its client (`fork_client.py`) does, and the server ends when Snakemake does.
"""

import atexit
import gc
import os
import pkgutil
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NoReturn

ROOMS = ("potentials", "polarizability", "integration", "fitting", "gas", "files", "report", "pipeline")
LIBRARIES = ("lmfit", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf")
_ENDING_SIGNALS = ("SIGINT", "SIGHUP", "SIGTERM")  # by name, since Windows lacks one
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("NUMBA", "OMP", "OPENBLAS", "MKL", "NUMEXPR")}


@cache
def start_server() -> list[str]:
    """Start the server, and return the command that stands for `virialflow`, or nothing if none can run."""
    if sys.platform != "linux" or os.environ.get("VIRIALFLOW_FORK") == "0":  # macOS's libraries cannot fork
        return []
    folder = tempfile.mkdtemp(prefix="virialflow-")  # only its owner can enter it
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address := f"{folder}/jobs")
        except OSError:
            shutil.rmtree(folder)
            return []
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", "virialflow", "step", "serve", str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | ONE_THREAD,
            process_group=0,  # so that it outlives any signal to the run, and removes its folder
        )
    atexit.register(server.communicate)
    return [sys.executable, "-I", "-S", str(Path(__file__).with_name("fork_client.py")), address]


def serve(descriptor: int, run: Callable[[list[str]], object]) -> None:
    """Call `run` in a fork for each client of a listening socket, until standard input closes."""
    handlers = {name: signal.signal(signal.Signals[name], signal.SIG_IGN) for name in _ENDING_SIGNALS}
    group = os.getpgrp()
    with suppress(OSError):
        group = os.getpgid(os.getppid())
    with socket.socket(fileno=descriptor) as listener:
        try:
            while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
                _preload()
                with listener.accept()[0] as client:
                    if os.fork() == 0:
                        listener.close()
                        _rejoin(group, handlers)
                        _work_for(client, run)
                _reap(os.WNOHANG)
        finally:
            shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
    _reap(0)


@cache
def _preload() -> None:
    """Import what the jobs use. Nothing is computed or drawn, so no thread or open font reaches a fork."""
    gc.disable()
    for room in ROOMS:
        package = import_module(f"virialflow.{room}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    for library in LIBRARIES:
        import_module(library)
    with suppress(ImportError, AttributeError):  # Numba does this before it loads its first kernel
        import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()
    gc.enable()


def _rejoin(group: int, handlers: Mapping[str, object]) -> None:
    """Put a job back among the run's processes, so that Ctrl-C and Ctrl-Z reach it as they reach those."""
    with suppress(OSError):
        os.setpgid(0, group)
    for name, handler in handlers.items():
        signal.signal(signal.Signals[name], signal.SIG_IGN if handler == signal.SIG_IGN else signal.SIG_DFL)


def _work_for(client: socket.socket, run: Callable[[list[str]], object]) -> NoReturn:
    status = 1
    try:
        size, streams, *_ = socket.recv_fds(client, 8, 3)
        request = client.recv(int.from_bytes(size), socket.MSG_WAITALL)
        folder, *arguments = map(os.fsdecode, request.split(b"\0"))
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        os.chdir(folder)
        client.sendall(b"+")
        threading.Thread(target=_end_with, args=[client], daemon=True).start()
        run(arguments)
        status = 0
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(end.code is not None)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            client.sendall(bytes([status % 256]))
        os._exit(status)


def _end_with(client: socket.socket) -> None:
    with suppress(OSError):
        client.recv(1)
    os._exit(1)


def _reap(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass
