"""Intervals, flags and bands."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fitting.synthetic import ARGON, gas_of, noisy, rows_of

from virialflow.effects.system import System
from virialflow.errors import VirialflowWarning
from virialflow.files.gases import load_gas
from virialflow.fitting.bands import band, coefficient_bands
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import score
from virialflow.fitting.stages import fit, fit_pressure
from virialflow.fitting.values import assess
from virialflow.gas_data import Variation
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
QUICK = FitOptions(starts=4)


def kinds(fitted):
    return {flag.kind for flag in fitted.flags}


@pytest.mark.parametrize(
    ("name", "trials", "kind"),
    [("Ar", 180, "pressure"), ("Ar", 40, "joint"), ("N2", 30, "pressure"), ("Ar", 40, "extended")],
)
def test_the_intervals_are_neither_too_narrow_nor_too_wide(name, trials, kind):
    """Only 180 trials can show that a 95 % interval holds the truth too often; its width shows it sooner."""
    script = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "interval_coverage.py"))
    levels = script["LEVELS"]
    for interval, (share, width_needed) in script["coverage"](name, trials, [kind]).items():
        assert np.all(np.abs(share - levels) <= 3 * np.sqrt(levels * (1 - levels) / trials)), interval
        assert np.all(np.abs(width_needed - 1) <= 3 / np.sqrt(2 * trials)), interval


def test_a_well_determined_band_is_dVd_with_the_analytic_gradient():
    gas = gas_of()
    fitted = fit_pressure(gas, QUICK).pressure
    requests = [Request("pressure", [90, 300, 900]), Request("dielectric", [300])]
    exact = integrate(System(gas.molecule), fitted.parameters, requests, gradient=["r0_nm", "epsilon_K"])
    assert (fitted.flags, fitted.budget.valley) == ((), ())
    for coefficient, coarse in zip(exact, coefficient_bands(fitted, gas, requests), strict=True):
        expected, moved = (
            fitted.covariance.propagate(coefficient.gradient),
            coarse.centred_on(coefficient.value),
        )
        assert moved.uncertainty == pytest.approx(expected, rel=1e-3)
        assert moved.high - coefficient.value == pytest.approx(expected, rel=1e-3)
        assert moved.combined(coarse).uncertainty == pytest.approx(2**0.5 * expected, rel=1e-3)


def test_a_property_moves_a_band_as_a_new_fit_would():
    gas = gas_of("N2", replace(ARGON, d1=0.2), share=1e-3)
    raised = replace(gas.molecule, quadrupole=tuple(1.1 * part for part in gas.molecule.quadrupole))
    options = replace(QUICK, fixed={"d1": 0.2})
    plain, refitted = (
        fit_pressure(replace(gas, molecule=m), options).pressure for m in (gas.molecule, raised)
    )
    uncertain = replace(gas, variations=(Variation("quadrupole", raised),))
    fitted = fit_pressure(uncertain, options).pressure
    shift = abs(refitted.parameters.epsilon_K - plain.parameters.epsilon_K)
    depth = fitted.estimate("epsilon_K")
    assert depth.property_error == pytest.approx(shift, rel=0.02)
    total = band(fitted, uncertain, lambda _, one: one.potential.epsilon_K).uncertainty
    assert total == pytest.approx(np.hypot(shift, depth.standard_error), rel=0.02)


def test_an_effect_that_the_model_misses_does_not_shrink_the_errors():
    gas = gas_of(share=0.02)
    precise = rows_of(System(gas.molecule), ARGON, "dielectric", share=1e-3)
    wrong = tuple(replace(row, value=1.5 * row.value) for row in precise)
    alone = fit_pressure(gas, QUICK).pressure.covariance.standard_errors
    missed, met = (
        fit(replace(gas, measurements=gas.measurements + rows), QUICK).joint for rows in (wrong, precise)
    )
    assert "missed effect" in kinds(missed)
    assert np.all(missed.covariance.standard_errors >= 0.99 * alone)
    assert met.covariance.standard_errors[0] < 0.2 * alone[0]


def test_dimethyl_ether_is_not_determined_by_three_points_and_its_band_spans_the_valley():
    gas = load_gas("CH3OCH3")
    gas = replace(gas, variations=())
    with pytest.warns(VirialflowWarning, match="3 point.* cannot determine 4"):
        result = fit_pressure(gas, QUICK)
    fitted = result.pressure
    assert {estimate.status for estimate in fitted.estimates} == {"not determined"}
    assert fitted.covariance_matrix is None
    assert np.ptp([c.parameters.d1 for c in result.candidates if c.chi2["pressure"] < 1]) > 0.6
    pressure, dielectric = coefficient_bands(
        fitted, gas, [Request(e, [313.2]) for e in ("pressure", "dielectric")]
    )
    assert 4 < pressure.uncertainty[0] < 15  # three points of ±10 cm³/mol fix B itself
    assert dielectric.high[0] - dielectric.low[0] > abs(dielectric.value[0])


def test_a_rod_and_a_plate_that_both_fit_are_flagged():
    gas = replace(load_gas("C2H6"), fit_bounds={"d1": (-0.5, 0.5)})
    rows = [
        replace(row, uncertainty=8 * row.uncertainty) for row in gas.measurements if row.effect == "pressure"
    ]
    fitted = fit_pressure(replace(gas, measurements=tuple(rows)), QUICK).pressure
    assert "second minimum" in kinds(fitted)
    assert fitted.parameters.d1 * fitted.other_minima[0].parameters.d1 < 0


def test_a_profile_rises_by_one_at_the_ends_of_the_68_percent_interval():
    gas = load_gas("CH3Cl")
    fitted = fit_pressure(gas, QUICK).pressure
    for end in fitted.estimate("d1").interval_68:
        held = fit_pressure(gas, replace(QUICK, fixed={"d1": end})).pressure
        assert held.chi2 - fitted.chi2 == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("name", ["N2", "CH3Cl"])
def test_the_fitted_sets_beat_the_published_ones(name):
    gas = load_gas(name)
    result = fit(gas)
    for name in gas.parameter_sets.keys() - {"reference"}:
        published = assess(gas, gas.sets[name])
        assert result.joint.score < score(published)
        assert result.pressure.agreements[0].chi2_per_point < published[0].chi2_per_point
    assert result.pressure.agreements[0].chi2_per_point < result.joint.agreements[0].chi2_per_point
    # The fit integrates B(T) apart from the rest, so the two agree to the tolerance and not to the digit.
    assert score(assess(gas, result.joint.parameter_set)) == pytest.approx(
        result.joint.score, rel=FitOptions.tolerance
    )


def test_one_point_is_too_few_and_none_fits_nothing():
    gas = gas_of()
    single = replace(gas, measurements=noisy(gas.measurements[5:6]))
    fitted = fit(single, QUICK).joint
    assert (fitted.status, "too few points" in kinds(fitted)) == ("not determined", True)
    (spanned,) = coefficient_bands(
        fitted, single, [Request("pressure", [single.measurements[0].temperature_K, 900])]
    )
    assert spanned.uncertainty[1] > 10 * spanned.uncertainty[0] > 0
    with pytest.warns(VirialflowWarning, match="nothing was fitted"):
        assert fit(replace(gas, measurements=())).sets == {}
