"""The global fit, against synthetic data from known parameters and against an independent least squares."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from fitting.synthetic import gas_of, lennard_jones_b, rows_of
from scipy.optimize import least_squares

import virialflow as vf
from virialflow.api.global_fit import members_in, problem_in
from virialflow.cli.main import main
from virialflow.effects.system import System
from virialflow.errors import held_warnings
from virialflow.files.gases import load_molecule
from virialflow.files.global_fits import read_global_file
from virialflow.fitting.global_fit.sharing import MeasuredPair, Member, global_problem
from virialflow.fitting.global_fit.solution import solve
from virialflow.fitting.values import OnGrid
from virialflow.gas_data import Gas, Measurement
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import PairParameters

QUICK = vf.FitOptions(starts=1, tolerance=1e-3)
SIGMA, DEPTHS = 0.35, {"Ar": 120.0, "Kr": 165.0, "Xe": 225.0}
KELVIN = np.geomspace(200, 700, 8)


def sphere(name, depth, sigma=SIGMA, generator=None, uncertainty=0.3):
    """A gas whose B(T) is that of the Lennard-Jones series, which owes nothing to the integrator."""
    values = lennard_jones_b(KELVIN, sigma, depth) + (generator.normal(0, uncertainty, 8) if generator else 0)
    rows = (Measurement("pressure", t, b, uncertainty) for t, b in zip(KELVIN, values, strict=True))
    return Gas(name, load_molecule("Ar"), tuple(rows))


def with_one_size(gases, **keywords):
    start = vf.ParameterSet(HohlsPotential(0.33, 150), fit=["epsilon_K"])
    return vf.fit_global([vf.Species(gas, start) for gas in gases], ["r0_nm"], options=QUICK, **keywords)


def test_the_minimum_and_the_covariance_are_those_of_a_plain_least_squares():
    generator = np.random.default_rng(1)
    gases = [sphere(name, depth, generator=generator) for name, depth in DEPTHS.items()]
    measured = np.array([[row.value for row in gas.measurements] for gas in gases])

    def residuals(x):
        return (
            (np.array([lennard_jones_b(KELVIN, x[0], depth) for depth in x[1:]]) - measured) / 0.3
        ).ravel()

    plain = least_squares(residuals, [SIGMA, *DEPTHS.values()], x_scale="jac", jac="3-point")
    covariance, result = np.linalg.inv(plain.jac.T @ plain.jac), with_one_size(gases)
    assert list(result.values) == ["r0_nm", "Ar:epsilon_K", "Kr:epsilon_K", "Xe:epsilon_K"]
    errors = np.sqrt(np.diag(covariance))
    assert np.abs((list(result.values.values()) - plain.x) / errors).max() < 0.03
    assert result.covariance.matrix == pytest.approx(covariance, rel=0.01)
    assert result.chi2 == pytest.approx(2 * plain.cost, rel=5e-3)
    assert result.estimate("r0_nm").interval_95 == pytest.approx(
        plain.x[0] + 1.96 * errors[0] * np.array([-1, 1]), abs=0.1 * errors[0]
    )


def test_the_intervals_cover():
    generator, trials, inside = np.random.default_rng(2), 80, []
    for _ in range(trials):
        result = with_one_size([sphere(name, depth, generator=generator) for name, depth in DEPTHS.items()])
        truths = zip(result.estimates, [SIGMA, *DEPTHS.values()], strict=True)
        inside.append([[low <= x <= high for low, high in (e.interval_68, e.interval_95)] for e, x in truths])
    narrow, wide = np.mean(inside, axis=0).T
    assert np.abs(narrow - 0.683).max() < 3 * np.sqrt(0.683 * 0.317 / trials)
    assert wide.min() > 0.95 - 3 * np.sqrt(0.95 * 0.05 / trials)


def chain(sites, unit="angstrom"):
    """A linear molecule of sites, each given as its type, σ in Å and ε/k."""
    scale, middle = 1.0 if unit == "angstrom" else 0.1, (len(sites) - 1) / 2
    placed = [
        vf.Site(kind, (0, 0, scale * 1.2 * (index - middle)), scale * sigma, depth)
        for index, (kind, sigma, depth) in enumerate(sites)
    ]
    return vf.ParameterSet(vf.Sites(placed, length_unit=unit))


def test_sites_are_recovered_from_gases_and_a_pair_in_two_length_units():
    a, b = ("A", 3.4, 90.0), ("B", 3.1, 55.0)
    truths = {"Ar": chain([a]), "N2": chain([b, b])}
    gases = [gas_of(name, truth, temperatures=KELVIN) for name, truth in truths.items()]
    system = System(gases[0].molecule, gases[1].molecule)
    cross = rows_of(system, PairParameters(*truths.values(), 0.04), temperatures=KELVIN)
    # The third gas has no measurements of its own, and has its lengths in nm.
    third = Gas("CO2", load_molecule("CO2"))
    third_cross = rows_of(
        System(gases[0].molecule, third.molecule), PairParameters(chain([a]), chain([b, a, b]))
    )
    a0, b0 = ("A", 3.6, 80.0), ("B", 2.9, 65.0)
    starts = chain([a0]), chain([b0, b0]), chain([("B", 3.5, 30.0), a0, ("B", 3.5, 30.0)], "nm")
    members = [Member(gas, "mine", start) for gas, start in zip([*gases, third], starts, strict=True)]
    pairs = [MeasuredPair(("Ar", "N2"), cross, "fitted"), MeasuredPair(("Ar", "CO2"), third_cross)]
    problem = global_problem(members, pairs, ["A.sigma", "A.epsilon_K", "B.sigma", "B.epsilon_K"], QUICK)
    assert problem.start.numbers == pytest.approx((3.6, 80, 2.9, 65, 0))
    result = solve(problem, QUICK)
    assert list(result.values.values()) == pytest.approx([3.4, 90, 3.1, 55, 0.04], rel=5e-3)
    assert result.sets["CO2"].values["B.sigma"] == pytest.approx(0.31, rel=5e-3)
    assert not result.flags


def test_a_gas_that_is_left_out_has_no_say_in_its_prediction():
    start = HohlsPotential(0.33, 150)
    gases = [sphere("one", 120), sphere("two", 120), sphere("odd", 135)]
    with held_warnings():
        result = vf.fit_global([vf.Species(g, start) for g in gases], ["r0_nm", "epsilon_K"], predict=True)
    odd = result.left_out[2]
    assert (odd.gas, odd.caveat) == ("odd", "")
    assert odd.values == pytest.approx({"r0_nm": SIGMA, "epsilon_K": 120}, rel=1e-3)
    predicted = [row.computed for row in odd.comparisons[0].points]
    assert predicted == pytest.approx(lennard_jones_b(KELVIN, SIGMA, 120), abs=0.03)
    assert result.values["epsilon_K"] > 122
    assert [flag.kind for flag in result.flags] == ["missed effect"]
    assert list(result.to_frame()["left_out"]) == ["", "one", "two", "odd"]


def test_a_prediction_says_what_the_other_gases_cannot_give():
    result = with_one_size([sphere(name, depth) for name, depth in DEPTHS.items()], predict=True)
    assert [one.refitted for one in result.left_out] == [(f"{gas}:epsilon_K",) for gas in DEPTHS]
    assert all(one.comparisons[0].agreements[0].chi2_per_point < 0.01 for one in result.left_out)
    (alone,) = with_one_size([sphere("Ar", 120)], predict=True).left_out
    assert (alone.undetermined, alone.values) == (("r0_nm",), {"r0_nm": 0.33})


def test_an_open_combination_is_named_and_spares_the_other_errors():
    """B₁₂ of two spheres depends on √(ε₁ε₂) alone, and neither has a B(T) of its own."""
    bare = [replace(sphere(name, 100), measurements=()) for name in ("P", "Q")]
    sets = [chain([(gas.key, 3.5, 110.0)]) for gas in bare]
    members = [Member(gas, "mine", start) for gas, start in zip(bare, sets, strict=True)]
    members.append(Member(sphere("R", 130), "mine", chain([("R", 3.5, 110.0)])))
    pair = MeasuredPair(("P", "Q"), sphere("PQ", 120).measurements)
    problem = global_problem(members, [pair], ["P.epsilon_K", "Q.epsilon_K", "R.epsilon_K"], QUICK)
    with held_warnings() as said:
        result = solve(problem, QUICK)
    assert result.undetermined == ["P.epsilon_K", "Q.epsilon_K"]
    assert np.sqrt(result.values["P.epsilon_K"] * result.values["Q.epsilon_K"]) == pytest.approx(
        120, rel=1e-3
    )
    assert [notice.kind for notice in said] == ["not determined"] * 2
    assert all(words in said[1] for words in ("P.epsilon_K by", "Q.epsilon_K by", "+", "-"))
    assert 0 < result.estimate("R.epsilon_K").standard_error < 0.2
    assert np.isnan(result.covariance.standard_errors).tolist() == [True, True, False]


def test_shape_factors_keep_to_the_rules_of_their_form():
    truth = HohlsPotential(0.372, 85.0, 0.25)
    gases = [replace(gas_of("N2", truth, share=2e-4), key=key) for key in ("one", "two")] + [gas_of()]
    start = vf.ParameterSet(HohlsPotential(0.36, 95.0, 0.1), fit=["r0_nm", "epsilon_K"])
    sets = [start, start, start.with_values({"d1": 0.0})]
    species = [vf.Species(gas, one) for gas, one in zip(gases, sets, strict=True)]
    with held_warnings():
        free = vf.fit_global(species, ["d1"], options=QUICK)
        held = vf.fit_global(species, ["d1"], options=replace(QUICK, least_s=0.8))
    assert free.values["d1"] == pytest.approx(0.25, abs=0.01)
    assert free.sets["Ar"].values["d1"] == 0  # a sphere has no shape to share
    assert held.estimate("d1").interval_95[1] <= 0.2 + 1e-9


def test_an_evaluation_differentiates_each_gas_by_its_own_parameters_alone(monkeypatch):
    """So its cost is linear in the number of gases, which `benchmarks` measures."""
    start, asked, original = (
        vf.ParameterSet(HohlsPotential(0.33, 150), fit=["epsilon_K"]),
        [],
        OnGrid.with_gradient,
    )
    members = [Member(sphere(f"gas{index}", 120 + index), "mine", start) for index in range(20)]
    problem = global_problem(members, [], ["r0_nm"], QUICK)
    monkeypatch.setattr(OnGrid, "with_gradient", lambda *given: asked.append(given[2]) or original(*given))
    gradient = problem.objective.coarse.with_gradient(problem.start, problem.space.names)[1]
    assert asked == [["r0_nm", "epsilon_K"]] * 20
    assert gradient.shape == (160, 21)


SPHERE = (
    "potential: {form: mie, sigma: 0.36, epsilon_K: 170, repulsion_exponent: 13}\nfit: [sigma, epsilon_K]\n"
)
FILE = "gases: {Kr: sets/mie.yaml, xenon: sets/mie.yaml}\nfit: [repulsion_exponent]\n"


def command(folder, text, *flags):
    (folder / "sets").mkdir(exist_ok=True)
    (folder / "sets/mie.yaml").write_text(SPHERE)
    (folder / "B12.csv").write_text("T,B12,u(B12)\n250,-115,2\n300,-80,2\n400,-41,2\n")
    (folder / "noble.yaml").write_text(text)
    return CliRunner().invoke(main, ["fit", "--global", str(folder / "noble.yaml"), *map(str, flags)])


def test_the_command_writes_rows_sets_and_a_page(tmp_path):
    pair = "pairs: [{gases: [krypton, xenon], data: B12.csv, k12: fitted}]\noptions: {starts: 1}\n"
    flags = ["--predict", "--format", "csv", "--output", tmp_path / "out", "--fix", "Kr:sigma=3.6Å"]
    done = command(tmp_path, FILE + pair, *flags, "--plot", tmp_path / "fit.png")
    assert done.exit_code == 0, done.output
    first, *refits = csv.DictReader(io.StringIO(done.stdout))
    assert 12 < float(first["repulsion_exponent"]) < 30
    assert abs(float(first["Kr-Xe:k12"])) < 0.1
    assert [row["left_out"] for row in refits] == ["Kr", "Xe"]
    krypton = vf.read_set(tmp_path / "out/sets/Kr.yaml")
    assert krypton.values["sigma"] == pytest.approx(0.36)
    assert krypton.values["repulsion_exponent"] == pytest.approx(float(first["repulsion_exponent"]))
    assert "without Xe" in (tmp_path / "out/report.html").read_text()
    assert (
        (tmp_path / "out/covariance.csv").read_text().startswith("parameter,repulsion_exponent,Kr:epsilon_K")
    )
    assert (tmp_path / "fit.png").stat().st_size > 10_000


def test_a_fitted_set_brings_its_own_parameters_and_priors():
    with held_warnings():
        result = vf.fit_global({"Kr": "pressure", "Xe": "pressure"}, ["repulsion_exponent"], options=QUICK)
        prior = replace(QUICK, priors={"repulsion_exponent": (11.0, 0.001)})
        pulled = vf.fit_global({"Kr": "pressure", "Xe": "pressure"}, ["repulsion_exponent"], options=prior)
    assert list(result.values)[1:3] == ["Kr:r0_nm", "Kr:epsilon_K"]
    assert result.values["repulsion_exponent"] > 13
    assert pulled.values["repulsion_exponent"] == pytest.approx(11, abs=0.01)
    assert pulled.estimates[0].standard_error == pytest.approx(0.001, rel=0.01)  # the prior counts once


@pytest.mark.parametrize(
    ("text", "flags", "complaint"),
    [
        (FILE.replace("repulsion_exponent", "repulsion_exponnt"), [], "did you mean 'repulsion_exponent'"),
        (FILE.replace("xenon", "xenun"), [], "line 1, gases.xenun: unknown gas"),
        (FILE.replace("xenon", "krypton"), [], "the gas Kr is named twice"),
        (FILE.replace("xenon: sets/mie.yaml", "Xe: "), [], "gases.Xe: needs a set"),
        (FILE.replace("Kr: sets/mie", "Kr: mie"), [], "gases.Kr: there is no file"),
        (FILE.replace("Kr: sets/mie.yaml", "Kr: refrence"), [], "did you mean 'reference'"),
        (FILE.replace("[repulsion_exponent]", "[]"), [], "'fit' must list"),
        (FILE + "pairs: [Kr, Xe]", [], "must be two gases in brackets"),
        (FILE + "pairs: [[Kr, N2]]", [], "a pair joins two of the 'gases'"),
        (FILE + "pairs: [[Kr, Kr]]", [], "paired with itself"),
        (FILE.replace("xenon", "SF6") + "pairs: [[Kr, SF6]]", [], "no bundled B₁₂"),
        (FILE, ["--fix", "repulsion_exponent=12"], "both shared and fixed"),
        (FILE, ["--bound", "Ne:sigma=0.2:0.3"], "unknown parameter 'Ne:sigma'"),
        (FILE, ["--exclude-source", "nobody"], "unknown source"),
        (FILE, ["Ar"], "takes no MOLECULE"),
        (FILE, ["--compare-walls"], "--compare-walls cannot be used"),
    ],
)
def test_a_slip_is_named(tmp_path, text, flags, complaint):
    done = command(tmp_path, text, *flags)
    assert done.exit_code == 2
    assert complaint in done.stderr


def test_the_example_starts_from_its_files_without_a_warning():
    file = read_global_file(Path(__file__).parents[2] / "examples/alkanes/alkanes.yaml")
    with held_warnings() as said:
        problem = problem_in(file, members_in(file), file.options)
    assert not said
    assert problem.start.numbers == (3.75, 98, 3.95, 46, 3.73, 148)
    assert [len(part.gases) for part in problem.objective.parts] == [1] * 4 + [2] * 4
