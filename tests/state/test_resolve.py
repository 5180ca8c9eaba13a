"""From a description to a fluid, and the named parts of that fluid's uncertainty."""

import numpy as np
import pytest

import virialflow as vf
from virialflow.api import resolve as resolving
from virialflow.api.resolve import load, measurements_of, resolve
from virialflow.errors import held_warnings
from virialflow.gas.coefficients import on_grid, requests_at

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
TEMPERATURES_K = np.array([250.0, 400.0])


def sphere(gas, sigma, epsilon_K, allowance_cm3_mol):
    allowances = [vf.Allowance("pressure", absolute=allowance_cm3_mol)]
    return vf.Species(gas, vf.ParameterSet(vf.LennardJones(sigma, epsilon_K), allowances=allowances))


def test_the_contributions_have_names_and_signs_and_add_up_to_the_uncertainty():
    argon, krypton = (vf.load_gas(name, measurements=False) for name in ("Ar", "Kr"))
    gases = sphere(argon, 0.34, 120, 0.4), sphere(krypton, 0.36, 170, 1.0)

    def b12(k12, uncertainty=0.0):
        return vf.compute(vf.Pair(*gases, k12=k12, k12_uncertainty=uncertainty), TEMPERATURES_K, "B")["B"]

    fluid = resolve(load(vf.Pair(*gases, k12=0.05, k12_uncertainty=0.02)))
    requests = requests_at(["pressure"], TEMPERATURES_K)
    parts = {one[:3]: one.change for one in fluid.contributions(lambda moved: on_grid(moved, requests))}
    assert parts["model", "Ar", "pressure"] == pytest.approx(0.2)
    assert parts["model", "Kr", "pressure"] == pytest.approx(0.5)
    assert parts["k12", "Ar-Kr", "k12"] == pytest.approx((b12(0.07).value - b12(0.03).value) / 2, rel=0.01)
    parts["integration"] = b12(0.05).integration_error / np.sqrt(3)
    assert np.linalg.norm(list(parts.values()), axis=0) == pytest.approx(b12(0.05, 0.02).uncertainty)


def test_a_species_is_read_when_it_is_first_used_and_only_then(monkeypatch):
    calls = []
    monkeypatch.setattr(resolving, "load_gas", lambda gas: calls.append(gas) or vf.load_gas(gas))
    argon = sphere("Ar", 0.34, 120, 0.4)
    pair = vf.Pair(argon, argon)
    assert not calls
    for gas in argon, pair, argon:
        vf.compute(gas, 300, "pressure")
    assert calls == ["Ar"]


def test_a_first_virial_coefficient_needs_no_set(monkeypatch):
    monkeypatch.setattr(resolving, "_component", None)
    pure = [vf.compute(gas, 300, "A_eps")["A_eps"].value for gas in ("N2", "CO2")]
    assert vf.compute("N2=0.75,CO2=0.25", 300, "A_eps")["A_eps"].value == pytest.approx(
        np.dot([0.75, 0.25], pure)
    )


def test_a_gas_and_a_pair_have_measurements_but_a_mixture_has_none():
    assert measurements_of("Ar") == vf.load_gas("Ar").measurements
    assert {one.effect for one in measurements_of(vf.Pair("N2", "CO2"))} == {"pressure"}
    assert not measurements_of(vf.Pair("N2", "CO2", fraction=0.5))
    assert not measurements_of("air")


def test_a_warning_has_a_kind_and_names_its_gas_and_set():
    with held_warnings() as notices:
        vf.compute(vf.Species("CO2", "hohls-1", exponent=13), 5000, "pressure")
    fields = {one.kind: one.fields for one in notices}
    assert fields["altered set"] == {"gas": "CO2", "set": "hohls-1"}
    assert fields["extrapolated"]["effect"] == "pressure"
