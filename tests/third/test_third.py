"""C(T) against closed forms and published values."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.constants import N_A, pi

from virialflow.effects.system import System
from virialflow.errors import InputError, TooColdError, held_warnings
from virialflow.files.gases import load_gas
from virialflow.integration.chunks import using_threads
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.integration.third.convergence import third_virials
from virialflow.pairs import integrate, resolve_pair, resolve_pairs
from virialflow.potentials.function import potential_from
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.sites import Site, Sites
from virialflow.sets import PairParameters, ParameterSet

AR, KR, N2, CO2 = (load_gas(name).molecule for name in ("Ar", "Kr", "N2", "CO2"))
ARGON, KRYPTON, NITROGEN = (
    HohlsPotential(0.34, 120),
    HohlsPotential(0.36, 170),
    HohlsPotential(0.368, 91.5, 0.1),
)
COVOLUME = 2 * pi / 3 * N_A * 0.3e-7**3  # of spheres of 0.3 nm


def third(molecule, parameters, temperatures, tolerance=1e-4, quantum=False):
    request = Request("third_pressure", temperatures)
    return integrate(System(molecule, quantum=quantum), parameters, [request], tolerance)[0]


def reference(name):
    return load_gas(name).parameter_sets["reference"]


def test_hard_spheres():
    result = third(AR, potential_from(lambda r: np.where(r < 0.3, np.inf, 0.0)), 300.0)
    assert result.value == pytest.approx(5 / 8 * COVOLUME**2, rel=1e-9)


def test_a_square_well_lies_within_its_error():
    """Kihara's closed form."""
    well = potential_from(lambda r: np.where(r < 0.3, np.inf, np.where(r < 0.45, -100.0, 0.0)))
    x, width = np.expm1(100 / 150), 1.5
    by_power = [(1, -18, 32, 0, -15), (2, -36, 32, 18, -16), (6, -18, 0, 18, -6)]
    expected = (5 - x ** np.arange(1, 4) @ by_power @ width ** np.array([6, 4, 3, 2, 0])) / 8 * COVOLUME**2
    result = third(AR, ParameterSet(well, c9_K_nm9=0.0), 150.0, 0.05)
    assert abs(result.value - expected) < result.error < 0.05 * expected


def test_lennard_jones():
    """Singh and Kofke, Phys. Rev. Lett. 92, 220601 (2004), within three of their standard errors."""
    t = np.array([0.625, 0.75, 1.0, 1.2, 1.3, 1.4, 1.5, 2, 2.5, 5, 10])
    expected = [-8.237, -1.7923, 0.4299, 0.5922, 0.5881, 0.5682, 0.5433, 0.43703, 0.381, 0.31507, 0.28601]
    errors = 1e-5 * np.array([200, 70, 20, 40, 20, 10, 10, 8, 4, 9, 10])
    additive = third(AR, HohlsPotential(0.3, 100), 100 * t).terms["additive"].value
    assert (np.abs(additive / COVOLUME**2 - expected) < 3 * errors).all()


def test_argon():
    """Jäger et al., J. Chem. Phys. 135, 084308 (2011), whose values have quantum effects."""
    t, argon = [150.0, 273.15, 500.0, 1000.0], reference("Ar")
    additive = third(AR, replace(argon, c9_K_nm9=0.0), t, quantum=True)
    assert additive.value == pytest.approx([1408.85, 919.589, 716.837, 650.621], rel=1e-3)
    assert additive.terms["quantum_translation"].value[0] > 3e-3 * additive.value[0]
    whole = third(AR, argon, t, quantum=True)
    assert whole.value == pytest.approx([2146.5, 1146.7, 816.16, 698.0], rel=0.03)  # of his full U₃
    assert sum(term.value for term in whole.terms.values()) == pytest.approx(whole.value)


def test_c9_is_estimated_from_the_tail_but_not_from_an_inflated_one():
    def ratio(molecule, one, c9):
        estimated, given = (third(molecule, replace(one, c9_K_nm9=x), 300.0) for x in (None, c9))
        return estimated.terms["three_body"].value / given.terms["three_body"].value

    c9 = reference("Ar").c9_K_nm9
    assert ratio(AR, reference("Ar"), c9) == pytest.approx(1, abs=0.05)
    assert ratio(AR, ParameterSet(ARGON), c9) == pytest.approx(1, abs=0.15)  # its tail would give 1.7


def test_two_centres():
    """MacDowell et al., Phys. Chem. Chem. Phys. 5, 2851 (2003): 8.54 ± 0.01 σ⁶."""
    dumbbell = Sites(tuple(Site("X", (0, 0, z), 0.3, 100.0) for z in (-0.09, 0.09)))
    additive = third(N2, dumbbell, 259.147).terms["additive"]
    unit = (N_A * 0.3e-7**3) ** 2
    assert (
        abs(additive.value / unit - 8.54) < 2 * additive.error / unit < 0.25
    )  # the error is a 95 % interval


def test_carbon_dioxide():
    """Hellmann, J. Chem. Phys. 146, 054302 (2017): classical, without and with his three-body energy."""
    result = third(CO2, reference("CO2"), [300.0, 500.0], 4e-4)
    assert (np.abs(result.terms["additive"].value - [2856.0, 1656.6]) < result.terms["additive"].error).all()
    assert result.value == pytest.approx([4624.2, 2171.9], rel=0.05)
    assert (result.error < 0.02 * result.value).all()


def test_a_round_molecule_that_is_sampled_equals_the_sphere():
    """Its one site lies off the centre, which changes nothing but the frames of the three sides."""
    shifted = Sites((Site("X", (0.03, 0.02, 0.04), 0.34, 120.0),))
    sampled, exact = third(N2, shifted, 300.0).terms["additive"], third(AR, ARGON, 300.0).terms["additive"]
    assert abs(sampled.value - exact.value) < 1.5 * sampled.error < 0.03 * exact.value


@settings(max_examples=3)
@given(st.floats(0.25, 0.45), st.floats(0.25, 0.45))
def test_unlike_hard_spheres(one, other):
    """The closed form for additive diameters, with a steep wall standing in for a hard one."""
    walls = [ParameterSet(HohlsPotential(d, 0.1, repulsion_exponent=100), c9_K_nm9=0.0) for d in (one, other)]
    result = third_virials(resolve_pairs([AR, KR], walls), 300.0).value[..., 0, 0]
    d1, d2 = ((result[i, i, i] / (5 * pi**2 / 18)) ** (1 / 6) for i in (0, 1))
    expected = pi**2 / 108 * d1**3 * (d1**3 + 6 * d1**2 * d2 + 15 * d1 * d2**2 + 8 * d2**3)
    assert result[0, 0, 1] == pytest.approx(expected, rel=1e-3)


def test_a_mixture_does_not_depend_on_the_order_of_its_gases():
    gases = [(AR, ARGON), (N2, NITROGEN), (KR, KRYPTON)]
    forward, backward = (
        third_virials(resolve_pairs(*zip(*own, strict=True), {pair: 0.05}), 300.0, tolerance=None).value
        for own, pair in ((gases, (0, 1)), (gases[::-1], (1, 2)))
    )
    assert forward == pytest.approx(backward[::-1, ::-1, ::-1], rel=1e-9)
    for order in permutations(range(3)):
        assert (forward.transpose(*order, 3, 4) == forward).all()


def test_k12_acts_on_its_own_pair():
    plain, weakened = (
        third_virials(resolve_pairs([AR, AR, AR], [ARGON] * 3, k12), 150.0).value[..., 0, 0]
        for k12 in ({}, {(0, 2): 0.2})
    )
    assert plain == pytest.approx(np.full((3, 3, 3), plain[0, 0, 0]), rel=1e-9)
    changed = {triple for triple in np.ndindex(3, 3, 3) if abs(weakened[triple] / plain[triple] - 1) > 1e-3}
    assert changed == {triple for triple in np.ndindex(3, 3, 3) if {0, 2} <= set(triple)}


@pytest.mark.parametrize(("molecule", "parameters"), [(AR, ARGON), (N2, NITROGEN)])
def test_temperature_derivatives(molecule, parameters):
    t = 150.0 * np.array([0.999, 1, 1.001])
    pairs = resolve_pairs([molecule], [parameters], quantum=True)
    c, slope, curvature = third_virials(pairs, t, tolerance=None).value[0, 0, 0]
    assert slope[1] == pytest.approx((c[2] - c[0]) / 2e-3, rel=1e-4)
    assert curvature[1] == pytest.approx((c[2] - 2 * c[1] + c[0]) / 1e-6, rel=1e-3)


def test_many_temperatures_are_interpolated():
    t = np.linspace(90, 700, 200)
    assert third(AR, ARGON, t).value[::66] == pytest.approx(third(AR, ARGON, t[::66]).value, rel=1e-5)


@pytest.mark.parametrize(("molecule", "parameters"), [(AR, ARGON), (N2, NITROGEN)])
def test_an_engine_serves_it_among_other_requests(molecule, parameters):
    requests = [
        Request("pressure", 300.0),
        Request("third_pressure", [200.0, 300.0]),
        Request("dB_dT", 300.0),
    ]

    def totals(given, gradient=()):
        return engine_for(resolve_pair(System(molecule), given), requests).totals(Grid(8, 24), gradient)

    values, slopes = totals(parameters, ["r0_nm", "epsilon_K"])
    converged = np.concatenate([one.value for one in integrate(System(molecule), parameters, requests)])
    assert values == pytest.approx(converged, rel=0.05)
    for name, slope in zip(["r0_nm", "epsilon_K"], slopes.T, strict=True):
        value = parameters.values[name]
        above, below = (totals(parameters.with_values({name: value * f}))[0] for f in (1.01, 0.99))
        assert slope * value == pytest.approx((above - below) / 0.02, rel=5e-3)


def test_threads_change_nothing():
    values = []
    for count in (1, 2):
        with using_threads(count):
            values.append(third(N2, NITROGEN, 250.0).value)
    assert values[0] == values[1]


def test_refusals_and_shortfalls(monkeypatch):
    with pytest.raises(InputError, match="mole fractions"):
        integrate(System(AR, KR), PairParameters(ARGON, KRYPTON), [Request("third_pressure", 300.0)])
    with pytest.raises(TooColdError, match="at 1 K"):
        third(KR, HohlsPotential(0.36, 300), 1.0)
    monkeypatch.setattr("virialflow.integration.third.convergence.POINTS", (18, 24))
    with held_warnings() as said:
        result = third(AR, HohlsPotential(0.34, 120), 300.0, 1e-9)
    assert not result.converged.any()
    assert "third_pressure: the integral has not converged to 1e-09" in said[0]
