"""What a set may be, how its name is resolved, and what a user is told about it."""

from dataclasses import replace

import numpy as np
import pytest

import virialflow as vf
from virialflow.errors import held_warnings
from virialflow.files.fits import read_fit
from virialflow.fitting.results import GasFit
from virialflow.fitting.set_table import set_names
from virialflow.gas.coefficients import coefficients_of, requests_at
from virialflow.gas.components import resolve_set
from virialflow.sets import Allowance

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
HOHLS = vf.Parameters(0.3405, 119.8)
LENNARD_JONES = vf.LennardJones(0.3405, 119.8)


def b(parameters, **options):
    return vf.compute(vf.Species("Ar", parameters), [200, 300], "pressure", **options)["pressure"]


def said(call):
    with held_warnings() as messages:
        call()
    return " | ".join(messages)


def test_a_potential_a_set_a_function_and_a_file_give_the_same(tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text(
        "length_unit: angstrom\npotential: {form: mie, sigma: 3.405, epsilon_K: 119.8}\nfit: [sigma]\n"
    )

    def function(r):
        return 4 * 119.8 * ((0.3405 / r) ** 12 - (0.3405 / r) ** 6)

    for given in (LENNARD_JONES, vf.ParameterSet(LENNARD_JONES), function, file, str(file)):
        assert b(given).value == pytest.approx(b(HOHLS).value, rel=1e-4)
    assert b(file).set == "mine"


def test_a_set_is_quantum_if_it_says_so_unless_overruled():
    quantum = vf.ParameterSet(HOHLS, quantum=True)
    assert np.all(b(quantum).value > b(HOHLS).value + 0.05)
    assert b(quantum).value == pytest.approx(b(HOHLS, quantum=True).value)
    assert b(quantum, quantum=False).value == pytest.approx(b(HOHLS).value)


def test_reference_stays_quantum_beside_a_classical_fit():
    gas = vf.load_gas("Ar")
    classical = GasFit("Ar", vf.FitOptions(quantum=False), (), None, ())
    assert resolve_set(gas, "reference", classical).quantum


def test_allowances_reach_their_own_effect_and_what_follows_from_it():
    allowances = Allowance("pressure", 0.01, 0.5), Allowance("refractivity", 0.1)
    species = vf.Species(vf.load_gas("Ar", measurements=False), vf.ParameterSet(HOHLS, allowances=allowances))
    effects = ["pressure", "refractivity", "dielectric", "dB_dT", "boyle_temperature"]
    results = vf.compute(species, 300, effects)
    assert results["pressure"].uncertainty == pytest.approx(0.5 - 0.01 * results["pressure"].value, rel=1e-3)
    assert results["refractivity"].uncertainty == pytest.approx(0.1 * results["refractivity"].value, rel=0.01)
    assert np.all((results["dielectric"].uncertainty or 0) < 1e-3)
    boyle = results["boyle_temperature"]
    slope = vf.compute(species, boyle.value, "dB_dT")["dB_dT"].value
    assert boyle.uncertainty == pytest.approx(0.5 / slope, rel=0.05)


def test_what_best_stands_for(fits):
    gas, fit = vf.load_gas("Ar"), read_fit(fits / "Ar" / "fit.json")
    assert resolve_set(gas, "best", fit).set_name == "reference"
    assert resolve_set(gas, "best", fit, extra_sets=()).set_name == "joint"
    assert set_names(gas, fit.sets, ()) == ["pressure", "joint"]
    for name in ("best", "reference"):
        own = replace(gas, parameter_sets={**gas.parameter_sets, name: HOHLS})
        assert resolve_set(own, "best", fit, extra_sets=()).parameter_set.plain == HOHLS
        assert vf.compute(vf.Species(own, "best"), 300, "pressure")["pressure"].set == name


def test_a_set_that_lists_fit_has_its_given_values_unless_a_fit_holds_it():
    gas = replace(vf.load_gas("Kr"), parameter_sets={"mine": vf.ParameterSet(HOHLS, fit=("epsilon_K",))})
    fit = vf.fit(gas, vf.FitOptions(starts=1))
    given, fitted = (
        vf.compute(vf.Species(gas, "mine", fit=one), 300, "pressure")["pressure"] for one in (None, fit)
    )
    assert given.value == pytest.approx(b(HOHLS).value[1], rel=1e-4)
    assert fitted.value < -40
    assert fitted.uncertainty > 0


def test_a_published_set_has_the_same_property_errors_in_the_workflow_as_in_compute():
    gas = vf.load_gas("Ar")
    (kerr,) = coefficients_of(resolve_set(gas, "reference"), requests_at(["kerr"], np.array([300.0])))
    rows = vf.compute(vf.Species("Ar", "reference"), 300, "kerr").budget().rows()
    besides_the_miss = np.linalg.norm([row["contribution"] for row in rows if row["kind"] != "miss"])
    assert kerr.uncertainty == pytest.approx([besides_the_miss], rel=1e-10)


@pytest.mark.parametrize(
    ("parameters", "temperature", "words"),
    [
        (vf.Parameters(3.405, 119.8), 300, "if that is in Å"),
        (vf.Parameters(0.3405, 0.996), 300, "check its unit"),
        (vf.Parameters(0.3405, 119.8), 1, "beyond any real gas"),
        (vf.Parameters(0.3405, 140), 300, "does not explain the measured B(T)"),
        (vf.Parameters(0.3405, 119.8), 5000, "extrapolated"),
    ],
)
def test_an_absurd_or_poor_set_gets_a_warning(parameters, temperature, words):
    assert words in said(lambda: vf.compute(vf.Species("Ar", parameters), temperature, "pressure"))


def test_a_good_set_gets_no_warning():
    assert (
        said(lambda: vf.compute(vf.Species("Ar", "best"), [150, 3000], ["B", "B_eps", "B_R", "B_rho"])) == ""
    )


def test_the_fit_of_a_bundled_gas_outlives_a_change_of_its_properties(fits):
    fit = read_fit(fits / "N2" / "fit.json")
    earlier = replace(
        fit.joint, agreements=tuple(replace(one, chi2_per_point=1e4) for one in fit.joint.agreements)
    )
    species = vf.Species("N2", "pressure", fit=replace(fit, joint=earlier))
    assert "other properties than the bundled N2" in said(lambda: vf.compute(species, 300, "pressure"))
