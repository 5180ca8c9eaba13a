"""The fits and the verdicts that ship with the bundled gases. `python -m recipes.fits` makes them anew."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from report.report_runs import summarized

import virialflow as vf
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.files import fits
from virialflow.files.folders import default_gases, shipped
from virialflow.files.shipped import fingerprint, shipped_judgements, shipped_set
from virialflow.fitting import atoms_constants
from virialflow.fitting.best import best_set
from virialflow.fitting.counts import Counts, judgements
from virialflow.fitting.options import FitOptions
from virialflow.fitting.predictions import predict
from virialflow.fitting.set_table import EXTRA_SETS, possible_sets
from virialflow.fitting.stages import fit_set

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
DEFAULT, STALE = FitOptions(), "run `python -m recipes.fits`"


def test_every_bundled_gas_has_its_present_fits_and_verdicts():
    judged = shipped_judgements()
    assert {one.gas for one in judged} == set(default_gases())
    for key in shipped():
        gas = vf.load_gas(key)

        def verdicts(name, gas=gas):
            fitted = shipped_set(gas, name, DEFAULT)
            assert fitted, f"{gas.key}, {name}: {STALE}"
            return fitted.agreements

        verdicts("atoms")
        best = best_set(gas, possible_sets(gas, ["pressure"]), verdicts)
        listed = {one.effect: (one.set, one.verdict) for one in judged if one.gas == key}
        if listed and best != "reference":
            assert listed == {one.effect: (best, one.verdict) for one in verdicts(best)}, f"{key}: {STALE}"


@pytest.mark.parametrize(("key", "name"), [("Cl2", "atoms"), ("NH3", "atoms"), ("CF4", "extended")])
def test_a_new_fit_finds_what_ships(key, name):
    gas = vf.load_gas(key)
    new, old = fit_set(gas, name), shipped_set(gas, name, DEFAULT)
    for one, other in zip(new.estimates, old.estimates, strict=True):
        assert one.value == pytest.approx(other.value, abs=0.02 * np.ptp(one.interval_68)), STALE
    assert new.parameter_set.allowances == old.parameter_set.allowances
    assert np.array(new.budget.covariance) == pytest.approx(np.array(old.budget.covariance), rel=0.05)
    assert new.chi2 == pytest.approx(old.chi2, rel=0.01, abs=0.01)


@pytest.mark.parametrize("key", ["Kr", "O2"])
def test_the_shipped_verdicts_are_those_of_the_report(key, tmp_path):
    gas = vf.load_gas(key)
    summary = summarized(gas, tmp_path, FIVE_EFFECTS, extra_sets=EXTRA_SETS)
    fit = fits.read_fit(tmp_path / key / fits.FIT)
    new = judgements(summary, summary.best, predict(gas, fit))
    for one, old in zip(new, [one for one in shipped_judgements() if one.gas == key], strict=True):
        figures = {name: cell for name, cell in vars(old).items() if isinstance(cell, float)}
        assert replace(one, **figures) == old, STALE
        assert [getattr(one, name) for name in figures] == pytest.approx([*figures.values()], 0.05, 0.01)


def test_the_manual_gives_the_counts_of_the_shipped_verdicts():
    manual = (Path(__file__).parents[2] / "docs" / "report.md").read_text("utf-8")
    assert f"| {' | '.join(map(str, Counts.of(shipped_judgements())))} |" in manual


def test_a_shipped_fit_serves_only_what_it_was_made_from(monkeypatch):
    gas = vf.load_gas("NF3")
    first, *rows = gas.measurements
    assert shipped_set(replace(gas, measurements=(replace(first, note="x"), *rows)), "atoms", DEFAULT)
    stronger = tuple(1.0001 * one for one in gas.molecule.dipole)
    for other in (
        replace(gas, measurements=(replace(first, value=first.value + 0.01), *rows)),
        replace(gas, molecule=replace(gas.molecule, dipole=stronger)),
        replace(gas, atoms=vf.load_gas("NH3").atoms),
        replace(gas, variations=()),
    ):
        assert not shipped_set(other, "atoms", DEFAULT)
    assert not shipped_set(gas, "atoms", FitOptions(quantum=True))
    constants = atoms_constants.bundled_constants()
    changed = replace(constants, elements={**constants.elements, "F.repulsion_scale": 1.234})
    monkeypatch.setattr(atoms_constants, "bundled_constants", lambda: changed)
    assert not shipped_set(gas, "atoms", DEFAULT)


def test_a_fingerprint_ignores_the_last_digits_and_no_more():
    tensor = fingerprint((1.0, 0.0, 2.5e-3))
    assert tensor == fingerprint((1 - 1e-16, -3e-19, 2.5e-3 * (1 + 1e-15)))
    assert tensor not in {fingerprint((1.0, 1e-6, 2.5e-3)), fingerprint((2.0, 0.0, 5e-3))}


def test_the_first_calculation_of_a_new_gas_loads_no_solver(tmp_path, monkeypatch):
    monkeypatch.setenv("VIRIALFLOW_CACHE", str(tmp_path))
    program = (
        "import sys, virialflow as vf\n"
        "assert vf.compute('chlorine', 400, 'pressure')['pressure'].set == 'atoms'\n"
        "assert not {'lmfit', 'virialflow.fitting.stages'} & {*sys.modules}"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
