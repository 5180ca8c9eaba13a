"""The spherical forms, tables and functions, against closed forms, plain quadrature and each other."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from virialflow.effects.system import System
from virialflow.errors import InputError, VirialflowWarning, held_warnings
from virialflow.files.gases import load_gas, load_molecule
from virialflow.integration.schedule import Request
from virialflow.molecule.units import MOLAR_VOLUME
from virialflow.pairs import integrate
from virialflow.potentials.analytic import Exp6, LennardJones, Mie, Morse
from virialflow.potentials.function import potential_from
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.sites import Site, Sites
from virialflow.potentials.table import TabulatedPotential
from virialflow.sets import PairParameters

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

ARGON, KRYPTON, NITROGEN = map(load_molecule, ("Ar", "Kr", "N2"))
LJ = LennardJones(0.34, 120.0)
FORMS = {
    "mie": Mie(3.4, 130, 14.5, 6.5, length_unit="angstrom"),
    "exp-6": Exp6(0.3866, 123.2, 14.0),
    "morse": Morse(3.76, 143, 1.7, length_unit="angstrom"),
    "tang-toennies": load_gas("Ar", measurements=False).parameter_sets["reference"].potential,
}
EFFECTS = ["pressure", "dielectric", "refractivity", "kerr", "scattering", "acoustic"]


def values(potential, temperatures=(300,), effects=("pressure",), system=None, tolerance=1e-6):
    requests = [Request(effect, temperatures) for effect in effects]
    return np.concatenate(
        [one.value for one in integrate(system or System(ARGON), potential, requests, tolerance)]
    )


def sampled(potential, first=0.24, last=2.5, count=200):
    r = np.geomspace(first, last, count)
    return TabulatedPotential(r, potential.at(r))


def test_lennard_jones_against_singh_and_kofke():
    reduced = {0.625: -5.7578, 1.0: -2.5381, 2: -0.6275, 5: 0.24332, 10: 0.46087, 3.417928023: 0}
    b = values(LJ, [120 * t for t in reduced]) / (2 * math.pi / 3 * 0.34**3 * MOLAR_VOLUME)
    assert b == pytest.approx(list(reduced.values()), abs=3e-4)
    assert abs(b[-1]) < 1e-6


def test_lennard_jones_is_hohls_for_an_atom():
    assert values(LJ, effects=EFFECTS) == pytest.approx(
        values(HohlsPotential(0.34, 120), effects=EFFECTS), rel=1e-5
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("temperature", [100, 1000])
def test_b_against_plain_quadrature(form, temperature):
    def mayer(r):
        return -2 * math.pi * r**2 * math.expm1(-float(FORMS[form].at(np.array(r))) / temperature)

    expected = 2 * math.pi / 3 * 0.15**3 + quad(mayer, 0.15, 1)[0] + quad(mayer, 1, np.inf)[0]
    assert values(FORMS[form], [temperature]) == pytest.approx([MOLAR_VOLUME * expected], rel=3e-6)


@given(r_min=st.floats(0.3, 0.6), epsilon=st.floats(10, 500), steepness=st.floats(9, 30))
def test_the_well_is_where_the_parameters_say(r_min, epsilon, steepness):
    sigma = r_min * (6 / steepness) ** (1 / (steepness - 6))
    for potential in (
        Exp6(r_min, epsilon, steepness),
        Morse(r_min, epsilon, steepness),
        Mie(sigma, epsilon, steepness),
    ):
        inside, bottom, outside = potential.at(r_min * np.array([0.999, 1, 1.001]))
        assert bottom == pytest.approx(-epsilon)
        assert inside > bottom < outside


def test_exp6_has_a_hard_core_from_its_maximum_inwards():
    energies = Exp6(0.38, 100, 10).at(np.linspace(0.01, 0.38, 4000))
    finite = energies[np.isfinite(energies)]
    assert np.isinf(energies[0])
    assert np.all(np.diff(finite) < 0)
    assert finite[0] == pytest.approx(finite[1], rel=1e-4)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (LJ, Mie(3.8, 270, 14, length_unit="angstrom"), Mie(0.36, 162, 13)),
        (Exp6(0.38, 120, 12), Exp6(4.2, 270, 27, length_unit="angstrom"), Exp6(0.4, 162, 18)),
        (Morse(0.38, 120, 16), Morse(4.2, 270, 1.4, length_unit="angstrom"), Morse(0.4, 162, 15)),
        (LJ, Sites((Site("Kr", (0, 0, 0), 0.38, 270),)), LennardJones(0.36, 162)),
    ],
)
def test_combining_rules(first, second, expected):
    for pair in (PairParameters(first, second, 0.1), PairParameters(second, first, 0.1)):
        assert values(pair, system=System(ARGON, KRYPTON)) == pytest.approx(values(expected), rel=1e-5)


def test_unlike_forms_say_that_they_have_no_rule():
    with pytest.warns(VirialflowWarning, match="no combining rule"):
        values(PairParameters(FORMS["morse"], LJ), system=System(ARGON, KRYPTON), tolerance=1e-3)


@pytest.mark.parametrize("form", FORMS)
def test_a_table_equals_the_form_that_it_was_sampled_from(form):
    last, system = 6.0 if form == "mie" else 2.5, System(ARGON, quantum=True)  # this Mie tail is not R⁻⁶
    exact, table = (
        values(one, [120, 700], EFFECTS, system, 1e-5)
        for one in (FORMS[form], sampled(FORMS[form], last=last))
    )
    assert table == pytest.approx(exact, rel=1e-4)


def test_twenty_rows_are_enough():
    r = np.array([*np.arange(2.6, 4.5, 0.2), 4.6, 4.8, 5, 5.5, 6, 7, 8, 10, 12, 15])
    table = TabulatedPotential(r, FORMS["tang-toennies"].at(r / 10), length_unit="angstrom")
    assert values(table, tolerance=1e-4) == pytest.approx(values(FORMS["tang-toennies"]), abs=0.02)


def test_the_scales_of_a_table_are_parameters():
    scaled = sampled(LJ).with_values({"energy_scale": 1.5, "distance_scale": 1.1})
    assert values(scaled, tolerance=1e-5) == pytest.approx(values(LennardJones(0.374, 180)), rel=1e-4)


@pytest.mark.parametrize(
    ("table", "temperature", "cause"),
    [
        (sampled(LJ, first=0.345), 300, "its wall is missing"),
        (sampled(LJ, first=0.29), 1000, "its wall ends too low: V is only 1991 K at 0.29 nm"),
        (sampled(LJ, last=0.7), 300, r"ends too soon, at 0.7 nm: its continuation as R⁻⁶ gives -8.97"),
    ],
)
def test_a_result_that_rests_on_a_continuation_says_so(table, temperature, cause):
    with pytest.warns(VirialflowWarning, match=cause):
        continued = values(table, [temperature], tolerance=1e-4)
    # The tail lacks the R⁻¹² term, which is worth 0.08 cm³/mol beyond 0.7 nm.
    within = 5 if "missing" in cause else 0.1 if "too soon" in cause else 0.02
    assert continued == pytest.approx(values(LJ, [temperature]), abs=within)


def test_a_table_that_is_cut_to_zero_says_what_it_leaves_out():
    r = np.linspace(0.25, 0.85, 100)
    with pytest.warns(VirialflowWarning, match="cut to zero at 0.85 nm"):
        values(TabulatedPotential(r, LJ.at(r) - LJ.at(r[-1])), tolerance=1e-3)


def test_a_table_with_a_hard_core():
    r = np.arange(1, 301) / 100
    table = TabulatedPotential(r, np.where(r < 0.3, 1e10, -200 * (0.3 / r) ** 6))
    series = -sum((200 / 300) ** k / (math.factorial(k) * (2 * k - 1)) for k in range(20))  # Sutherland's
    assert values(table, tolerance=1e-4) == pytest.approx(
        [2 * math.pi / 3 * 0.027 * MOLAR_VOLUME * series], rel=1e-3
    )


def test_the_same_low_wall_is_high_enough_in_the_cold():
    assert values(sampled(LJ, first=0.29), [150], tolerance=1e-5) == pytest.approx(
        values(LJ, [150]), rel=1e-4
    )


def test_a_spurious_inner_well_is_left_out_and_named():
    r = np.linspace(0.05, 2.5, 1000)
    collapsing = 123.2 / 8 * (6 * np.exp(14 * (1 - r / 0.3866)) - 14 * (0.3866 / r) ** 6)
    with pytest.warns(VirialflowWarning, match="spurious inner well"):
        b = values(TabulatedPotential(r, collapsing), tolerance=1e-4)
    assert b == pytest.approx(values(FORMS["exp-6"]), rel=1e-3)
    dented = LJ.at(r) - 100 * np.exp(-(((r - 0.6) / 0.03) ** 2))
    with pytest.warns(VirialflowWarning, match=r"wells at both 0.38\d* nm and 0.599"):
        values(TabulatedPotential(r, dented), tolerance=1e-2)


R = np.linspace(0.3, 1.5, 50)


@pytest.mark.parametrize(
    ("distances", "energies", "cause"),
    [
        (R[5:], LJ.at(R[5:]), "no wall"),
        (R, -LJ.at(R), "no wall"),
        (R[:4], LJ.at(R[:4]), "ends too soon"),
        (R[::-1], LJ.at(R), "must be positive and rise"),
        (R[:3], LJ.at(R[:3]), "at least 4 rows"),
        (R, LJ.at(R) + 120, "levels off at 120 K"),
        (R, LJ.at(R) - 3.3e8, "subtract the energy of the separated molecules"),
    ],
)
def test_tables_that_are_refused(distances, energies, cause):
    with pytest.raises(InputError, match=cause):
        TabulatedPotential(distances, energies)


def lennard_jones(r, sigma=3.4, epsilon_K=100):
    return 4 * epsilon_K * ((sigma / r) ** 12 - (sigma / r) ** 6)


def test_a_function_of_the_distance_with_its_derivatives():
    potential, request = (
        potential_from(lennard_jones, length_unit="angstrom", epsilon_K=120),
        Request("pressure", [200]),
    )
    (own,) = integrate(System(ARGON), potential, [request], 1e-6, ["sigma", "epsilon_K"])
    (exact,) = integrate(System(ARGON), HohlsPotential(0.34, 120), [request], 1e-6, ["r0_nm", "epsilon_K"])
    assert own.value == pytest.approx(exact.value, rel=1e-5)
    assert own.gradient * [10, 1] == pytest.approx(exact.gradient, rel=1e-3)


def test_hard_spheres():
    with held_warnings():
        b = values(potential_from(lambda r: np.where(r < 0.3, np.inf, 0)), tolerance=1e-4)
    assert b == pytest.approx([2 * math.pi / 3 * 0.3**3 * MOLAR_VOLUME], rel=1e-4)


def two_centres(separation, first, second, half=0.55):
    ends = np.array([[half, 0, 0], [-half, 0, 0]])
    gaps = (separation + second @ b - first @ a for a in ends for b in ends)
    return sum(lennard_jones(np.linalg.norm(gap, axis=1), 3.31, 36) for gap in gaps)


def test_a_function_of_the_configuration_works_in_the_frame_of_the_file():
    along_x = System(replace(NITROGEN, frame=((0.0, 0.0, 1.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0))))
    sites = Sites(tuple(Site("N", (0, 0, z), 0.331, 36) for z in (-0.055, 0.055)))
    effects, function = ["pressure", "scattering"], potential_from(two_centres, length_unit="angstrom")
    expected = values(sites, effects=effects, system=System(NITROGEN), tolerance=1e-4)
    assert values(function, effects=effects, system=along_x, tolerance=1e-4) == pytest.approx(
        expected, rel=1e-3
    )


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (lambda r: math.exp(-r), {}, "must work on whole arrays"),
        (lambda r: 1.0, {}, r"shape \(\), but must return one real energy for each"),
        (lambda s, a, b: s**-12, {}, r"shape \(23, 3\)"),
        (lambda s, a, b: (1 + a[:, 2, 2] ** 2) / s[:, 2] ** 12, {}, "not symmetric in the two molecules"),
        (lambda r, sigma: (sigma / r) ** 12, {}, "give each of its parameters a value"),
        (lambda r: (r - 0.4) ** 2, {}, "must fall to zero"),
        (lennard_jones, {"epsilon": 1}, "did you mean 'epsilon_K'"),
        (lennard_jones, {"bounds": {"sigma": (1, 2)}}, "sigma is 3.4, but must lie between 1 and 2"),
        ("lj", {}, "needs a function"),
    ],
)
def test_functions_that_are_refused(function, options, cause):
    with pytest.raises(InputError, match=cause):
        potential_from(function, **options)


def test_a_function_without_a_wall_is_refused():
    with pytest.raises(InputError, match="no wall"):
        values(potential_from(lambda r: -0.7 / r**6))
