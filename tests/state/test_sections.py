"""The workflow's jobs: the properties of a gas, and a pair."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import virialflow as vf
from virialflow.files.fits import read_fit, write_fit
from virialflow.fitting.results import GasFit
from virialflow.gas.binary import fitted_binary
from virialflow.gas.components import resolve_set
from virialflow.gas_data import Measurement
from virialflow.pipeline.config import PairOptions
from virialflow.pipeline.gas_report import properties_section
from virialflow.pipeline.mixtures import MixtureOptions, run_mixture, run_pair
from virialflow.report.document import Picture, load_section

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_properties_of_argon(fits, tmp_path):
    section = properties_section(vf.load_gas("Ar"), read_fit(fits / "Ar" / "fit.json"), tmp_path)
    found = {row["effect"]: float(row["value"]) for row in table(tmp_path / "properties.csv")}
    assert found["boyle_temperature"] == pytest.approx(408, abs=2)
    assert found["density"] == pytest.approx(1.6339, abs=1e-4)
    assert found["chi2_fitted"] < found["chi2_12"]
    assert found["quantum_correction"] > 0
    assert all(words in str(section) for words in ("Boyle", "harder wall", "metrological"))


def test_a_gas_without_a_fit_or_a_heat_capacity_says_so(fits, tmp_path):
    gas, result = vf.load_gas("N2"), read_fit(fits / "N2" / "fit.json")
    section = properties_section(gas, replace(result, pressure=None, joint=None), tmp_path)
    assert "no fitted set" in str(section)
    assert table(tmp_path / "properties.csv") == []
    section = properties_section(
        replace(gas, molecule=replace(gas.molecule, heat_capacity=None)), result, tmp_path
    )
    assert "left out acoustic, joule_thomson" in str(section)


def test_a_pair_recovers_k12_and_is_as_certain_as_its_data(fits, argon, nitrogen, tmp_path):
    temperatures = [299, 300, 301]
    b12 = vf.compute(vf.Pair(argon, nitrogen, k12=0.04), temperatures, "pressure")["pressure"].value
    lines = [f"{t},{b},0.01" for t, b in zip(temperatures, b12, strict=True)]
    (tmp_path / "b12.csv").write_text("\n".join(["T/K,B12 (cm3/mol),uncertainty", *lines]))
    options = PairOptions(
        ("Ar", "N2"),
        (str(tmp_path / "b12.csv"),),
        sets=("pressure", "hohls-1"),
        temperature_range_K=(299, 301),
        points=3,
    )
    run_pair((vf.load_gas("Ar"), vf.load_gas("N2")), (fits / "Ar", fits / "N2"), options, tmp_path)

    assert float(table(tmp_path / "k12.csv")[0]["k12"]) == pytest.approx(0.04, abs=1e-4)
    found = table(tmp_path / "coefficients.csv")
    assert {row["gas"] for row in found} == {"Ar-N2", "0.5 Ar + 0.5 N2"}
    assert len(found) == 2 * 5 * 3
    assert [float(row["value"]) for row in found[:3]] == pytest.approx(b12, abs=5e-3)
    assert float(found[1]["uncertainty"]) == pytest.approx(0.01 / np.sqrt(3), rel=0.02)
    section = load_section(tmp_path / "section.json")
    assert [block.path for block in section.blocks if isinstance(block, Picture)] == [
        str(tmp_path.resolve() / "figures" / "cross.png")
    ]
    assert "Ar has no set 'hohls-1'" in str(section)


def atoms(tmp_path, **models):
    """Atoms with sets of their own, and the folders of their empty fits."""
    sets = {
        "Ar": vf.Parameters(0.3405, 119.8),
        "Ne": vf.Parameters(0.275, 36),
        "Xe": vf.Parameters(0.41, 221),
    }
    for key, options in models.items():
        write_fit(tmp_path / key / "fit.json", GasFit(key, options, ()))
    return {
        key: replace(vf.load_gas(key), parameter_sets={"best": sets[key]}, variations=(), atoms=None)
        for key in models
    }


def test_a_pair_does_not_depend_on_the_order_of_its_gases(tmp_path):
    gases, values = atoms(tmp_path, Ar=vf.FitOptions(max_order=9), Ne=vf.FitOptions(quantum=True)), []
    for keys in (("Ar", "Ne"), ("Ne", "Ar")):
        options = PairOptions(keys, sets=("best",), points=2)
        run_pair(tuple(map(gases.get, keys)), tuple(tmp_path / key for key in keys), options, tmp_path)
        values.append(
            [float(row[c]) for row in table(tmp_path / "coefficients.csv") for c in ("value", "k12")]
        )
    assert values[0] == pytest.approx(values[1], rel=1e-4)
    assert values[0][1] != 0


def test_a_set_that_best_stands_for_comes_once(tmp_path):
    gases = atoms(tmp_path, Ar=vf.FitOptions(), Ne=vf.FitOptions())
    pair = tuple(replace(gas, parameter_sets={"own": gas.parameter_sets["best"]}) for gas in gases.values())
    options = PairOptions(("Ar", "Ne"), sets=("own", "best"), points=2)
    run_pair(pair, (tmp_path / "Ar", tmp_path / "Ne"), options, tmp_path)
    (fitted,) = table(tmp_path / "k12.csv")
    assert {(row["set"], row["k12"]) for row in table(tmp_path / "coefficients.csv")} == {
        ("own", fitted["k12"])
    }


def test_a_robust_k12_does_not_follow_an_outlier(tmp_path):
    gases = atoms(tmp_path, Ar=vf.FitOptions(), Xe=vf.FitOptions())
    pair = tuple(resolve_set(gas, "best") for gas in gases.values())
    temperatures = [280, 290, 300, 310, 320, 330]
    b12 = vf.compute(vf.Pair(*(vf.Species(gas, "best") for gas in gases.values())), temperatures, "pressure")
    values = b12["pressure"].value + np.array([0.1, -0.1, 20, 0.1, -0.1, 0])
    data = [Measurement("pressure", t, value, 0.1) for t, value in zip(temperatures, values, strict=True)]
    plain, robust = (fitted_binary(pair, data, vf.FitOptions(robust=one))[0] for one in (False, True))
    assert plain.sensitivity[2] == pytest.approx(plain.sensitivity[3], rel=0.1)
    assert abs(robust.sensitivity[2]) < 0.02 * abs(robust.sensitivity[3])


def test_a_mixture_of_three_in_the_workflow(tmp_path):
    gases = atoms(tmp_path, Ar=vf.FitOptions(), Ne=vf.FitOptions(), Xe=vf.FitOptions())
    options = MixtureOptions({"Ar": 0.5, "Ne": 0.3, "Xe": 0.2}, sets=("best", "joint"), points=2)
    run_mixture(list(gases.values()), [tmp_path / key for key in gases], options, tmp_path)
    expected = vf.compute(
        vf.Mixture([(gases[k], x) for k, x in options.fractions.items()], "best"), [250, 500]
    )
    for column in ("value", "uncertainty"):
        written = [float(row[column]) for row in table(tmp_path / "coefficients.csv")]
        assert written == pytest.approx([row[column] for row in expected.rows()], rel=1e-6)
    section = str(load_section(tmp_path / "section.json"))
    assert all(words in section for words in ("values of B₁₂", "not fitted", "Ar has no set 'joint'"))


@pytest.mark.parametrize(
    "fault",
    [{"k12": "fitted"}, {"k12": 1.0}, {"fraction": 2}, {"temperature_range_K": (300, 200)}, {"points": 1}],
)
def test_bad_pair_options(fault):
    with pytest.raises(vf.InputError, match="Ar with N2"):
        PairOptions(("Ar", "N2"), **fault)


def test_the_section_shows_the_best_set_and_the_file_keeps_hohlss(fits, tmp_path):
    result = read_fit(fits / "Ar" / "fit.json")
    result = replace(result, options=replace(result.options, extra_sets=("reference",)))
    page = str(properties_section(vf.load_gas("Ar"), result, tmp_path))
    assert "with the set 'reference'" in page
    assert "metrological" not in page
    rows = [row for row in table(tmp_path / "properties.csv") if row["effect"] == "boyle_temperature"]
    assert [row["set"] for row in rows] == ["reference", "pressure"]
    assert float(rows[0]["value"]) == pytest.approx(408.5, abs=1)
