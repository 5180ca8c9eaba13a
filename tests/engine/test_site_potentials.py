"""Site–site potentials and polarizable sites, against published values and a separate implementation.

The energies and B(T) in `published/` are Hellmann's own. `site_values.csv` is from a plain program that
solves the induction equations at every configuration, converged to 1e-4, for molecules without γ.
"""

from dataclasses import replace

import numpy as np
import pytest
from engine.force_fields import (
    TRAPPE_CO2,
    TRAPPE_ETHANE,
    halves,
    hellmann,
    on_axis,
    published,
    without_gamma,
)
from engine.specimens import ATOM, coefficient
from hypothesis import given
from hypothesis import strategies as st

from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.errors import InputError, VirialflowWarning
from virialflow.integration.schedule import Request
from virialflow.molecule import units
from virialflow.molecule.tensors import euler_axes
from virialflow.pairs import integrate
from virialflow.polarizability.base import PointSeries
from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
from virialflow.potentials.base import OrientedPair
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.sites import Site, Sites
from virialflow.sets import ParameterSet

SITE_VALUES = published("site_values.csv").groupby(["gas", "potential", "polarizability", "field"])
POTENTIALS = {
    "hellmann-2014": hellmann("CO2"),
    "hellmann-2013": hellmann("N2"),
    "CO2-trappe": TRAPPE_CO2,
    "C2H6-trappe": TRAPPE_ETHANE,
}


@pytest.mark.parametrize("gas", ["N2", "CO2"])
def test_hellmanns_energies(gas):
    table = published(f"{gas}_energies.csv")
    first, second, twist = np.radians(table[["theta1_deg", "theta2_deg", "phi_deg"]].to_numpy().T)
    pair = OrientedPair((ATOM, ATOM), (euler_axes(0 * first, first), euler_axes(0 * first, second, twist)))
    energies = hellmann(gas).energy(pair, table.R_angstrom.to_numpy()[None] / 10)[0]
    assert energies == pytest.approx(table.V_K.to_numpy(), rel=1e-6, abs=1e-3)


def test_hellmanns_second_virial_coefficients():
    table = published("CO2_B_classical.csv")
    computed = coefficient(without_gamma("CO2"), hellmann("CO2"), "pressure", table.T_K, 1e-5)
    assert computed.value == pytest.approx(table.B_cm3_mol.to_numpy(), abs=0.006)
    methane = coefficient(without_gamma("CH4"), hellmann("CH4"), "pressure", 300, 1e-3)
    assert methane.value == pytest.approx(-43.1, abs=0.05)


@pytest.mark.parametrize("case", SITE_VALUES.groups)
def test_every_site_value(case):
    gas, potential, sites, field = case
    models = (
        [PolarizableSites(), PointSeries()]
        if sites == "centre"
        else [halves(float(sites.split()[-2][1:]), field)]
    )
    for model in models:
        requests = [Request(effect, [250, 300, 450], 632.8) for effect in FIVE_EFFECTS]
        results = integrate(System(without_gamma(gas)), ParameterSet(POTENTIALS[potential], model), requests)
        for result in results:
            rows = SITE_VALUES.get_group(case).query("effect == @result.effect")
            assert result.value == pytest.approx(rows.value.to_numpy(), rel=1e-3), (model, result.effect)


@pytest.mark.parametrize("exponent", [12, 17.3])
def test_one_site_is_the_mie_potential(exponent):
    site = Sites([Site("X", (0, 0, 0), 3.4, 120, exponent)], length_unit="angstrom")
    for effect in ("pressure", "kerr", "d2B_dT2"):
        general, fast = (
            coefficient(ATOM, potential, effect, [90, 300, 2000]).value
            for potential in (site, HohlsPotential(0.34, 120, repulsion_exponent=exponent))
        )
        assert general == pytest.approx(fast, rel=1e-6)


@given(st.integers(0, 1000))
def test_point_multipoles_are_the_limit_of_charges(seed):
    generator, d = np.random.default_rng(seed), 5e-4
    places, axes = generator.uniform(-0.05, 0.05, (3, 3)), generator.normal(size=(2, 3))
    u, v = axes / np.linalg.norm(axes, axis=1, keepdims=True)
    core = [Site("X", (0, 0, 0), 0.3, 100, charge=0.3), Site("Y", places[2], charge=-0.3)]
    points = [
        Site("D", places[0], dipole_D=1.5, axis=3 * u),
        Site("Q", places[1], quadrupole_D_angstrom=-4, axis=v),
    ]
    q, p = (
        1.5 * units.DEBYE / (2 * d * units.ELEMENTARY_CHARGE),
        -0.4 * units.DEBYE / (2 * d**2 * units.ELEMENTARY_CHARGE),
    )
    charges = [Site("D", places[0] + sign * d * u, charge=sign * q) for sign in (1, -1)]
    charges += [Site("Q", places[1] + step * d * v, charge=p * (1 if step else -2)) for step in (1, 0, -1)]
    pair, r = OrientedPair.at_random((ATOM, ATOM), 8), np.full((1, 8), 0.5)
    assert Sites(core + points).energy(pair, r) == pytest.approx(
        Sites(core + charges).energy(pair, r), abs=0.1
    )


def test_parameters_are_named_by_type_in_the_sets_own_unit():
    whole = ParameterSet(TRAPPE_CO2, halves(0.8), fit=["O.sigma", "extent"])
    assert (whole.parameter("O.sigma").unit, whole.values["O.sigma"], whole.values["extent"]) == (
        "Å",
        3.05,
        0.8,
    )
    moved = whole.with_values({"O.sigma": 3.0, "extent": 0.4})
    assert [site.sigma for site in moved.potential.sites] == [3.0, 2.8, 3.0]
    assert moved.polarizability == halves(0.4)
    assert hellmann("N2").with_values({"A-B.alpha": 2.5}).pairs[1].alpha == 2.5
    with pytest.raises(InputError, match=r"did you mean 'O\.sigma'"):
        replace(whole, fit=["O.sigm"])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: on_axis(("O", 1, 3, 80, 0.2), ("C", 0, 3, 80, -0.1)), "sum to 0.1 e"),
        (lambda: on_axis(("O", 1, 0, 0, 0.2), ("C", 0, 0, 0, -0.2)), "no wall"),
        (lambda: on_axis(("O", 1, 3, 80, 0), ("O", -1, 3.1, 80, 0)), "differ in sigma"),
        (lambda: Sites([Site("O", (0, 0, 1.16), 3.05, 79)]), "length_unit: angstrom"),
        (lambda: Sites([Site("O", (0, 0, 0.55), 3.31, 36)]), "check the length_unit"),
        (lambda: PolarizableSites([PolarizableSite((0, 0, 0), 0.9)]), "sum to 0.9"),
    ],
)
def test_impossible_sites_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_rounded_charge_is_spread_once():
    with pytest.warns(VirialflowWarning, match="taken for rounding") as caught:
        on_axis(("O", 1, 3, 80, 0.3334), ("C", 0, 3, 80, -0.3333)).with_values({"O.sigma": 3.1})
    assert len(caught) == 1


def test_the_field_of_charges_needs_charges():
    with pytest.raises(InputError, match="the potential has none"):
        coefficient(
            without_gamma("C2H6"),
            ParameterSet(TRAPPE_ETHANE, halves(0.7, "charges")),
            "dielectric",
            300,
            1e-2,
        )


def test_sites_that_meet_are_refused():
    with pytest.raises(InputError, match="grow without limit"):
        coefficient(without_gamma("CO2"), ParameterSet(TRAPPE_CO2, halves(2.2)), "refractivity", 300, 1e-2)
