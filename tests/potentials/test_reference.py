"""The set `reference`: its potentials against their authors' values, and its calibration against the data."""

from functools import cache

import numpy as np
import pytest

from virialflow.effects.system import System
from virialflow.errors import held_warnings
from virialflow.files.gases import load_gas
from virialflow.fitting.rows import select_rows, used_rows
from virialflow.integration.schedule import Request
from virialflow.molecule import units
from virialflow.pairs import integrate
from virialflow.potentials.probing import size_of

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

gas = cache(load_gas)
GASES = ["He", "Ne", "Ar", "Kr", "Xe", "H2", "N2", "CO2", "CH4"]


def reference(name):
    return gas(name).parameter_sets["reference"]


def computed(name, effect, temperatures, wavelength=None, quantum=True, tolerance=1e-3, gradient=()):
    system, request = System(gas(name).molecule, quantum=quantum), Request(effect, temperatures, wavelength)
    return integrate(system, reference(name), [request], tolerance, gradient)[0]


def rows_of(name, effect, source):
    rows = used_rows(select_rows(gas(name)), [effect])
    return [row.measurement for row in rows if row.measurement.source == source]


@pytest.mark.parametrize(
    ("name", "distance_nm", "energy_K", "within"),  # ab initio energies, which the forms fit to about 0.1 %
    [
        ("Ne", 0.16, 26879.94, 30),
        ("Ne", 0.56, -1.631, 0.005),
        ("Ar", 0.2, 51406.2, 50),
        ("Ar", 0.376182, -143.123, 0.001),
        ("Ar", 0.9, -0.918, 0.002),
        ("Kr", 0.24, 27872.324, 30),
        ("Kr", 0.4, -200.741, 0.1),
        ("Kr", 0.4015802, -200.8753, 0.001),
        ("Kr", 1.0, -0.982, 0.002),
        ("Xe", 0.26, 37578.501, 40),
        ("Xe", 0.9, -4.343, 0.005),
        ("He", 5.6 * units.BOHR, -10.9956, 0.001),
    ],
)
def test_the_authors_energies(name, distance_nm, energy_K, within):
    assert reference(name).potential.at(np.array(distance_nm)) == pytest.approx(energy_K, abs=within)


def test_the_depth_of_the_well_of_hydrogen():
    assert reference("H2").potential.at(np.linspace(0.33, 0.36, 3001)).min() == pytest.approx(
        -35.45197, abs=1e-4
    )


@pytest.mark.parametrize("name", ["Ne", "Ar", "Kr", "Xe", "H2"])
def test_the_short_range_branch_joins_the_form(name):
    potential = reference(name).potential
    inside, outside = potential.curve(potential.R_short * np.array([1 - 1e-9, 1 + 1e-9]))
    assert inside == pytest.approx(outside, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "value", "within"),  # by a separate, plain integration
    [
        ("Kr", -50.243, 1e-3),
        ("Xe", -128.6, 1e-3),
        ("H2", 13.733, 1e-3),
        ("N2", -4.7676, 1e-3),
        ("CO2", -122.272, 0.01),
        ("CH4", -43.1, 0.05),
    ],
)
def test_classical_b_at_300_k(name, value, within):
    assert computed(
        name, "pressure", [300], quantum=False, tolerance=1e-5 if within < 0.01 else 1e-4
    ).value == (pytest.approx([value], abs=within))


@pytest.mark.parametrize(
    ("name", "temperatures", "values", "within"),
    [
        ("He", [300, 1000], [11.819382, 9.550472], 0.004),  # exact, from NIST's phase shifts
        ("Ar", [200, 300, 1000], None, 0.01),
    ],
)
def test_quantum_b(name, temperatures, values, within):
    if values is None:  # the correlation of Jäger et al., J. Chem. Phys. 135, 084308 (2011)
        c = {-5: -6.43967919993e-05, -4: 0.00123670554715, -3: -0.0471320933474, -2: -0.202956133576}
        c |= {-1: -19.1084609343, 0: 33.6620466678, 1: 0.842765093583, 2: -0.0083039788794}
        c |= {0.5: -7.0603340939, -0.5: 12.2377682977}
        values = sum(factor * np.divide(temperatures, 1000) ** power for power, factor in c.items())
    assert computed(name, "pressure", temperatures, tolerance=1e-5).value == pytest.approx(values, abs=within)


@pytest.mark.parametrize("name", ["Ar", "N2"])
def test_b_is_within_a_tenth_of_egan_and_yang(name):
    rows = rows_of(name, "pressure", "Egan & Yang 2023")
    assert len(rows) == 8
    values = computed(name, "pressure", [row.temperature_K for row in rows], tolerance=1e-4).value
    assert values == pytest.approx([row.value for row in rows], abs=0.1)


@pytest.mark.parametrize("name", ["Ar", "N2", "CO2"])
def test_b_r_is_within_ten_percent_of_achtermann(name):
    rows = [
        row for year in (1991, 1993) for row in rows_of(name, "refractivity", f"Achtermann et al. {year}")
    ]
    values = computed(name, "refractivity", [row.temperature_K for row in rows], 633).value
    assert values == pytest.approx([row.value for row in rows], rel=0.1)


@pytest.mark.parametrize(  # Garberoglio and Harvey, J. Res. NIST 125, 125022 (2020), with k = 2
    ("name", "value", "within"), [("He", -0.0537, 0.0002), ("Ne", -0.0936, 0.25 * 0.0936), ("Ar", 1.71, 0.11)]
)
def test_b_eps_is_within_the_ab_initio_uncertainty(name, value, within):
    assert computed(name, "dielectric", [300]).value == pytest.approx([value], abs=within)


def datum(name, effect, source):
    """Return the coldest row of a source, as (gas, effect, temperature, wavelength, value, uncertainty)."""
    row = min(rows_of(name, effect, source), key=lambda row: row.temperature_K)
    return name, effect, row.temperature_K, row.wavelength_nm, row.value, row.uncertainty


CALIBRATIONS = {  # the parameters with the last digit that their file gives, and the data that fix them
    "He": ({"overlap": 1e-3}, lambda: [("He", "dielectric", 300, None, -0.0537, 0.0001)]),
    **{
        name: (
            {"overlap": 1e-3},
            lambda name=name, year=year: [datum(name, "refractivity", f"Achtermann et al. {year}")],
        )
        for name, year in {
            "Ne": 1993,
            "Ar": 1993,
            "Kr": 1993,
            "Xe": 1993,
            "H2": 1991,
            "N2": 1991,
            "CH4": 1991,
        }.items()
    },
    "CO2": (
        {"overlap": 1e-3, "extent": 0.01},
        lambda: [
            datum("CO2", "refractivity", "Achtermann et al. 1991"),
            datum("CO2", "dielectric", "Bose & Cole 1970"),
        ],
    ),
    "Kr and Xe": (
        {"overlap_anisotropy": 0.01},
        lambda: [datum(name, "scattering", "Dunmur et al. 1983") for name in ("Kr", "Xe")],
    ),
}


@pytest.mark.parametrize("case", CALIBRATIONS)
def test_each_calibrated_value_is_the_least_squares_solution_for_its_data(case):
    """One Gauss–Newton step from the bundled values must not move their last digit. A failure prints it."""
    digits, data = CALIBRATIONS[case]
    slopes, misses = [], []
    for name, effect, temperature, wavelength, value, uncertainty in data():
        assert effect in reference(name).calibrated_on
        result = computed(name, effect, [temperature], wavelength, tolerance=5e-4, gradient=list(digits))
        slopes.append(result.gradient[0] / uncertainty)
        misses.append((value - result.value[0]) / uncertainty)
    steps = dict(zip(digits, np.linalg.lstsq(slopes, misses)[0], strict=True))
    calibrated = {key: reference(name).values[key] + step for key, step in steps.items()}
    assert all(abs(steps[key]) <= digit for key, digit in digits.items()), calibrated


def test_the_spherical_tops_share_one_overlap_anisotropy():
    shared = {name: reference(name).values.get("overlap_anisotropy") for name in GASES}
    assert shared == {name: None if name in ("H2", "N2", "CO2") else shared["Kr"] for name in GASES}


@pytest.mark.parametrize("name", GASES)
def test_c6_is_that_of_the_potential(name):
    potential = reference(name).potential
    if hasattr(potential, "pairs"):
        count = [site.type for site in potential.sites].count
        c6 = sum(p.C6 * count(p.types[0]) * count(p.types[1]) * len(set(p.types)) for p in potential.pairs)
    else:
        c6 = potential.components[0].C[0] * units.HARTREE if name == "He" else potential.C6
    c6_au = c6 * (potential.unit_nm / units.BOHR) ** 6 / units.HARTREE
    assert reference(name).polarizability.c6_au == pytest.approx(c6_au, rel=5e-4)
    assert 0.26 < size_of(potential, (gas(name).molecule,) * 2).sigma_nm < 0.4
    assert gas(name).provenance["set reference"] in gas(name).citations


def test_two_isotopes_of_helium_have_the_mean_of_their_potentials():
    light, heavy, r = reference("He3").potential, reference("He").potential, np.array([0.25, 0.3, 0.5])
    assert heavy.combined(light, 0).at(r) == pytest.approx((light.at(r) + heavy.at(r)) / 2, rel=1e-9)
    assert light.at(r) != pytest.approx(heavy.at(r), rel=1e-5)


@pytest.mark.parametrize("name", GASES)
def test_the_allowances_cover_the_typical_measurement(name):
    """Left out are data that contradict others: the atoms' B_K their B_ρ, and argon's B_ε each other."""
    allowances = {one.effect: one for one in reference(name).allowances}
    assert list(allowances) == ["pressure", "dielectric", "refractivity", "kerr", "scattering"]
    for effect, allowance in allowances.items():
        rows = used_rows(select_rows(gas(name)), [effect])
        rows = [
            row for row in rows if row.measurement.temperature_K > 190 and (row.wavelength_nm or 633) > 480
        ]
        if not rows or (name, effect) in [
            ("Ar", "dielectric"),
            ("Ar", "kerr"),
            ("Kr", "kerr"),
            ("Xe", "kerr"),
        ]:
            continue
        temperatures, measured, errors = np.transpose(
            [(row.measurement.temperature_K, row.measurement.value, row.uncertainty) for row in rows]
        )
        with held_warnings() as said:
            values = computed(name, effect, temperatures, rows[0].wavelength_nm, tolerance=0.01).value
        assert all(name == "H2" and "quantum effects matter" in message for message in said)
        errors = np.hypot(errors, allowance.relative * np.abs(values) + allowance.absolute)
        assert np.median(np.abs(measured - values) / errors) < 2, effect
