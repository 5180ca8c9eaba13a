"""A value says what is known against it: in a warning, and in its uncertainty."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import virialflow as vf
from virialflow.errors import held_warnings
from virialflow.fitting.rows import Row
from virialflow.gas.misses import excess_allowance
from virialflow.gas_data import Measurement


def missed(notices):
    return [(one.fields["gas"], one.fields["effect"]) for one in notices if one.kind == "missed effect"]


def test_the_dielectric_coefficient_of_chloromethane_reaches_its_measurements():
    with held_warnings() as said:
        result = vf.compute(vf.Species("CH3Cl", "extended"), 323.15, "B_eps")["B_eps"]
    assert missed(said) == [("CH3Cl", "dielectric")]
    assert 0.5 < abs(result.value[0] + 4400) / result.uncertainty[0] < 2
    assert result.budget().rows()[0]["source"] == "miss: CH3Cl dielectric"


def test_cold_helium_shows_the_distance_to_the_ab_initio_value():
    with held_warnings() as said:
        result = vf.compute("He", [4.2, 300], "B")["B"]
    assert result.set == "pressure"
    assert result.uncertainty[0] == pytest.approx(abs(result.value[0] + 80.1), rel=0.05)
    assert result.uncertainty[1] < 0.1  # among the measurements, nothing is added
    (warning,) = (one for one in said if one.kind == "extrapolated")
    assert "at 4.2 K the set 'reference' gives -80.1" in warning


def test_a_state_warns_once_of_each_missed_effect_unless_it_is_measured():
    argon = vf.Species("Ar", "reference")
    with pytest.warns(vf.VirialflowWarning) as caught:
        state = vf.state(argon, [290, 300], 1e6)
    assert missed(one.message.notice for one in caught) == [("Ar", "kerr")]
    assert "miss: Ar kerr" in set(state["molar_kerr_constant"].budget().to_frame()["source"])
    assert "miss" not in set(state["density"].budget().to_frame()["kind"])
    with held_warnings() as said:
        vf.state(argon, 300, 1e6, measured={"B_K": 0.007})
    assert not missed(said)


@pytest.mark.parametrize(("name", "verb"), [("mine", "leaves out"), ("best", "includes")])
def test_a_gas_of_ones_own_is_told_whether_the_miss_is_included(tmp_path, name, verb):
    text = "molar_mass: 40\nstatic_polarizability: {value: 1.6, unit: Å3}\n"
    (file := tmp_path / "atom.yaml").write_text(text, "utf-8")
    potential, temperatures = vf.LennardJones(0.34, 120), [200, 250, 300, 500]
    with held_warnings() as said:
        exact = vf.compute(vf.Species(file, potential), temperatures, "B")["B"].value
        gas = vf.load_gas(file, pd.DataFrame({"T (K)": temperatures, "B (cm3/mol)": exact + 3, "u(B)": 0.1}))
        gas = replace(gas, parameter_sets={name: potential})
        result = vf.compute(vf.Species(gas, name), 300, "B")["B"]
    (warning,) = (one for one in said if one.kind == "missed effect")
    assert f"the uncertainty {verb} that miss, typically 3 cm³" in warning
    assert result.uncertainty == (pytest.approx([3], rel=0.1) if name == "best" else None)


@pytest.mark.parametrize(("relative", "absolute"), [(0.1, 0.5), (0.0, 4.0)])
def test_the_size_of_a_miss_is_recovered_from_its_residuals(relative, absolute):
    values = np.linspace(-200, 20, 2000)
    spread = relative * np.abs(values) + absolute
    observed = values + np.random.default_rng(1).normal(0, np.hypot(spread, 0.5))
    rows = [Row(Measurement("pressure", 300, one), True, True, 0.5) for one in observed]
    found = excess_allowance(rows, values, vf.Allowance("pressure"))
    assert found.relative * np.abs(values) + found.absolute == pytest.approx(spread, rel=0.1, abs=0.7)
    covered = excess_allowance(rows, values, vf.Allowance("pressure", 2 * relative, 2 * absolute))
    assert (covered.relative, covered.absolute) == (0, 0)
