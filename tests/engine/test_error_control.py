"""The error estimate bounds the true error, and what falls short is said."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from engine.specimens import ATOM, coefficient

from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.errors import InputError, MissingPropertyError, VirialflowWarning
from virialflow.files.gases import load_molecule
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.power_law import PowerLawEngine
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate, resolve_pair
from virialflow.potentials.hohls import HohlsPotential

STATIC_WATER = Path(__file__).parents[1] / "data" / "static-water.yaml"
CO2 = load_molecule("CO2")
ROD = HohlsPotential(0.42, 186, 0.215)


@pytest.mark.filterwarnings("ignore:.*series in 1/R")
@pytest.mark.parametrize(
    ("gas", "parameters", "temperatures", "finest", "tolerances"),
    [
        ("Ar", HohlsPotential(0.34, 120), np.geomspace(20, 5000, 300), 2, (1e-2, 1e-4, 1e-7)),
        ("CO2", ROD, [250, 300, 900], 40, (1e-2, 1e-4, 1e-7)),
        ("CO2", ROD, [50, 80], 76, (1e-2, 1e-4)),
        ("C2H6", HohlsPotential(0.42, 208, 0.46), [250, 400], 96, (1e-2, 1e-4)),
        ("N2", HohlsPotential(0.37, 90, -0.235), [150, 400], 96, (1e-2, 1e-4)),
        ("CH3Cl", HohlsPotential(0.37, 345, 0.26), [120, 200], 60, (1e-2, 1e-4)),
        ("C2H4", HohlsPotential(0.42, 190, 0.2, 0.19), [200, 300], 24, (1e-2, 1e-3)),
    ],
)
def test_the_estimate_bounds_the_true_error(gas, parameters, temperatures, finest, tolerances):
    system = System(load_molecule(gas), max_order=9)
    requests = [Request(effect, temperatures) for effect in FIVE_EFFECTS]
    engine = engine_for(resolve_pair(system, parameters), requests, by_term=True)
    exact = engine.evaluate(Grid(finest, 200 if finest != 24 else 64))
    for tolerance in tolerances:
        for computed, truth in zip(integrate(system, parameters, requests, tolerance), exact, strict=True):
            assert computed.converged.all()
            assert np.all(np.abs(computed.value - truth.values.sum(axis=1)) <= computed.error), (
                computed.effect,
                tolerance,
            )
            for term, values in zip(computed.terms.values(), truth.values.T, strict=True):
                assert np.all(np.abs(term.value - values) <= term.error), (computed.effect, tolerance)


def test_the_tolerance_works_where_a_coefficient_crosses_zero():
    computed = coefficient(ATOM, HohlsPotential(0.34, 100), "pressure", 341.7928, tolerance=1e-4)
    assert abs(computed.value) < 1e-3
    assert computed.converged.all()


def test_an_unmet_tolerance_is_said(monkeypatch):
    monkeypatch.setattr(PowerLawEngine, "most_orientations", 100)
    with pytest.warns(VirialflowWarning, match="CO2, dielectric: the integral has not converged"):
        computed = coefficient(CO2, replace(ROD, d1=0.4), "dielectric", 250, tolerance=1e-6)
    assert not computed.converged.any()


def test_the_last_order_is_what_max_order_adds():
    with pytest.warns(VirialflowWarning, match="has not settled by max_order 6"):
        coefficient(CO2, ROD, "refractivity", 300, max_order=6)
    shorter, longer = (coefficient(CO2, ROD, "dielectric", 300, max_order=order) for order in (14, 15))
    assert longer.last_order == pytest.approx(longer.value - shorter.value, abs=1e-5)
    assert abs(longer.last_order) > 1e-4


def test_a_series_without_terms_is_zero():
    assert coefficient(ATOM, ROD, "dielectric", [300, 400], max_order=3).value.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"temperatures": [300, -5]}, "-5 K is not between"),
        ({"temperatures": [np.nan]}, "nan K is not between"),
        ({"temperatures": []}, "one number or a list"),
        ({"temperatures": np.full(100_001, 300)}, "more than the limit"),
        ({"temperatures": 1.5}, "overflow"),
        ({"parameters": replace(ROD, repulsion_exponent=8.001, d1=0.499)}, "overflow"),
        ({"parameters": replace(ROD, d1=0.49999999)}, "overflow"),
        ({"effect": "ker"}, "did you mean 'kerr'"),
        ({"tolerance": 0}, "tolerance is 0"),
        ({"max_order": 31}, "max_order is 31"),
        ({"parameters": replace(ROD, repulsion_exponent=7.5)}, "must exceed 8"),
        ({"omitted_energies": frozenset({"dipole"})}, "unknown energy"),
    ],
)
def test_bad_input_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        coefficient(
            **{"molecule": CO2, "parameters": ROD, "effect": "pressure", "temperatures": 300} | change
        )


def test_a_missing_property_is_named():
    with pytest.raises(MissingPropertyError, match="H2O has no optical polarizability"):
        coefficient(load_molecule(STATIC_WATER), ROD, "kerr", 300)
