"""The table of named sets, the views that results give of their sets, and the summary of verdicts."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from fitting.synthetic import ARGON, gas_of

from virialflow import LennardJones, ParameterSet, VirialflowWarning
from virialflow.fitting.options import FitOptions
from virialflow.fitting.priors import Model, Prior
from virialflow.fitting.results import GasFit
from virialflow.fitting.rows import select_rows
from virialflow.fitting.set_table import SET_TABLE, SetDefinition, possible_sets, set_names
from virialflow.fitting.stages import fit, fit_set
from virialflow.fitting.verdicts import Tally, summarize


def test_one_entry_adds_a_set_of_another_form_for_the_gases_that_can_have_it(monkeypatch):
    priors = {"sigma": Prior(0.36, 0.03), "epsilon_K": Prior(100.0, 15.0)}
    model = Model(ParameterSet(LennardJones(0.36, 100.0)), priors)
    entry = SetDefinition("priors", "", lambda gas: model if gas.key == "Ar" else None)
    monkeypatch.setitem(SET_TABLE, "new", entry)
    gas = gas_of()
    assert "new" in possible_sets(gas, ["pressure"])
    assert "new" not in possible_sets(replace(gas, key="other"), ["pressure"])
    fitted = fit_set(gas, "new")
    assert fitted.priors == {"sigma": (0.36, 0.03), "epsilon_K": (100.0, 15.0)}
    assert fitted.parameter_set.values == pytest.approx({"sigma": 0.3405, "epsilon_K": 119.8}, rel=1e-3)


def test_a_gas_has_the_sets_that_its_measurements_allow_and_the_extra_ones_asked_for():
    gas = replace(gas_of(), parameter_sets={"reference": ParameterSet(ARGON), "mine": ARGON})
    assert possible_sets(gas, ["kerr"]) == ["joint", "extended", "reference", "mine"]
    assert possible_sets(gas, []) == ["reference", "mine"]
    assert set_names(gas, ["joint"], extra_sets=()) == ["joint", "mine"]


def test_the_names_can_be_read_without_numpy():
    program = "import sys, virialflow.fitting.set_table; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_results_hold_whole_sets_and_show_the_bare_potential():
    result = fit(gas_of(), FitOptions(starts=2))
    for one in (result.pressure, result.candidates[0], result.pressure.estimates[0].profile[0]):
        assert isinstance(one.parameter_set, ParameterSet)
        assert one.parameters is one.parameter_set.potential
    assert result.joint_is_pressure


def test_a_flag_warns_with_its_kind_its_gas_and_its_set():
    with pytest.warns(VirialflowWarning) as caught:
        fit_set(gas_of(), "pressure", FitOptions(starts=2, bounds={"r0_nm": (0.35, 0.4)}))
    said = {one.message.kind: one.message.fields for one in caught}
    assert said["at a bound"] == {"gas": "Ar", "set": "pressure"}


def test_the_summary_judges_each_set_and_says_why_an_effect_has_no_verdict():
    gas = gas_of()
    exact = np.array([row.value for row in gas.measurements])
    off = exact + 3 * gas.measurements[0].uncertainty
    sets = {"mine": ParameterSet(ARGON, calibrated_on="kerr"), "reference": ParameterSet(ARGON)}
    values = {"pressure": {"mine": exact, "reference": off}, "kerr": {}, "scattering": {}}
    summary = summarize(gas, GasFit("Ar", FitOptions(), select_rows(gas)), sets, values, ["kerr"])
    good, bad = (summary.agreement(name, "pressure") for name in sets)
    assert (good.chi2_per_point, bad.chi2_per_point) == pytest.approx((0, 9))
    assert Tally.of([good, bad]) == ([good], [], [bad])
    assert summary.unjudged == {"kerr": "not computed", "scattering": "no data"}
    assert [summary.role(name, "pressure") for name in sets] == ["predicted", ""]
    assert summary.best == "reference"
