"""The options, the choice of rows, the verdicts and the space of parameters."""

import inspect
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from fitting.synthetic import lennard_jones_b
from hypothesis import given
from hypothesis import strategies as st

from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.gases import load_gas
from virialflow.files.records import read_record
from virialflow.fitting.options import FitOptions, Scan
from virialflow.fitting.problems import problem_of
from virialflow.fitting.results import score
from virialflow.fitting.rows import RULES, Row, select_rows, used_rows
from virialflow.fitting.stages import check_options
from virialflow.fitting.verdicts import agreements
from virialflow.gas_data import Gas, Measurement
from virialflow.molecule.properties import Molecule, Optical
from virialflow.pairs import integrate
from virialflow.potentials.hohls import least_shape_term

ALPHA = (2e-40,) * 3
ATOM = Molecule("atom", "X", 40.0, ALPHA, (Optical(633.0, ALPHA), Optical(500.0, (2.1e-40,) * 3)))


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"starts": 0}, "starts is 0"),
        ({"tolerance": math.nan}, "tolerance is nan"),
        ({"repulsion_exponent": "free"}, "unknown repulsion_exponent"),
        ({"prune_on": ("dielectrc",)}, "did you mean 'dielectric'"),
        ({"starts": "a"}, "must be a whole number"),
        ({"fixed": 0.3}, "must be a dictionary"),
        ({"priors": {"overlap": (0, 0)}}, "positive standard deviation"),
        ({"extra_sets": ["extnded"]}, "did you mean 'extended'"),
        ({"scan": {"d1": {"low": 0, "high": 1}}}, "low, high and step"),
        ({"fixed": {"r0_nm": 34.0}}, "the fixed r0_nm is 34"),
        ({"bounds": {"d1": (0.3, 0.1)}}, "in that order"),
        ({"fixed": {"d1": 0.1}, "bounds": {"d1": (0, 0.3)}}, "both fixed and bounded"),
        ({"include_sources": ("A",), "exclude_sources": ("a",)}, "both included and excluded"),
        ({"candidates": "scan", "scan": {"d1": Scan(0, 0.4, 1e-4), "r0_nm": Scan(0.3, 0.5, 1e-4)}}, "limit"),
    ],
)
def test_bad_options_are_refused(settings, complaint):
    with pytest.raises(InputError, match=complaint):
        FitOptions(**settings)


def test_a_config_validates_straight_into_the_options(tmp_path):
    config = {"bounds": {"d1": [0, 0.3]}, "repulsion_exponent": "fitted", "prune_on": ["kerr"]}
    expected = FitOptions(bounds={"d1": (0, 0.3)}, repulsion_exponent="fitted", prune_on=("kerr",))
    (path := tmp_path / "fit.yaml").write_text(json.dumps(config))
    assert read_record(path, FitOptions) == expected
    path.write_text("strats: 3")
    with pytest.raises(InputError, match="strats"):
        read_record(path, FitOptions)
    assert FitOptions().tolerance == inspect.signature(integrate).parameters["tolerance"].default


@pytest.mark.parametrize(
    ("name", "settings", "complaint"),
    [
        ("Ar", {"fixed": {"sigma": 0.3}}, "unknown parameter 'sigma'"),
        ("Ar", {"priors": {"overlp": (0, 1)}, "extra_sets": "extended"}, "did you mean 'overlap'"),
        ("Ar", {"scan": {"r0_nm": Scan(0.3, 0.4, 0.05)}}, "check epsilon_K"),
        ("Ar", {"fixed": {"d1": 0.1}}, "spherical, so it has no d1"),
        ("N2", {"bounds": {"d1": (0.46, 0.49)}}, "leave d1 no room"),
        ("N2", {"fixed": {"d1": -0.3}}, "collapse"),
        ("Ar", {"bounds": {"repulsion_exponent": (9, 20)}}, "not fitted"),
    ],
)
def test_options_that_do_not_suit_the_gas_are_refused(name, settings, complaint):
    with pytest.raises(InputError, match=complaint):
        check_options(load_gas(name, measurements=False), FitOptions(**settings))


@given(st.lists(st.floats(0.01, 0.99), min_size=5, max_size=5))
def test_the_space_keeps_s_up_and_has_the_slopes_that_it_states(coordinates):
    molecule = replace(ATOM, static_polarizability=(1e-40, 2e-40, 3e-40))
    space = problem_of(Gas("X", molecule), "pressure", [], FitOptions(repulsion_exponent="fitted")).space
    point = np.array(coordinates) + 1e-3 * math.pi  # off the kink at D₁ = 0
    parameters = space.decode(point)
    assert 1 + 2 * least_shape_term(parameters.potential.d1, parameters.potential.d2) >= 0.3 - 1e-12
    assert space.encode(parameters.values) == pytest.approx(point, abs=1e-9)
    ahead = [space.decode(point + step) for step in 1e-7 * np.eye(5)]
    slopes = [[(p.values[name] - parameters.values[name]) / 1e-7 for p in ahead] for name in space.names]
    assert space.slopes(point, parameters.values) == pytest.approx(np.array(slopes), rel=1e-4, abs=1e-5)


def test_each_rule_leaves_out_or_alters_its_row_with_a_note():
    good = Measurement("refractivity", 300.0, 2.0, 0.1, 632.8, "A")
    cases = [
        (good, (), True, True),
        (replace(good, status="doubtful"), ("status",), False, True),
        (replace(good, source="B"), ("excluded source",), False, True),
        (replace(good, temperature_K=None), ("no temperature",), False, False),
        (replace(good, wavelength_nm=None), ("no wavelength",), False, False),
        (replace(good, wavelength_nm=300.0), ("no polarizability",), False, False),
        (replace(good, wavelength_nm=550.0), ("interpolated polarizability",), True, True),
        (replace(good, uncertainty=None), ("no uncertainty",), False, True),
        (Measurement("acoustic", 300.0, 10.0, 1.0), ("no heat capacity",), False, False),
        (Measurement("pressure", 300.0, -50.0), ("assumed uncertainty",), True, True),
    ]
    gas = Gas("X", ATOM, tuple(case[0] for case in cases))
    rows = select_rows(gas, FitOptions(exclude_sources=("B",)))
    assert [(row.measurement, row.rules, row.used, row.computable) for row in rows] == cases
    assert all(row.note and row.rules[0] in RULES for row in rows[1:])
    assert (rows[0].wavelength_nm, rows[-1].uncertainty) == (633.0, 0.5)
    assert [
        row.measurement.source for row in select_rows(gas, FitOptions(include_sources=("B",))) if row.used
    ] == ["B"]
    with pytest.raises(InputError, match="unknown source 'C'"):
        select_rows(gas, FitOptions(exclude_sources=("C",)))


@pytest.mark.parametrize(
    ("disagreement", "bias", "verdict", "missed"),
    [
        (0.5, 1.0, "explained", False),
        (0.5, 3.0, "not explained", True),
        (5.0, 0.0, "measurements contradict each other", False),
        (5.0, 30.0, "measurements contradict each other", True),
    ],
)
def test_the_verdict_tells_a_wrong_model_from_laboratories_that_disagree(disagreement, bias, verdict, missed):
    temperatures = np.repeat([200.0, 250.0, 300.0, 400.0], 2)
    truth = 1e4 / temperatures
    values = truth + disagreement * np.tile([1, -1], 4)
    rows = [
        Row(Measurement("dielectric", t, v, 1.0), True, True, 1.0)
        for t, v in zip(temperatures, values, strict=True)
    ]
    unused = Row(Measurement("kerr", 300.0, 1.0), False, False)
    (fitted,) = agreements([*rows, unused], [*(truth + bias), math.nan])
    assert (fitted.verdict, fitted.missed, fitted.points) == (verdict, missed, 8)
    assert fitted.scatter_per_point == pytest.approx(disagreement**2)
    assert fitted.chi2_per_point == fitted.sse / 8 == pytest.approx(disagreement**2 + bias**2)
    assert score([fitted, replace(fitted, chi2_per_point=0)]) == pytest.approx(
        math.sqrt(1 + fitted.chi2_per_point)
    )


def verdict_on(effect, temperatures, values, errors, sources):
    """The verdict on a model that is zero everywhere."""
    rows = [
        Row(Measurement(effect, t, v, u, source=source), True, True, u)
        for t, v, u, source in zip(temperatures, values, errors, sources, strict=True)
    ]
    return agreements(rows, np.zeros(len(rows)))[0].verdict


def test_the_smooth_curve_cannot_thread_five_discordant_values():
    """Krypton's B_ε, as the thesis lists them."""
    temperatures, values = (242.95, 294, 298.2, 323.15, 407.6), (8.2, 7.49, 0.9, 4.3, 2.1)
    verdict = verdict_on("dielectric", temperatures, values, (0.4, 1.55, 0.05, 0.7, 0.4), "ABCAA")
    assert verdict == "measurements contradict each other"


@pytest.mark.parametrize(
    ("gas", "contradict"), [("Kr", True), ("CH4", False), ("CF4", False), ("SF6", False)]
)
def test_the_b_eps_of_a_sphere_cannot_be_steep(gas, contradict):
    rows = used_rows(select_rows(load_gas(gas)), ["dielectric"])
    (judged,) = agreements(rows, np.zeros(len(rows)))
    assert (judged.verdict == "measurements contradict each other") == contradict


@given(st.floats(20, 200), st.floats(2, 300), st.integers(12, 30))
def test_one_smooth_table_never_contradicts_itself(coldest_K, ratio, count):
    temperatures = np.geomspace(coldest_K, ratio * coldest_K, count)
    values = [lennard_jones_b(t, 0.3, coldest_K) for t in temperatures]
    errors = np.full(count, 1e-3 * np.abs(values).max())
    assert verdict_on("pressure", temperatures, values, errors, "A" * count) == "not explained"


def test_a_scan_needs_no_second_key_and_takes_mappings():
    options = FitOptions(candidates="valley", scan={"d1": {"low": 0, "high": 0.2, "step": 0.1}})
    assert (options.candidates, options.scan) == ("scan", {"d1": Scan(0, 0.2, 0.1)})


def test_a_size_in_angstroms_is_legal_but_warned_of():
    with pytest.warns(VirialflowWarning, match="r0_nm is held at 3.4 nm.*check the unit"):
        check_options(Gas("X", ATOM), FitOptions(fixed={"r0_nm": 3.4}))


@pytest.mark.parametrize(
    ("name", "asked", "expected"),
    [("He", None, True), ("H2", None, True), ("He", False, False), ("Ne", None, False)],
)
def test_helium_and_hydrogen_are_quantum_unless_told_otherwise(name, asked, expected):
    assert FitOptions(quantum=asked).system(load_gas(name, measurements=False).molecule).quantum is expected
