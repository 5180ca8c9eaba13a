"""Every name, argument and attribute of the second release's docs/api.md."""

import inspect
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from release2.program import assert_columns, close, recorded, species

import virialflow as vf

SIGNATURES, INVOCATIONS, VALUES = recorded("signatures"), recorded("invocations"), recorded("values")


def assert_is_a_result(result, columns, **choice):
    """It has a short repr, a table for Jupyter, its rows and its plot."""
    assert 0 < len(repr(result)) < 2000
    assert "<table" in result._repr_html_()
    frame = result.to_frame()
    assert isinstance(frame, pd.DataFrame)
    assert_columns(frame.columns, columns)
    assert_columns(next(iter(result.rows())), columns)
    axes = Figure().subplots()
    assert result.plot(ax=axes, **choice) is axes
    assert axes.has_data()


def assert_is_as_the_command(result, invocation, attributes):
    released = INVOCATIONS[invocation]
    assert_is_a_result(result, released["columns"])
    for name in attributes.split():
        assert getattr(result, name) == close([row[name] for row in released["rows"]], 2e-4), name


def assert_gives(gas, parameters, case, effect="pressure"):
    value = vf.compute(species(gas, parameters), [220, 350], effect)[effect].value
    assert value == close(VALUES[case][f"{effect} value"])


def test_names():
    assert {*SIGNATURES, "InputError", "VirialflowWarning"} <= set(vf.__all__)
    assert issubclass(vf.InputError, ValueError)
    assert issubclass(vf.VirialflowWarning, Warning)
    assert vf.__version__[0].isdigit()


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_call_of_the_release_still_binds(name):
    released, signature = SIGNATURES[name], inspect.signature(getattr(vf, name))
    positional, named = released["positional"], released["positional"] + released["keyword"]
    bound = signature.bind_partial(*positional).arguments
    assert bound == dict(zip(positional, positional, strict=True))
    signature.bind(**dict.fromkeys(named))
    signature.bind(**dict.fromkeys(released["required"]))
    for argument, default in released["defaults"].items():
        now = signature.parameters[argument].default
        assert (list(now) if isinstance(now, tuple) else now) == default, argument


@pytest.mark.parametrize(
    ("form", "fields"),
    {
        "lennard-jones": ("LennardJones", {"sigma": 3.6, "epsilon_K": 171, "length_unit": "angstrom"}),
        "mie": (
            "Mie",
            {"sigma": 0.362, "epsilon_K": 190, "repulsion_exponent": 15, "attraction_exponent": 6},
        ),
        "exp-6": ("Exp6", {"r_min": 0.403, "epsilon_K": 180, "alpha": 14.5}),
        "morse": ("Morse", {"r_min": 0.404, "epsilon_K": 200, "a": 15}),
        "tang-toennies": (
            "TangToennies",
            {"A": 7.5e7, "a1": -31, "b": 31, "C6": 0.9, "C8": 0.08, "C10": 0.009},
        ),
    }.items(),
)
def test_a_spherical_form_is_as_its_file(form, fields):
    name, values = fields
    potential = getattr(vf, name)(**values)
    assert {key: getattr(potential, key) for key in values} == values
    assert_gives("sphere", potential, f"file {form}.yaml")


def test_a_tabulated_potential_is_as_its_file():
    distances, energies = np.loadtxt("sets/curve.csv", delimiter=",", skiprows=1, encoding="utf-8").T
    table = vf.TabulatedPotential(distances, energies, length_unit="angstrom", name="mine")
    assert_gives("sphere", table, "file curve.csv")


def test_sites_are_as_their_file():
    ends = [vf.Site("N", (0, 0, z), 3.32, 38, repulsion_exponent=13, charge=-0.5) for z in (-0.52, 0.52)]
    potential = vf.Sites([*ends, vf.Site("M", (0, 0, 0), charge=1)], length_unit="angstrom")
    shares = [vf.PolarizableSite(position=(0, 0, z), share=0.5) for z in (-0.04, 0.04)]
    whole = vf.ParameterSet(potential, vf.PolarizableSites(shares, field="charges"))
    assert (potential.sites[0].type, potential.sites[0].position) == ("N", (0, 0, -0.52))
    assert (whole.values["N.sigma"], whole.values["extent"]) == (3.32, 0.04)
    assert_gives("linear", whole, "sites, polarizable", "dielectric")


def test_a_whole_set_is_as_its_file():
    read = vf.read_set(Path("sets/short-range.yaml"))
    made = vf.ParameterSet(
        potential=vf.LennardJones(3.65, 168, length_unit="angstrom"),
        polarizability=vf.ShortRange(overlap=-0.2, overlap_anisotropy=-0.5, c6_au=130, decay="power"),
        fit=["epsilon_K", "overlap", "overlap_anisotropy"],
        quantum=False,
        calibrated_on=["pressure"],
        allowances=read.allowances,
        c9_K_nm9=1.6e-3,
        source="invented",
    )
    assert made == read
    assert (read.potential.sigma, read.polarizability.overlap, read.source) == (3.65, -0.2, "invented")
    assert (read.fit[0], read.calibrated_on, read.c9_K_nm9) == ("epsilon_K", ("pressure",), 1.6e-3)
    assert_gives("sphere", made, "file short-range.yaml", "kerr")


def test_a_function_with_its_unit_values_and_bounds():
    def twelve_six(r, sigma=3.0, epsilon_K=171):
        return 4 * epsilon_K * ((sigma / r) ** 12 - (sigma / r) ** 6)

    potential = vf.potential_from(twelve_six, length_unit="angstrom", bounds={"sigma": (3, 4)}, sigma=3.6)
    assert_gives("sphere", potential, "file lennard-jones.yaml")


def test_results_of_compute():
    results = vf.compute(species("atom", "reference"), "220:350:130", ["B", "kerr"])
    entry, released = results["pressure"], VALUES["reference, tang-toennies"]
    assert results["B"] is entry
    assert entry.value == close(released["pressure value"])
    assert entry.uncertainty == close(released["pressure uncertainty"], 1e-3)
    assert sum(entry.terms.values()) == close(entry.value, 1e-9)
    assert np.all(entry.converged & (entry.integration_error < 1e-2))
    assert (list(entry.temperatures_K), entry.unit, entry.set) == ([220, 350], "cm3/mol", "reference")
    assert (entry.wavelength_nm, results["kerr"].wavelength_nm) == (None, 632.8)
    assert_is_a_result(results, INVOCATIONS["compute-file"]["columns"], effect="kerr", color="red")
    assert_is_a_result(entry, INVOCATIONS["compute-file"]["columns"])


def test_results_of_state():
    results = vf.state(species("atom", "reference"), 300, ["1bar", "2MPa"])
    entry, released = results["molar_density"], VALUES["state of a gas"]
    assert entry.value == close(released["molar_density state"], 1e-7)
    assert entry.uncertainty == close(released["molar_density uncertainty"], 1e-3)
    assert np.all((abs(entry.truncation) < 1e-3 * entry.value) & (entry.integration_error < 1e-2))
    assert (list(entry.temperatures_K), list(entry.pressures_Pa)) == ([300, 300], [1e5, 2e6])
    assert (entry.unit, entry.set, entry.wavelength_nm) == ("mol/m3", "reference", None)
    assert_is_a_result(results, INVOCATIONS["state"]["columns"], quantity="speed_of_sound")
    assert_is_a_result(entry, INVOCATIONS["state"]["columns"])


def test_results_of_fit():
    options = vf.FitOptions(starts=1, extra_sets=("extended",), priors={"repulsion_exponent": (14, 0.01)})
    result = vf.fit(vf.load_gas("molecules/sphere"), options)
    assert {"pressure", "joint", "extended"} <= result.sets.keys()
    assert (result.pressure, result.joint) == (result.sets["pressure"], result.sets["joint"])
    assert result.sets["extended"].estimate("repulsion_exponent").value == pytest.approx(14, abs=0.01)
    one, estimate = result.pressure, result.pressure.estimate("epsilon_K")
    assert (one.status, one.points, estimate.status) == ("determined", 11, "determined")
    assert (one.parameters.epsilon_K, estimate.value) == close((168.752, 168.752))
    assert (one.chi2, one.score, estimate.standard_error) == close((40.2231, 4.65664, 1.91875), 1e-3)
    assert (*estimate.interval_68, *estimate.interval_95) == close((166.75, 170.84, 164.57, 173.32), 2e-4)
    columns = [
        "set",
        "parameter",
        "value",
        "error",
        "low_68",
        "high_68",
        "low_95",
        "high_95",
        "unit",
        "status",
    ]
    assert_is_a_result(one, columns)
    assert_columns(result.to_frame().columns, ["gas", *columns])
    assert result.plot(Figure().subplots(), effect="dielectric").has_data()


def test_measurements_from_a_frame_with_other_headings():
    frame = pd.read_csv("data/headings.csv", comment="#")
    options = vf.ReadOptions(columns={"temp": "T (K)", "Bvir": "B (L/mol)", "spread": "u(B)"})
    result = vf.fit(vf.load_gas("molecules/sphere", frame, options), vf.FitOptions(starts=1))
    (released,), found = INVOCATIONS["fit-columns"]["rows"], result.pressure.parameters
    assert (found.r0_nm, found.epsilon_K) == close((released["r0_nm"], released["epsilon_K"]), 2e-4)


def test_ways_to_write_a_mixture():
    sphere, linear = species("sphere", "published"), species("linear", "published")
    k12 = {("sphere", "linear"): (0.02, 0.01)}
    released = VALUES["mixture with a molecule"]
    for gas in (
        vf.Mixture({sphere: 0.7, linear: 0.3}, k12=k12),
        vf.Mixture(composition="molecules/sphere=0.7,molecules/linear=30%", parameters="published", k12=k12),
        vf.Pair(sphere, linear, fraction=0.3, k12=0.02, k12_uncertainty=0.01),
    ):
        entry = vf.compute(gas, 300, "pressure")["pressure"]
        assert entry.value == close(released["pressure value"])
        assert entry.uncertainty == close(released["pressure uncertainty"], 1e-3)
    entry = vf.compute({sphere: 1.0, linear: 0.0}, [220, 350], "pressure")["pressure"]
    assert entry.value == close(VALUES["power laws, sphere"]["pressure value"])


@pytest.mark.parametrize(
    ("gas", "parameters", "measured"),
    [
        *(("argon", "best", -15.2), ("Kr", "extended", -50.5), ("He3", "reference", 12.0)),
        *(("He", "reference", 11.8), ("Ne", "reference", 11.3), ("Kr", "reference", -50.5)),
        *(("Xe", "reference", -128), ("H2", "reference", 14.4), ("N2", "reference", -4.5)),
    ],
)
def test_bundled_sets_give_about_what_is_measured(gas, parameters, measured):
    entry = vf.compute(vf.Species(gas, parameters), 300, "pressure", tolerance=1e-2)["pressure"]
    assert entry.value == pytest.approx([measured], rel=0.02, abs=0.5)
    assert entry.uncertainty[0] > 0


def test_an_unlike_pair_of_the_best_sets_gives_about_what_is_measured():
    pair = vf.Pair(vf.Species("Ar", "best"), vf.Species("Ne", "best"))
    entry = vf.compute(pair, 298.15, "pressure")["pressure"]
    assert entry.value == pytest.approx([10.89], abs=1.2)  # Brewer and Vaughn (1969), to 2u
    assert 0 < entry.uncertainty[0] < 1


def test_a_stored_fit_of_a_bundled_gas_opens():
    entry = vf.compute(vf.Species("Kr", "extended", fit="fits/Kr.json"), 300, "pressure")["pressure"]
    assert (entry.value[0], entry.set) == (pytest.approx(-50.5, abs=1), "extended")


def test_reduce_pvt():
    result = vf.reduce_pvt("data/pvt.csv", "molecules/sphere")
    assert_is_as_the_command(result, "reduce", "B_cm3_mol C_cm6_mol2")
    assert np.ravel(result.covariance)[1] == close(-13.6506, 1e-3)
    result.write_measurements("reduced.csv")
    assert "-49.98" in Path("reduced.csv").read_text("utf-8")


def test_reduce_mixture():
    gases = species("sphere", "published"), species("linear", "published")
    result = vf.reduce_mixture("data/mixture.csv", *gases, 0.3)
    assert_is_as_the_command(result, "reduce-mixture", "B12_cm3_mol u_B12_cm3_mol")


def test_analyse_isotherms():
    result = vf.analyse_isotherms(
        "data/isotherms.csv", second_refractivity_cm6_mol2=1.53, b_degree=1, c_degree=0, offset=False
    )
    assert_is_a_result(result, ["temperature_K", "A_R_cm3_mol", "u_A_R_cm3_mol", "B_cm3_mol", "u_B_cm3_mol"])
    assert list(result.to_frame()["B_cm3_mol"]) == close([-14.633894, -10.635769, -6.637645], 1e-6)


def test_fit_dispersion():
    result = vf.fit_dispersion(
        "data/indices.csv", 200, resonances_nm=[106.6], temperature_K=88, compressibility_per_Pa=2.17e-9
    )
    assert_is_as_the_command(
        result, "dispersion", "index index_uncertainty rayleigh_length_m rayleigh_length_m_uncertainty"
    )


def test_partition_function():
    result = vf.partition_function("data/levels.csv", [250, 300], molar_mass_g_mol=36, layout="table")
    attributes = "Q Q_prime Q_double_prime Cp_J_mol_K S_J_mol_K H_minus_H0_J_mol hcf_J_mol gef_J_mol_K"
    assert_is_as_the_command(result, "partition", attributes)
    gas = species("linear", "published", heat_capacity=result.heat_capacity())
    usual = vf.compute(species("linear", "published"), 275, "acoustic")["acoustic"].value
    assert vf.compute(gas, 275, "acoustic")["acoustic"].value == close(usual, 1e-3)  # both have Cp = 3.5 R
