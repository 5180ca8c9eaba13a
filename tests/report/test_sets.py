"""Sets of any form in the report: `reference`, `extended` and a user's own fitted one."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from report.report_runs import Page, blocks_in, fitted, kept_figures, reported, rows_in

from virialflow.errors import VirialflowWarning
from virialflow.files.gases import load_gas
from virialflow.files.saved import read_curves, read_summary
from virialflow.gas_data import Measurement
from virialflow.pipeline.effects import CurveOptions, run_effects
from virialflow.pipeline.fit import run_predict
from virialflow.pipeline.gas_report import run_gas_report
from virialflow.pipeline.gather import gather
from virialflow.potentials.analytic import Mie
from virialflow.potentials.hohls import HohlsPotential
from virialflow.report.document import PageTable, Paragraph, Picture, load_section
from virialflow.sets import ParameterSet

EFFECTS = ("pressure", "dielectric", "third_pressure")
SETS = ["reference", "mine", "extended", "joint", "pressure", "far off"]
FORMAT_1 = Path(__file__).with_name("format-1")  # of Kr, as the first release wrote them from this fit:
RELEASED_FIT = Path(__file__).parents[1] / "release/project/results/Kr/fit.json"


@pytest.fixture(scope="module")
def krypton(tmp_path_factory):
    results, gas = tmp_path_factory.mktemp("results"), load_gas("Kr")
    mine = ParameterSet(Mie(3.6, 170, length_unit="angstrom"), fit=("sigma", "epsilon_K"))
    gas = replace(
        gas,
        measurements=(*gas.measurements, Measurement("third_pressure", 300, 2300, 150)),
        parameter_sets={"mine": mine, "far off": HohlsPotential(0.3, 400), **gas.parameter_sets},
    )
    with kept_figures() as figures:
        section = reported(gas, results, EFFECTS, extra_sets=("extended", "reference"), max_order=9)
    run_predict(gas, results / "Kr")
    gather(results, ["Kr"], predictions=True)
    return results, gas, section, figures


def table_with(section, heading):
    return next(table for table in blocks_in(section, PageTable) if heading in table.header)


def test_the_summary_says_what_is_best_and_what_was_fitted(krypton):
    rows = rows_in(krypton[0] / "summary.csv")
    assert {row["set"] for row in rows if row["best"] == "true"} == {"reference"}
    roles = {(row["set"], row["effect"]): row["role"] for row in rows}
    assert roles["reference", "pressure"] == roles["mine", "dielectric"] == "predicted"
    assert roles["mine", "pressure"] == roles["extended", "dielectric"] == "fitted"
    assert roles["joint", "third_pressure"] == "predicted"
    assert roles["far off", "pressure"] == ""


def test_the_allowance_of_the_reference_set_is_stated_and_is_in_its_band(krypton):
    results, gas, section, _ = krypton
    allowance = next(one for one in gas.parameter_sets["reference"].allowances if one.effect == "dielectric")
    for row in rows_in(results / "Kr/dielectric.csv", set="reference", term="total"):
        assert float(row["uncertainty"]) >= 0.99 * allowance.relative * abs(float(row["value"])) > 0
    table = table_with(section, "Allowance for the model")
    assert [row[0] for row in table.rows] == SETS
    assert f"B_ε: {100 * allowance.relative:g} %" in table.rows[0][3].replace("\N{NO-BREAK SPACE}", " ")


def test_an_own_set_has_its_values_profiles_and_valley_in_its_own_units(krypton):
    _, _, section, figures = krypton
    ((name, sigma, *_),) = table_with(section, "σ / Å").rows
    assert name == "mine"
    assert 3.4 < float(sigma.text.split()[0]) < 3.9
    for figure in ("profiles", "candidates"):
        assert {"$σ$ / Å", "$R$₀ / nm"} <= {axes.get_xlabel() for axes in figures["Kr", figure].axes}


def test_every_set_is_placed_within_the_frame_of_each_front(krypton):
    results, *_, figures = krypton
    fronts = [axes for axes in figures["Kr", "candidates"].axes if axes.get_xlabel() == "χ²/N of $B$"]
    summary = read_summary(results / "Kr")
    assert len(fronts) == 2
    for axes in fronts:
        marks = [line.get_xydata()[0] for line in axes.lines[-len(SETS) :]]
        expected = [[summary.agreement(name, e).chi2_per_point for e in EFFECTS[:2]] for name in SETS]
        assert np.allclose(10 ** np.array(marks), expected)
        assert all(axes.viewLim.contains(*mark) for mark in marks)


def test_the_third_coefficient_is_drawn_and_judged(krypton):
    results, _, section, _ = krypton
    assert any(picture.path.endswith("third_pressure.png") for picture in blocks_in(section, Picture))
    (row,) = rows_in(results / "Kr/residuals.csv", set="reference", effect="third_pressure")
    (judged,) = rows_in(results / "summary.csv", set="reference", effect="third_pressure")
    assert float(judged["chi2_per_point"]) == pytest.approx(((2300 - float(row["computed"])) / 150) ** 2)


def test_the_page_says_that_the_kerr_and_scattering_data_disagree(krypton):
    conflict = read_summary(krypton[0] / "Kr").conflict
    assert "B_K" in conflict
    assert conflict[1:] in krypton[2].blocks[0].text
    assert "† BK and Bρ" in Page(krypton[0] / "report.html").text


def test_without_extra_sets_only_the_released_ones_are_computed(tmp_path):
    gas = load_gas("N2", measurements=False)
    run_effects(gas, ["pressure"], fitted(gas, tmp_path), CurveOptions(points=2), extra_sets=[])
    assert "reference" in gas.parameter_sets
    assert list(read_curves(tmp_path / "N2", "pressure").sets) == ["hohls-1", "couling-graham"]


def test_a_warning_of_quantum_effects_stands_beneath_the_verdict_once(tmp_path):
    sets = {"one": HohlsPotential(0.275, 35), "two": HohlsPotential(0.276, 36)}
    gas = replace(load_gas("Ne", measurements=False), parameter_sets=sets)
    section = reported(gas, tmp_path, ["pressure", "dB_dT"], CurveOptions(temperatures_K=(15, 300)))
    warnings = [one.text for one in section.blocks if isinstance(one, Paragraph) and one.tone == "warning"]
    assert len(warnings) == 1
    assert "'one' and 'two'" in warnings[0]
    assert "quantum" in warnings[0]


def test_what_the_first_release_stored_is_gathered_and_drawn_again(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "Kr")
    shutil.copy(RELEASED_FIT, folder)
    for picture in blocks_in(load_section(folder / "section.json"), Picture):
        Path(picture.path).parent.mkdir(exist_ok=True)
        Image.new("RGB", (2, 2)).save(picture.path)
    gather(tmp_path, ["Kr"])
    released = rows_in(tmp_path / "summary.csv", effect="pressure")
    with pytest.warns(VirialflowWarning, match="other measurements than the bundled Kr has now"):
        run_gas_report(load_gas("Kr"), ["pressure"], folder)
    again = rows_in(folder / "summary.csv", effect="pressure")
    assert [(row["set"], row["chi2_per_point"]) for row in again] == [
        (row["set"], row["chi2_per_point"]) for row in released
    ]
    assert len(again) == 2
