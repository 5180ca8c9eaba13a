"""Sets with a potential or a polarizability of their own, through the same fit and the same files."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from fitting.synthetic import TEMPERATURES, gas_of, lennard_jones_b, noisy
from scipy.optimize import curve_fit

from virialflow.cli.main import main
from virialflow.errors import InputError
from virialflow.files import fits
from virialflow.files.sets import read_set
from virialflow.fitting.bands import band
from virialflow.fitting.options import FitOptions
from virialflow.fitting.stages import fit, fit_set
from virialflow.polarizability.short_range import ShortRange
from virialflow.potentials.analytic import LennardJones
from virialflow.potentials.function import potential_from
from virialflow.sets import ParameterSet

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
QUICK = FitOptions(starts=4)
SITES = """
length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: O, position: [0, 0, -1.16], sigma: %s, epsilon_K: %s, charge: -0.35}
    - {type: C, position: [0, 0, 0], sigma: 2.8, epsilon_K: 27, charge: 0.7}
    - {type: O, position: [0, 0, 1.16], sigma: %s, epsilon_K: %s, charge: -0.35}
fit: [O.sigma, O.epsilon_K]
"""


def with_set(gas, **own):
    return replace(gas, parameter_sets=own)


def test_site_parameters_come_back_through_the_command_and_its_files(tmp_path):
    (tmp_path / "true.yaml").write_text(SITES % ((3.05, 79) * 2))
    (tmp_path / "start.yaml").write_text(SITES % ((3.3, 60) * 2))
    truth = read_set(tmp_path / "true.yaml")
    gas = gas_of("CO2", truth, ("pressure", "dielectric"), temperatures=np.geomspace(240, 700, 6))
    lines = (f"{row.effect},{row.temperature_K},{row.value},{row.uncertainty}\n" for row in gas.measurements)
    (tmp_path / "b.csv").write_text("effect,temperature_K,value,uncertainty\n" + "".join(lines))
    words = ["fit", "CO2", "--set", "start.yaml", "--data", "b.csv", "--output", "out", "--format", "csv"]
    outcome = CliRunner().invoke(main, [str(tmp_path / w) if "." in w or w == "out" else w for w in words])

    (row,) = csv.DictReader(io.StringIO(outcome.stdout))
    assert (row["set"], row["fitted_to"], row["status"]) == ("start", "pressure", "determined")
    assert (float(row["O.sigma"]), float(row["O.epsilon_K"])) == pytest.approx((3.05, 79), rel=1e-3)
    assert float(row["O.sigma_low_95"]) < 3.05 < float(row["O.sigma_high_95"])
    saved = fits.read_fit(tmp_path / "out" / fits.FIT).sets["start"]
    assert saved.parameters.values == pytest.approx(truth.values, rel=1e-3)
    assert (saved.parameters.calibrated_on, saved.pruned_on) == (("pressure",), ("dielectric",))
    candidates = list(csv.DictReader(io.StringIO((tmp_path / "out" / fits.CANDIDATES).read_text())))
    assert [float(one["O.sigma"]) for one in candidates] == pytest.approx(
        [one.parameters.values["O.sigma"] for one in saved.candidates]
    )


def test_another_form_has_the_covariance_of_the_closed_form_and_reads_back_whole(tmp_path):
    gas = gas_of()
    start = ParameterSet(LennardJones(3.0, 150.0, length_unit="angstrom"), fit=("sigma", "epsilon_K"))
    gas = with_set(replace(gas, measurements=noisy(gas.measurements, scale=0.7)), mine=start)
    values, errors = np.transpose([(row.value, row.uncertainty) for row in gas.measurements])
    best, covariance = curve_fit(
        lambda t, sigma, depth: lennard_jones_b(t, sigma / 10, depth),
        TEMPERATURES,
        values,
        (3, 100),
        errors,
        True,
    )
    result = fit(gas, QUICK)
    fitted = result.sets["mine"]
    assert [estimate.value for estimate in fitted.estimates] == pytest.approx(best, rel=5e-5)
    assert fitted.covariance.matrix == pytest.approx(covariance, rel=5e-3)
    size = band(fitted, gas, lambda _, parameters: parameters.values["sigma"])
    assert size.uncertainty == pytest.approx(np.sqrt(covariance[0, 0]), rel=5e-3)
    fits.write_fit(tmp_path / "fit.json", result)
    assert fits.read_fit(tmp_path / "fit.json") == result
    assert json.loads((tmp_path / "fit.json").read_text())["format_version"] == 2


def test_the_parameters_decide_which_effects_are_fitted_unless_the_options_do():
    truth = ParameterSet(LennardJones(0.34, 120.0), ShortRange(overlap=-0.3))
    gas, start = gas_of("Ar", truth, ("pressure", "dielectric")), truth.with_values({"overlap": 0.1})

    def fitted(names, **options):
        return fit_set(with_set(gas, mine=replace(start, fit=names)), "mine", replace(QUICK, **options))

    electrical, both = fitted(("overlap",)), fitted(("sigma", "overlap"))
    assert (electrical.fitted_to, both.fitted_to) == (("dielectric",), ("pressure", "dielectric"))
    assert [one.parameters.values["overlap"] for one in (electrical, both)] == pytest.approx(
        [-0.3] * 2, rel=2e-3
    )
    assert fitted(("sigma",)).fitted_to == ("pressure",)
    assert fitted(("sigma",), fit_to=("dielectric",)).fitted_to == ("dielectric",)
    with pytest.raises(InputError, match="epsilon_K is not listed under 'fit'"):
        fitted(("sigma",), fixed={"epsilon_K": 100.0})
    with pytest.raises(InputError, match="lists no parameters under 'fit'; it has sigma, epsilon_K"):
        fitted(())


def test_the_parameters_of_a_python_function_need_no_bounds():
    def energy(r, size=0.3, depth=100.0):
        return 4 * depth * ((size / r) ** 12 - (size / r) ** 6)

    gas = with_set(gas_of(), mine=ParameterSet(potential_from(energy), fit=("size", "depth")))
    fitted = fit_set(gas, "mine", QUICK)
    assert fitted.parameters.values == pytest.approx({"size": 0.3405, "depth": 119.8}, rel=1e-3)
    assert fitted.status == "determined"
