"""The uncertainty budget and the covariance, against closed forms and a Monte Carlo propagation."""

import csv
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy.constants import R

import virialflow as vf
from virialflow.cli.main import main
from virialflow.gas_data import Variation

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.VirialflowWarning")

TEMPERATURES_K = [160, 300, 800]
ATOM = """
molar_mass: 40
static_polarizability: {value: 1.6, uncertainty: 0.008, unit: Å3}
optical_polarizability: [{wavelength_nm: 633, value: 1.7, uncertainty: 0.005, unit: Å3}]
"""


@pytest.fixture
def atom(tmp_path):
    (path := tmp_path / "atom.yaml").write_text(ATOM, "utf-8")
    return path


def by_source(entry, column="contribution"):
    return entry.budget().to_frame().groupby("source")[column].apply(np.array).to_dict()


def printed(line):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_a_fit_contributes_the_covariance_of_fits_to_other_noise(atom):
    measured_K, noise = [150, 220, 350, 600], 0.3
    start = vf.ParameterSet(vf.LennardJones(0.34, 120), fit=["sigma", "epsilon_K"])
    exact = vf.compute(vf.Species(atom, start), measured_K, "B")["B"].value

    def fitted(values):
        gas = vf.load_gas(atom, pd.DataFrame({"T (K)": measured_K, "B (cm3/mol)": values, "u(B)": noise}))
        fit = vf.fit(vf.Species(gas, start), vf.FitOptions(starts=1))
        return vf.compute(vf.Species(gas, start, fit=fit), TEMPERATURES_K, ["B", "B_eps"])

    # These eight draws have the mean 0 and the covariance 1 exactly.
    drawn = [fitted(exact + noise * draw) for draw in 2 * np.vstack([np.eye(4), -np.eye(4)])]
    stated = fitted(exact)
    scatter = np.cov([one["B"].value for one in drawn], rowvar=False, bias=True)
    assert stated["B"].covariance() == pytest.approx(scatter, abs=0.01 * scatter.max())
    assert stated["B"].covariance()[0, 2] < 0  # the curve tilts

    dielectric, parts = stated["B_eps"], by_source(stated["B_eps"])
    assert parts["fit: atom"] == pytest.approx(
        np.std([one["B_eps"].value for one in drawn], axis=0), rel=0.02
    )
    # B_ε of an atom is nearly ∝ α³, and B(T) does not feel α, so that the fit takes none of it back.
    assert parts["property: atom static_polarizability mean"] == pytest.approx(
        0.015 * dielectric.value, rel=0.03
    )
    assert parts["integration"] == pytest.approx(dielectric.integration_error / np.sqrt(3))
    assert len(parts) == 3
    assert np.linalg.norm(list(parts.values()), axis=0) == pytest.approx(dielectric.uncertainty, rel=1e-11)


def test_a_property_that_no_row_feels_leaves_no_noise_in_the_parameters():
    argon = vf.load_gas("Ar")
    softer = replace(argon.molecule, static_polarizability=(2e-40,) * 3)
    argon = replace(argon, variations=(Variation("static_polarizability", softer),))
    fitted = vf.fit(vf.Species(argon, "pressure"), vf.FitOptions(starts=1)).pressure
    assert [one.property_error for one in fitted.estimates] == [0, 0]


def test_the_covariance_of_a_valley_has_the_stated_variances(nitrogen):
    for entry in vf.compute(nitrogen, TEMPERATURES_K, ["B", "B_eps"]).values():
        assert np.sqrt(np.diag(entry.covariance())) == pytest.approx(entry.uncertainty, rel=1e-12)
        assert np.linalg.eigvalsh(entry.covariance()).min() > -1e-12 * entry.uncertainty.max() ** 2


def test_the_budget_of_a_refractometer_is_that_of_its_equation(atom):
    """p = ρRT (1 + Bρ), with ρ = (n² − 1)/(n² + 2)/A_R."""
    readings, a_r, b = np.array([2.5e-4, 1e-3]), 4.2, -15.0
    measured = {"A_R": (a_r, 4e-5), "B": (b, 0.1), "B_R": 0}
    gas = vf.Species(atom, vf.LennardJones(0.34, 120))
    pressure = vf.state(gas, 300, refractivity=readings, reading_uncertainty=1e-9, measured=measured)[
        "pressure"
    ]
    n = 1 + readings
    rho = (n**2 - 1) / (n**2 + 2) / a_r
    by_density = 1e6 * R * 300 * (1 + 2 * b * rho)
    slopes = {
        "measured: A_R": -by_density * rho / a_r,
        "measured: B": 1e6 * R * 300 * rho**2,
        "reading: refractivity": by_density * 6 * n / (n**2 + 2) ** 2 / a_r,
    }
    found = by_source(pressure, "sensitivity")
    assert found.keys() == slopes.keys()
    assert all(found[name] == pytest.approx(slope, rel=1e-4) for name, slope in slopes.items())
    of_a, of_b, of_n = (slope * u for slope, u in zip(slopes.values(), (4e-5, 0.1, 1e-9), strict=True))
    expected = np.outer(of_a, of_a) + np.outer(of_b, of_b) + np.diag(of_n**2)
    assert pressure.covariance() == pytest.approx(expected, rel=1e-4)


def test_a_value_without_an_uncertainty_has_an_empty_budget(atom):
    b = vf.compute(vf.Species(atom, vf.LennardJones(0.34, 120)), 300, "B")["B"]
    assert (b.uncertainty, b.covariance()) == (None, None)
    assert [row["source"] for row in b.budget().rows()] == [None]
    with pytest.raises(vf.InputError, match="no budget to plot"):
        b.budget().plot()


def test_a_budget_draws_its_largest_source_on_top():
    budget = vf.compute(vf.Species("Ar", "reference"), 300, "B_eps").budget()
    axes = budget.plot()
    assert axes.patches[-1].get_width() == max(row["contribution"] for row in budget.rows())


MIXTURE = "Ar --with Kr --fraction 0.3 --set reference --k12 0.02+-0.01 -T 250 300"


@pytest.mark.parametrize(
    "line", [f"compute {MIXTURE} --first", f"state {MIXTURE} -p 1MPa --measured A_R=5+-0.01"]
)
def test_the_commands_list_contributions_that_add_up(line):
    frame = pd.read_csv(io.StringIO(printed(f"{line} --budget --format csv"))).dropna(subset="uncertainty")
    assert {"k12", "model", "miss", "property", "integration"} <= set(frame["kind"])
    for _, rows in frame.groupby([frame.columns[2], "temperature_K", "value"]):
        assert np.linalg.norm(rows["contribution"]) == pytest.approx(rows["uncertainty"].iloc[0], rel=1e-8)
    for flags in ("", "--budget", "--budget --verbose"):
        assert max(map(len, printed(f"{line} {flags}").splitlines())) <= 100


def test_the_table_rounds_to_the_uncertainty_and_says_the_rest_once():
    line = "compute Ar --set reference -T 250 300 --effect B"
    title, heading, _, *rows = printed(line).splitlines()
    assert title == "B of Ar in cm3/mol (set: reference)"
    assert heading.split() == ["T/K", "value", "uncertainty"]
    for row, full in zip(rows, csv.DictReader(io.StringIO(printed(f"{line} --format csv"))), strict=True):
        _, value, uncertainty = row.split()
        assert float(uncertainty) == float(f"{float(full['uncertainty']):.2g}")
        assert value == f"{float(full['value']):.{len(uncertainty.partition('.')[2])}f}"
    assert "last_order" in printed(f"{line} --verbose")
