"""The integrals that are kept between calls, and the line that shows a long step."""

import io
import os
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
import pytest

import virialflow as vf
from virialflow import progress, store
from virialflow.errors import held_warnings, warn
from virialflow.integration.engine import Estimate


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("VIRIALFLOW_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(store, "WORTH_KEEPING_S", 0.0)
    return tmp_path / "cache" / "integrals"


@pytest.fixture
def costly(folder):
    """Return a kept function, which counts how often it really ran."""

    @store.kept(Estimate)
    def function(argument):
        call.runs += 1
        warn("too cold", "extrapolated", gas="Ar")
        return Estimate(np.array([1 / 3, np.nan]), np.zeros(2), np.empty((2, 0)))

    def call(argument=1.0):
        with store.keeping():
            return function(argument)

    call.runs = 0
    with held_warnings():
        yield call


def test_a_value_comes_back_to_the_last_digit_with_its_warnings(costly):
    first = costly()
    with held_warnings() as said:
        again = costly()
    assert costly.runs == 1
    np.testing.assert_equal(vars(again), vars(first))
    assert [(one, one.kind, one.fields) for one in said] == [("too cold", "extrapolated", {"gas": "Ar"})]


def test_any_change_of_the_input_or_the_code_is_computed_anew(costly, monkeypatch):
    long = np.zeros(5000)  # NumPy's repr leaves out its middle
    other = np.where(np.arange(5000) == 2500, 1.0, 0.0)
    for argument in (long, other, vf.LennardJones(0.34, 120), vf.LennardJones(0.34, 120 + 1e-13), long):
        costly(argument)
    assert costly.runs == 4
    monkeypatch.setattr(store, "code_digest", lambda: "edited")
    costly(long)
    assert costly.runs == 5


def test_the_users_own_code_is_never_kept(costly, folder):
    @dataclass(frozen=True)
    class Mine:
        depth: float = 1.0

    for argument in (Mine(), vf.potential_from(lambda r: 400 * ((0.3 / r) ** 12 - (0.3 / r) ** 6))) * 2:
        costly(argument)
    assert costly.runs == 4
    assert not folder.exists()


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b.replace(b"VVVV", b"VVVW"), lambda b: b"\xff" + b]
)
def test_a_damaged_entry_is_replaced(costly, folder, damage):
    costly()
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [costly().value[0] for _ in range(2)] == [1 / 3] * 2
    assert costly.runs == 2


def test_a_cache_that_cannot_be_written_is_done_without(costly, folder):
    folder.parent.write_text("a file in place of the folder", "utf-8")
    assert [costly().value[0] for _ in range(2)] == [1 / 3] * 2


def test_the_entries_that_were_used_last_stay(costly, folder, monkeypatch):
    monkeypatch.setattr(store, "MOST_ENTRIES", 2)
    costly(1), costly(2)
    for entry in folder.iterdir():
        os.utime(entry, (0, 0))
    costly(1), costly(3), costly(1)
    assert (costly.runs, len(list(folder.iterdir()))) == (3, 2)
    monkeypatch.setattr(store, "MOST_BYTES", 10)
    costly(4)
    assert not list(folder.iterdir())


def test_a_repeated_command_says_the_same_and_does_not_load_numba(folder):
    program = (
        "import sys; from virialflow.cli.main import main;"
        "main('state Ar=0.5,Ne=0.5 --set best -T 300 -p 1MPa --format csv'.split(), standalone_mode=False);"
        "print('numba' in sys.modules)"
    )
    first, again = (
        subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8", check=True)
        for _ in range(2)
    )
    assert again.stdout == first.stdout.removesuffix("True\n") + "False\n"
    assert again.stderr == first.stderr != ""


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_step_is_named_on_a_terminal_only(monkeypatch, is_terminal):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    with progress.showing_progress(), progress.working("a short step"):
        pass
    monkeypatch.setattr(progress, "QUIET_S", 0.0)
    with progress.showing_progress(), progress.working("a long step"):
        for _ in range(500 if is_terminal else 30):
            time.sleep(0 if screen.getvalue() else 0.01)
    assert "short" not in screen.getvalue()
    assert ("a long step [00:0" in screen.getvalue()) == is_terminal
    assert screen.getvalue().endswith(" \r") == is_terminal  # it was erased
