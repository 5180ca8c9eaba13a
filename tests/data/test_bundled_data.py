"""The bundled molecules and measurements, against outside values and against each other."""

import csv
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import constants

import virialflow as vf

MOLECULES = Path(__file__).parents[2] / "molecules"
GASES = sorted(path.parent.name for path in MOLECULES.glob("*/molecule.yaml"))
GAMMA_AU = constants.value("atomic unit of 2nd hyperpolarizability")


@cache
def gas(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error", vf.VirialflowWarning)
        return vf.load_gas(name)


def used(name, effect):
    rows = gas(name).measurements
    return [row for row in rows if row.effect == effect and row.status in ("ok", "corrected", "estimated")]


def table(name):
    with (MOLECULES / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def first_virial(name, coefficient, **options):
    return vf.compute(gas(name), 300, coefficient, **options)[coefficient].value[0]


@pytest.mark.parametrize("name", GASES)
def test_a_gas_loads_without_a_warning_and_has_b_at_three_temperatures(name):
    assert len({row.temperature_K for row in used(name, "pressure")}) >= 3


@pytest.mark.parametrize("name", GASES)
def test_every_row_has_a_citation_and_a_reason_for_its_status(name):
    for row in gas(name).measurements:
        assert row.source in gas(name).citations
        assert row.status == "ok" or row.note


def test_all_rows_of_the_thesis_are_kept():
    rows = [row for path in MOLECULES.glob("*/measurements.csv") for row in table(path)]
    assert sum(bool(row["table"]) for row in rows) == 661


@pytest.mark.parametrize("name", ["Ar", "Kr", "Xe", "CH4", "CF4", "SF6"])
def test_a_smoothing_fit_counts_once(name):
    rows = [row for row in used(name, "kerr") if row.source == "Dunmur et al. 1979"]
    assert set(Counter(row.wavelength_nm for row in rows).values()) == {1}


def test_three_standard_deviations_are_divided_unless_they_hold_systematic_errors():
    bose = [row for row in used("CO2", "dielectric") if row.source == "Bose & Cole 1970"]
    assert [row.uncertainty for row in bose] == [0.3, 0.3]
    assert all("0.9" in row.note for row in bose)
    assert [row.uncertainty for row in used("He", "refractivity")] == [0.01, 0.01]


@pytest.mark.parametrize(
    ("name", "gamma_au", "tolerance"),
    [("He", 44.3, 0.04), ("CH4", 2887, 0.15)],  # Tammer et al. 1992; Buckingham & Orr 1969
)
def test_the_first_kerr_coefficient_is_near_that_of_the_dc_kerr_effect(name, gamma_au, tolerance):
    measured = constants.N_A * gamma_au * GAMMA_AU / (81 * constants.epsilon_0) / 1e-27
    assert first_virial(name, "A_K") == pytest.approx(measured, rel=tolerance)


@pytest.mark.parametrize(
    ("name", "refractivity"),  # 10^6 (n − 1) at 546 nm, 0 °C and 1 atm, from refractiveindex.info
    [("He", 34.95), ("H2", 139.3), ("O2", 271.4), ("C2H2", 568.8)],
)
def test_the_refractivity_at_another_wavelength(name, refractivity):
    density_mol_cm3 = constants.atm / (constants.R * constants.zero_Celsius) / 1e6
    molar = first_virial(name, "A_R", wavelength_nm=546.1)
    assert 1.5e6 * molar * density_mol_cm3 == pytest.approx(refractivity, rel=0.004)


def test_cross_coefficients_are_of_bundled_gases_in_sorted_order():
    rows, sources = table("cross.csv"), {row["source"] for row in table("sources.csv")}
    assert len({(row["gas"], row["partner"]) for row in rows}) == 32
    for row in rows:
        assert row["gas"] < row["partner"]
        assert {row["gas"], row["partner"]} <= set(GASES)
        assert row["source"] in sources


@pytest.mark.parametrize("pair", [("Ar", "H2"), ("Ar", "He"), ("Ar", "N2"), ("He", "N2")])
def test_two_laboratories_agree_within_the_assigned_uncertainties(pair):
    def series(source):
        rows = [r for r in table("cross.csv") if (r["gas"], r["partner"], r["source"]) == (*pair, source)]
        return np.array([[float(r[key]) for r in rows] for key in ("temperature_K", "value", "uncertainty")])

    brewer, (temperatures, values, errors) = series("Brewer & Vaughn 1969"), series("Martin et al. 1982")
    expected, expected_errors = (np.interp(temperatures, brewer[0], column) for column in brewer[1:])
    assert np.mean((values - expected) ** 2 / (errors**2 + expected_errors**2)) < 4
