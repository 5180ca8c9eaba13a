"""The general path against the fast one, against plain quadrature, and against its own symmetries."""

from dataclasses import dataclass, replace
from math import pi
from typing import Annotated

import numpy as np
import pytest
from engine.force_fields import TRAPPE_CO2, TRAPPE_ETHANE, halves, hellmann, without_gamma
from engine.specimens import ATOM, coefficient, totals
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.gases import load_molecule
from virialflow.integration.chunks import using_threads
from virialflow.integration.engine import Grid
from virialflow.integration.quadrature import reduced_orientations
from virialflow.integration.schedule import Request
from virialflow.molecule import symmetry, units
from virialflow.molecule.properties import Optical, SecondHyperpolarizability, matrix
from virialflow.molecule.tensors import random_axes
from virialflow.pairs import integrate
from virialflow.parameters import Parameter
from virialflow.polarizability.short_range import ShortRange
from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
from virialflow.polarizability.table import PolarizabilityTable
from virialflow.potentials.base import Potential, SphericalPotential
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.sites import Site, Sites
from virialflow.sets import PairParameters, ParameterSet

ARGON = HohlsPotential(0.34, 120)
ALPHA = 2.2e-40 / units.POLARIZABILITY  # of ATOM, for light


@dataclass(frozen=True)
class Opaque(Potential):
    """Any potential, known by its energies alone."""

    inner: Potential

    def energy(self, pair, distances_nm):
        return self.inner.energy(pair, distances_nm)


@dataclass(frozen=True)
class Curve(SphericalPotential):
    function: object
    size: Annotated[float, Parameter("nm", "σ", (0.1, 1))] = 0.34

    def curve(self, r):
        return self.function(r / self.size)


def lennard_jones(x):
    return 480 * (x**-12 - x**-6)


@pytest.mark.filterwarnings("ignore:.*has not settled")
@pytest.mark.parametrize(
    ("gas", "parameters", "quantum"),
    [
        ("Ne", HohlsPotential(0.275, 35), False),
        ("CO2", HohlsPotential(0.42, 186, 0.215), True),
        ("HCl", HohlsPotential(0.36, 200, -0.05), True),
        ("SO2", HohlsPotential(0.39, 210, 0.05, 0.04), False),
    ],
)
def test_hohlss_potential_is_the_same_on_either_path(gas, parameters, quantum):
    system, tolerance = (
        System(load_molecule(gas), max_order=9, quantum=quantum),
        1e-3 if gas == "SO2" else 1e-5,
    )
    requests = [Request(effect, [300, 450]) for effect in (*FIVE_EFFECTS, "d2B_dT2")]
    general, fast = (integrate(system, p, requests, tolerance) for p in (Opaque(parameters), parameters))
    for one, other in zip(general, fast, strict=True):
        assert set(one.terms) == set(other.terms)
        for name, term in other.terms.items():
            within = term.error + one.terms[name].error + 1e-5 * np.abs(term.value)
            assert np.all(np.abs(one.terms[name].value - term.value) <= within), (one.effect, name)


def test_hard_spheres_and_their_derivative():
    spheres = Curve(lambda x: np.where(x < 1, np.inf, 0.0))
    (b,) = integrate(System(ATOM), spheres, [Request("pressure", 300)], 1e-8, ["size"])
    exact = 2 * pi / 3 * units.MOLAR_VOLUME * 0.34**3
    assert b.value == pytest.approx(exact, rel=1e-9)
    assert b.gradient == pytest.approx(3 * exact / 0.34, rel=1e-4)


@pytest.mark.parametrize("width", [1.05, 1.5, 2.0])
def test_the_square_well(width):
    well = Curve(lambda x: np.select([x < 1, x < width], [np.inf, -100.0]))
    exact = 2 * pi / 3 * units.MOLAR_VOLUME * 0.34**3 * (1 - (width**3 - 1) * np.expm1(100 / 200))
    assert coefficient(ATOM, well, "pressure", 200).value == pytest.approx(exact, rel=1e-8)


def plain_mean(function, temperature):
    """N_A ∫ 4πR² f e^(−U/kT) dR for ARGON."""

    def integrand(r):
        return 4 * pi * r**2 * function(r) * np.exp(-lennard_jones(r / 0.34) / temperature)

    return units.MOLAR_VOLUME * sum(
        quad(integrand, *ends, epsabs=0, epsrel=1e-10)[0] for ends in ((0.2, 1), (1, np.inf))
    )


@pytest.mark.parametrize("decay", ["exponential", "power"])
def test_short_range_terms_against_plain_quadrature(decay):
    gamma, t, b, c6 = 7.3e-62, -0.3, -2.0, 64.4
    atom = replace(ATOM, second_hyperpolarizability=SecondHyperpolarizability(gamma, gamma / 3, gamma))
    static, bohr = 2.0e-40 / units.POLARIZABILITY / units.BOHR**3, units.BOHR
    size = gamma / 6.2353799905e-65 * c6 / static * bohr**9  # γ C₆/α from atomic units

    def added(r):
        overlap = (
            ALPHA**2 / 0.34**3 * (np.exp(-8 * (r / 0.34 - 1)) if decay == "exponential" else (0.34 / r) ** 9)
        )
        return 5 / 9 * size / r**6 + t * overlap, size / (3 * r**6) + b * overlap

    def induced(r):
        along, across = 2 * ALPHA / (1 - 2 * ALPHA / r**3), 2 * ALPHA / (1 + ALPHA / r**3)
        mean = 4 * ALPHA**3 / r**6 / ((1 - 2 * ALPHA / r**3) * (1 + ALPHA / r**3))
        return mean + added(r)[0], along - across + added(r)[1]

    whole = ParameterSet(ARGON, ShortRange(overlap=t, overlap_anisotropy=b, c6_au=c6, decay=decay))
    refractivity, scattering = (
        coefficient(atom, whole, e, 300, max_order=27) for e in ("refractivity", "scattering")
    )
    assert refractivity.value == pytest.approx(
        2 * pi / 3 * units.MOLAR_VOLUME * plain_mean(lambda r: induced(r)[0], 300), rel=1e-6
    )
    assert scattering.value == pytest.approx(
        plain_mean(lambda r: induced(r)[1] ** 2, 300) / (30 * ALPHA**2), rel=1e-6
    )
    assert {"overlap1", "dispersion1", "alpha3"} <= set(refractivity.terms)

    r = np.geomspace(0.2, 3, 120)
    table = ParameterSet(Curve(lennard_jones), PolarizabilityTable(r, *induced(r)))
    for expected in (refractivity, scattering):
        assert coefficient(ATOM, table, expected.effect, 300, 1e-5).value == pytest.approx(
            expected.value, rel=1e-4
        )


def test_one_site_sums_the_series():
    molecule, parameters, grid = load_molecule("N2"), HohlsPotential(0.37, 92, 0.1), Grid(8, 32)
    solved = totals(System(molecule), ParameterSet(parameters, PolarizableSites()), grid)
    assert solved == pytest.approx(totals(System(molecule, max_order=27), parameters, grid), rel=2e-5)


CASES = {
    "extended": (
        System(load_molecule("N2")),
        ParameterSet(
            HohlsPotential(0.37, 92, 0.1, repulsion_exponent=15),
            ShortRange(overlap=-0.2, overlap_anisotropy=0.0, decay="power"),
        ),
    ),
    "sites": (
        System(without_gamma("CO2"), quantum=True),
        ParameterSet(TRAPPE_CO2, ShortRange(halves(0.8, "charges"), -0.1)),
    ),
    "unlike": (
        System(without_gamma("CO2"), without_gamma("C2H6")),
        PairParameters(ParameterSet(TRAPPE_CO2, halves(0.8)), TRAPPE_ETHANE, 0.05),
    ),
    "fallback": (System(without_gamma("N2"), ATOM), PairParameters(hellmann("N2"), ARGON, 0.02)),
}


@pytest.mark.parametrize(
    ("case", "names"),
    [
        ("extended", ["r0_nm", "d1", "repulsion_exponent", "overlap", "overlap_anisotropy"]),
        ("sites", ["O.sigma", "charge_scale", "extent", "overlap"]),
        ("unlike", ["k12", "second.CH3.epsilon_K"]),
        ("fallback", ["k12", "first.dispersion_scale", "second.r0_nm"]),
    ],
)
def test_derivatives_by_any_parameter(case, names):
    (system, parameters), grid = CASES[case], Grid(4, 52)
    values, slopes = totals(system, parameters, grid, gradient=names)
    for name, slope in zip(names, slopes.T, strict=True):
        value = parameters.values[name]
        step = 1e-4 * max(abs(value), 0.1)  # σ is smooth only piecewise
        ahead, behind = (
            totals(system, parameters.with_values({name: value + h}), grid) for h in (step, -step)
        )
        assert slope * step / values == pytest.approx((ahead - behind) / (2 * values), rel=2e-3, abs=1e-8), (
            name
        )


def test_unlike_sets_commute_and_like_ones_are_the_pure_gas():
    (system, pair), grid = CASES["unlike"], Grid(6, 24)
    swapped = totals(
        System(system.partner, system.molecule), PairParameters(pair.second, pair.first, pair.k12), grid
    )
    assert swapped == pytest.approx(totals(system, pair, grid), rel=1e-4)
    twice = totals(System(system.molecule, system.molecule), PairParameters(pair.first, pair.first), grid)
    assert twice == pytest.approx(totals(System(system.molecule), pair.first, grid), rel=1e-9)


def test_the_fallback_is_announced_and_keeps_a_gass_own_value():
    nitrogen, potential = without_gamma("N2"), hellmann("N2")
    twin = potential.with_values({"repulsion_scale": 1 + 1e-9})
    with pytest.warns(VirialflowWarning, match="no combining rule"):
        cross = coefficient(
            nitrogen, PairParameters(potential, twin), "pressure", [270, 500], 1e-4, partner=nitrogen
        )
    assert cross.value == pytest.approx(
        coefficient(nitrogen, potential, "pressure", [270, 500], 1e-4).value, abs=0.2
    )


def lopsided():
    """A molecule with no symmetry at all, and sites to match."""
    molecule = replace(
        ATOM,
        static_polarizability=(1.8e-40, 2.0e-40, 2.3e-40),
        optical_polarizabilities=(Optical(632.8, (1.8e-40, 2.0e-40, 2.2e-40, 1e-41, 0.0, -1e-41)),),
        dipole=(1e-30, -0.5e-30, 0.7e-30),
        quadrupole=(2e-40, -3e-40, 1e-40, 1e-40, -2e-40, 0.5e-40),
    )
    places = np.array([[0.01, 0, -0.02], [0.03, 0.02, 0.01], [-0.02, 0.03, 0.02]])
    return molecule, places


def set_at(places):
    sites = [
        Site(name, place, 0.33, 50, charge=q)
        for name, place, q in zip("ABC", places, (0.3, -0.1, -0.2), strict=True)
    ]
    return ParameterSet(
        Sites(sites), PolarizableSites([PolarizableSite(places[0], 0.4), PolarizableSite(places[1], 0.6)])
    )


def components(tensor):
    return tuple(tensor[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]])


@settings(max_examples=2)
@given(st.integers(0, 100))
def test_turning_the_frame_changes_nothing(seed):
    (molecule, places), turn, grid = lopsided(), random_axes(1, seed)[..., 0], Grid(4, 16)
    assert symmetry.of_tensors(molecule) == frozenset()
    before = totals(System(molecule), set_at(places), grid)
    in_turned_file = replace(molecule, frame=tuple(map(tuple, turn)))
    assert totals(System(in_turned_file), set_at(places @ turn.T), grid) == pytest.approx(before, rel=1e-7)


def test_turning_the_axes_themselves_changes_nothing_beyond_the_error():
    molecule, turn = lopsided()[0], random_axes(1, 3)[..., 0]
    molecule = replace(molecule, static_polarizability=(2e-40,) * 3)
    turned = replace(
        molecule,
        dipole=tuple(turn @ molecule.dipole),
        quadrupole=components(turn @ matrix(molecule.quadrupole) @ turn.T),
        optical_polarizabilities=(
            Optical(632.8, components(turn @ matrix(molecule.optical().polarizability) @ turn.T)),
        ),
    )
    before, after = (totals(System(one, max_order=8), ARGON, Grid(6, 24)) for one in (molecule, turned))
    assert after == pytest.approx(before, rel=1e-3)


@pytest.mark.parametrize("kind", ["C3v", "Cs", "C2"])
def test_symmetry_spares_orientations_and_changes_nothing(kind):
    places = {
        "C3v": [[0.04 * np.cos(a), 0.04 * np.sin(a), 0.02] for a in 2 * pi * np.arange(3) / 3],
        "Cs": [[0.04, 0, 0.02], [-0.02, 0.03, -0.01], [-0.02, -0.03, -0.01]],
        "C2": [[0.04, 0, 0], [-0.02, 0.03, 0.02], [-0.02, -0.03, -0.02]],
    }[kind]
    potential = Sites([Site("A", place, 0.3, 60) for place in places])
    expected = {"C3v": {"C3", "σ(e2)"}, "Cs": {"σ(e2)"}, "C2": {"C2(e1)"}}[kind]
    assert potential.symmetry(ATOM) == Opaque(potential).symmetry(ATOM) == expected
    whole = reduced_orientations((frozenset(), frozenset()), False, 6)
    reduced, full = (
        totals(System(ATOM), potential, Grid(rule, 20), ["pressure"], [200]) for rule in (6, whole)
    )
    assert reduced == pytest.approx(full, rel=2e-4)


def test_threads_change_no_digit():
    system, parameters = CASES["sites"]
    with using_threads(1):
        alone = totals(system, parameters, Grid(18, 16))
    with using_threads(3):
        assert np.array_equal(totals(system, parameters, Grid(18, 16)), alone)


def test_a_spurious_inner_well_is_core():
    def with_barrier(height):
        return Curve(lambda x: np.where(lennard_jones(x) < height, lennard_jones(x), -1e6))

    plain = coefficient(ATOM, ARGON, "pressure", 300).value
    assert coefficient(ATOM, with_barrier(1e5), "pressure", 300).value == pytest.approx(plain, rel=1e-6)
    with pytest.warns(VirialflowWarning, match="spurious inner well"):
        coefficient(ATOM, with_barrier(4000), "pressure", 1000, 1e-3)


@pytest.mark.parametrize(
    ("function", "message"),
    [(lambda x: -480 * x**-6, "no wall"), (lambda x: lennard_jones(x / 20), "length unit")],
)
def test_a_potential_without_a_wall_in_its_place_is_refused(function, message):
    with pytest.raises(InputError, match=message):
        coefficient(ATOM, Curve(function), "pressure", 300)
