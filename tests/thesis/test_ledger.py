"""The fast subset of the reproduction, and the rules by which a value gets its status."""

import math
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from functools import cache

import numpy as np
import pytest

from virialflow.effects.system import System
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.quadrature import Orientations, Rule, between
from virialflow.integration.schedule import Request
from virialflow.molecule.tensors import euler_axes
from virialflow.pairs import integrate, resolve_pair
from virialflow.thesis import GASES, calculation
from virialflow.thesis.calculation import SUMS, her_terms, scattering_unit, sums
from virialflow.thesis.ledger import Arithmetic, Cause, Causes, Misprint, ValueSelection, known_causes, ledger
from virialflow.thesis.printed import printed_values, thesis_gas

LINEAR_PRESSURE_TABLES = ("8.3", "8.11", "8.21", "8.29", "8.38", "8.50", "8.62")


def rows_of(table):
    return [row for row in printed_values() if row.table == table]


@cache
def recomputed(table):
    rows = rows_of(table)
    gas, points = thesis_gas(rows[0].gas), [row.point for row in rows]
    return gas, calculation.as_computed(gas, points), calculation.converged(gas, points)


def judged(table, known=None, rows=None):
    gas, as_computed, converged = recomputed(table)
    return ledger(gas, rows or rows_of(table), as_computed, converged, known or known_causes())


def test_linear_pressure_tables_are_reproduced_but_for_two_misprints():
    entries = [entry for table in LINEAR_PRESSURE_TABLES for entry in judged(table)]
    others = [entry for entry in entries if entry.status != "reproduced"]
    assert len(entries) == 122
    assert [(e.row.table, e.row.temperature_K, e.status, e.causes) for e in others] == [
        ("8.3", temperature, "explained", ("misprint-percent-error",)) for temperature in (320, 360)
    ]
    for entry in others:
        assert entry.implied == pytest.approx(entry.as_computed, abs=1.2)


@pytest.mark.parametrize("table", ["8.50", "8.62"])
def test_her_grid_gives_the_nonpolar_pressure_tables_to_the_last_digit(table):
    for entry in judged(table):
        assert entry.as_computed == pytest.approx(float(entry.row.printed), abs=0.02)


def test_table_8_25_agrees_but_for_the_last_dipole_term():
    for entry in judged("8.25"):
        assert (entry.status == "unexplained") == (entry.row.term == "mu2_alpha4")
        if entry.row.term in ("mu2_alpha1", "mu2_alpha2", "mu2_alpha3"):
            assert entry.with_causes == pytest.approx(float(entry.row.printed), rel=1e-3)


def test_table_8_33_agrees_but_for_two_small_terms():
    for entry in judged("8.33"):
        assert (entry.status == "reproduced") == (entry.row.term not in ("alpha1_beta1", "alpha1_A2"))


def test_table_8_65_is_reproduced_to_four_digits():
    for entry in judged("8.65"):
        assert entry.status == "reproduced"
        assert entry.as_computed == pytest.approx(float(entry.row.printed), rel=5e-4)


def test_the_converged_total_holds_terms_that_she_omits():
    *terms, total = judged("8.65")
    assert total.as_computed == pytest.approx(sum(term.as_computed for term in terms))
    assert 0.05 < total.converged - sum(term.converged for term in terms) < 1
    assert 0 < total.converged_error < 1e-4 * max(term.converged for term in terms)


@pytest.mark.parametrize(
    ("table", "cause", "count"),
    [
        ("8.42", "nitrogen-quadrupole", 8),
        ("8.54", "static-components", 6),
        ("8.22", "reversed-anisotropy", 2),
    ],
)
def test_a_cause_explains_what_is_unexplained_without_it(table, cause, count):
    explained = [e.row for e in judged(table) if e.status == "explained" and e.causes == (cause,)]
    assert len(explained) >= count
    assert {entry.status for entry in judged(table, Causes(), explained)} == {"unexplained"}


def test_the_causes_give_the_dielectric_tables_of_carbon_dioxide_to_four_digits():
    terms = [entry for entry in judged("8.51") if entry.row.term in ("alpha2", "alpha3", "theta2_alpha2")]
    totals = [entry for entry in judged("8.52") if entry.row.printed != Decimal("48.84")]
    for entry in terms + totals:
        assert entry.status == "explained"
        assert entry.with_causes == pytest.approx(float(entry.row.printed), rel=1e-3)


def test_a_wrong_cause_explains_nothing():
    wrong = Causes(causes=(Cause(name="guess", summary="", where=ValueSelection(), factor=1.5),))
    assert {(entry.status, entry.causes) for entry in judged("8.42", wrong)} == {("unexplained", ("guess",))}


def test_a_misprint_needs_arithmetic_that_disagrees():
    case = Arithmetic(where=ValueSelection(terms=("total",)), plus=("alpha2", "alpha3", "alpha4"))
    claimed = Causes(misprints=(Misprint(name="claim", summary="", cases=(case,)),))
    total = rows_of("8.41")[-1]
    assert judged("8.41", claimed, [total])[0].status == "unexplained"
    (misprinted,) = judged("8.41", claimed, [replace(total, printed=Decimal("6.205"))])
    assert (misprinted.status, misprinted.implied) == ("explained", pytest.approx(2.6049))


def test_a_factor_on_a_term_reaches_the_sums_that_hold_it():
    factor = Cause(name="factor", summary="", where=ValueSelection(terms=("theta2_alpha3",)), factor=4.5)
    entries = {entry.row.term: entry for entry in judged("8.51", Causes(causes=(factor,)))}
    added = 3.5 * entries["theta2_alpha3"].as_computed
    for term, change in (("orientation", added), ("total", added), ("induction", 0)):
        assert entries[term].with_causes - entries[term].as_computed == pytest.approx(change, abs=1e-9)


@pytest.mark.parametrize(
    ("effect", "printed", "tolerance"),
    [("kerr", "10.0", 0.2), ("kerr", "0.002", 0.0005), ("kerr", "-9", 0.5), ("pressure", "-4.4", 2.0)],
)
def test_tolerance(effect, printed, tolerance):
    row = replace(printed_values()[0], effect=effect, printed=Decimal(printed))
    assert row.agrees_with(float(printed) - 0.99 * tolerance)
    assert not row.agrees_with(float(printed) + 1.01 * tolerance)


@pytest.mark.parametrize("table", ["8.17", "8.22", "8.74", "8.101"])
def test_the_sums_are_hers(table):
    rows = rows_of(table)
    printed = {row.term: float(row.printed) for row in rows}
    terms = {term: value for term, value in printed.items() if term not in SUMS}
    unit = scattering_unit(thesis_gas(rows[0].gas).molecule, rows[0].point)
    assert terms | sums(rows[0].effect, terms, unit) == pytest.approx(printed, rel=0.005)


def test_the_data_fit_together():
    rows, known = printed_values(), known_causes()
    assert len(rows) == 902
    assert tuple(dict.fromkeys(row.gas for row in rows)) == GASES
    for cause in (*known.causes, *known.groups):
        terms = cause.where.terms or [None]
        assert all(any(cause.where.selects(row, term) for row in rows) for term in terms), cause.name
    for case in (case for misprint in known.misprints for case in misprint.cases):
        assert sum(map(case.where.selects, rows)) == 1
    names = Counter(named.name for named in (*known.causes, *known.misprints, *known.groups))
    assert max(names.values()) == 1
    assert {"alpha2", "alpha3"} < set(her_terms("HCl", "dielectric"))


def test_her_nonlinear_grid_gives_the_pressure_coefficient_of_ethene():
    row = rows_of("8.94")[0]
    values = calculation.as_computed(thesis_gas("C2H4"), [row.point])
    assert values[row.point]["total"] == pytest.approx(float(row.printed), abs=0.03)


def test_the_error_in_the_laboratory_frame_covers_the_difference_from_error_control(monkeypatch):
    monkeypatch.setattr(calculation, "POLAR_GRIDS", (Grid(6, 20), Grid(8, 24)))
    gas, point = thesis_gas("SO2"), rows_of("8.73")[10].point
    values = calculation.converged(gas, [point])[point]
    request = Request("pressure", point.temperature_K)
    (controlled,) = integrate(System(gas.molecule), gas.sets["hohls-1"], [request], 1e-3)
    assert abs(values["total"] - controlled.value[0]) < values["error"] < 5


def test_the_reduced_nonlinear_grids_equal_all_six_angles():
    nodes, weights = np.polynomial.legendre.leggauss(4)
    spin, polar, azimuth = (a.ravel() for a in np.meshgrid(*[(nodes + 1) * math.pi] * 3))
    weight = np.prod(np.meshgrid(*[weights / 2] * 3), axis=0).ravel() * np.sin(polar / 2) * math.pi / 2
    # The angles of eq. 2.5 run the other way round, from π.
    molecule = Rule(euler_axes(math.pi - spin, polar / 2, math.pi - azimuth), weight)
    whole = Orientations(molecule, molecule, Rule(np.zeros(1), np.ones(1)))
    gas = thesis_gas("SO2")

    def totals(grid):
        requests = [Request(effect, 300.0) for effect in ("pressure", "dielectric", "kerr")]
        pair = resolve_pair(System(gas.molecule, max_order=8), gas.sets["hohls-1"])
        return engine_for(pair, requests).totals(grid)[0]

    reduced = np.mean([totals(grid) for grid in calculation.nonlinear_grids(4, 64)], axis=0)
    assert reduced == pytest.approx(totals(Grid(whole, between(0.1, 3.0, 64))), rel=1e-9)
