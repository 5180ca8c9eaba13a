"""The sections of the gases, and the page and the summary that gather them."""

from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
from fitting.synthetic import ARGON, gas_of, noisy, rows_of
from report.report_runs import Page, blocks_in, kept_figures, reported, rows_in
from scipy.constants import Avogadro, epsilon_0

from virialflow.effects.system import System
from virialflow.errors import InputError
from virialflow.files.gases import load_gas
from virialflow.fitting.values import assess
from virialflow.gas_data import Gas, Measurement
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate
from virialflow.pipeline.fit import run_predict
from virialflow.pipeline.gather import gather
from virialflow.potentials.hohls import HohlsPotential
from virialflow.report.document import PageTable, Paragraph, Picture, Section, save_section
from virialflow.sets import ParameterSet

STATIC_WATER = Path(__file__).parents[1] / "data" / "static-water.yaml"
ODD = "=<b>$\\x{$ \"q\" 'r' & #1"
EFFECTS = ("pressure", "dielectric", "refractivity", "kerr")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """An atom with odd names and every verdict, a gas with only published sets, and a bare one."""
    results, gas = tmp_path_factory.mktemp("results"), gas_of(source=ODD)
    system = System(gas.molecule)
    dielectric = rows_of(system, ARGON, "dielectric", [250, 300, 350], 0.01)
    rows = [
        *noisy(gas.measurements),
        Measurement("pressure", 300, 5000, 1, status="doubtful", note="a slip of the pen"),
        *(replace(row, value=2 * row.value) for row in dielectric),
        *(Measurement("kerr", 300, value, 1e-4, 632.99) for value in (0.001, 0.01)),
        Measurement("kerr", 300, 0.004, None, 632.99),
    ]
    for nm in (350, 488, 632.99, 632.99):
        (exact,) = integrate(system, ARGON, [Request("refractivity", [300], nm)])
        rows.append(Measurement("refractivity", 300, exact.value[0], 0.05, nm))
    sets = {ODD: ARGON, "wild": HohlsPotential(0.2, 900)}
    gases = [
        Gas(ODD, replace(gas.molecule, name=ODD), tuple(rows), sets),
        replace(load_gas("N2", measurements=False), key="summary"),
        replace(load_gas(STATIC_WATER, measurements=False), key="overview"),
    ]
    with kept_figures() as figures:
        sections = [reported(gas, results, EFFECTS if gas.key == ODD else ["kerr"]) for gas in gases]
    for gas in gases:
        run_predict(gas, results / gas.key)
    save_section(results / "more.json", Section(title="More", blocks=[], anchor="overview"))
    gather(results, [gas.key for gas in gases], [results / "more.json"], predictions=True, thesis=True)
    return results, gases[0], sections, figures


def test_the_summary_agrees_with_a_direct_assessment(run):
    results, gas, *_ = run
    rows = rows_in(results / "summary.csv", set=f"'{ODD}", gas=f"'{ODD}")
    assert list(rows[0])[:6] == ["gas", "set", "effect", "points", "sse", "chi2_per_point"]
    for row, expected in zip(rows, assess(gas, ParameterSet.of(ARGON)), strict=True):
        assert (row["effect"], int(row["points"])) == (expected.effect, expected.points)
        assert float(row["chi2_per_point"]) == pytest.approx(expected.chi2_per_point, rel=1e-2, abs=1e-3)
    score = np.prod([1 + float(row["chi2_per_point"]) for row in rows]) ** (1 / 4)
    assert float(rows[0]["score"]) == pytest.approx(score)
    assert float(rows_in(results / "summary.csv", set="joint")[0]["score"]) <= score


def test_the_verdict_names_each_kind_of_effect(run):
    text = run[2][0].blocks[0].text
    assert "explains B and B_R" in text
    assert "does not explain B_ε" in text
    assert "measurements of B_K contradict each other" in text


def test_every_row_is_accounted_for(run):
    results, gas, *_ = run
    rows = rows_in(results / ODD / "residuals.csv", set="joint")
    assert len(rows) == len(gas.measurements)
    assert [row["rule"] for row in rows if row["used"] == "false"] == ["status", "no uncertainty"]
    text = Page(results / "report.html").text
    for words in (
        "a slip of the pen",
        "it has no uncertainty",
        "350 nm is extrapolated",
        "a remark from reading",
    ):
        assert words in text


def test_the_first_dielectric_coefficient_is_clausius_mossottis(run):
    results, gas, *_ = run
    expected = 1e6 * Avogadro * gas.molecule.static_polarizability[0] / (3 * epsilon_0)
    assert float(rows_in(results / ODD / "first_virials.csv", symbol="A_ε")[0]["value"]) == pytest.approx(
        expected
    )


def test_names_stay_text_and_every_link_has_one_target(run):
    page = Page(run[0] / "report.html")
    assert ODD in page.text
    assert "Kerr effect, BK" in page.text  # the subscript is the only markup that text gives
    assert not {"b", "script", "link"} & {tag for tag, _ in page.tags}
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    assert {unquote(link[1:]) for link in page.values("href") if link != "thesis/index.html"} <= set(ids)
    assert "thesis/index.html" in page.values("href")
    assert {source[:22] for source in page.values("src")} == {"data:image/png;base64,"}


def test_the_page_opens_with_the_table_and_says_how_the_data_were_made(run):
    text = Page(run[0] / "report.html").text
    assert text.index("data contradict (2)") < text.index("The best set, ")
    for words in ("transcribed by a model", "χ²/N when predicted", "H2O has no optical polarizability"):
        assert words in text


def test_gases_without_measurements_have_curves_if_they_have_sets(run):
    results, _, (_, published, bare), _ = run
    assert [picture.path[-8:] for picture in blocks_in(published, Picture)] == ["kerr.png"]
    assert (results / "summary" / "figures" / "kerr.pdf").read_bytes().startswith(b"%PDF")
    assert not list(blocks_in(bare, Picture))
    assert "nothing is fitted" in next(blocks_in(bare, Paragraph)).text


def test_neither_a_wild_set_nor_a_left_out_row_squashes_the_axis(run):
    _, gas, _, figures = run
    figure = figures[ODD, "pressure"]
    values = [row.value for row in gas.measurements if row.effect == "pressure" and row.status == "ok"]
    low, high = figure.axes[0].get_ylim()
    assert low < min(values) < max(values) < high < low + 2 * np.ptp(values)
    assert "open: left out (1 off scale)" in [text.get_text() for text in figure.legends[0].texts]


def test_a_wide_range_gets_a_logarithmic_axis_that_one_long_error_bar_does_not_squash(tmp_path):
    gas = gas_of(temperatures=np.geomspace(100, 3000, 6))
    gas = replace(gas, measurements=(*gas.measurements, Measurement("pressure", 300, 0, 1e4)))
    with kept_figures() as figures:
        reported(gas, tmp_path, fixed={"r0_nm": 0.34, "epsilon_K": 120})
    curves, residuals = figures["Ar", "pressure"].axes
    assert {"200", "500", "1000"} <= {label.get_text() for label in residuals.get_xticklabels(which="both")}
    assert np.ptp(curves.get_ylim()) < 400


def test_exact_rows_at_other_wavelengths_fall_on_one_point(run):
    _, gas, _, figures = run
    measured = [row.value for row in gas.measurements if row.effect == "refractivity"]
    shown = [
        y
        for line in figures[ODD, "refractivity"].axes[0].lines
        if line.get_marker() == "o"
        for y in line.get_ydata()
    ]
    assert len(shown) == len(measured)
    assert np.ptp(shown) < 0.02 * np.ptp(measured)


def test_a_set_that_is_not_determined_shows_no_values(tmp_path):
    section = reported(gas_of(temperatures=[300]), tmp_path)
    (table,) = (table for table in blocks_in(section, PageTable) if table.header[-1] == "Status")
    assert [cell.text for cell in table.rows[0][1:]] == ["not determined"] * 2 + ["12", "not determined"]


@pytest.mark.parametrize(
    ("effect", "options"), [("dielectric", {}), ("pressure", {"fixed": {"r0_nm": 0.34, "epsilon_K": 120}})]
)
def test_a_gas_without_b_of_t_or_without_a_free_parameter_is_reported(tmp_path, effect, options):
    reported(gas_of(effects=[effect], share=0.05), tmp_path, [effect], **options)
    assert rows_in(tmp_path / "Ar" / "summary.csv", set="joint")[0]["verdict"] == "explained"


def test_gathering_is_repeatable_and_names_a_missing_file(run, tmp_path):
    (tmp_path / "summary").symlink_to(run[0] / "summary")
    pages = []
    for _ in range(2):
        gather(tmp_path, ["summary"])
        pages.append((tmp_path / "report.html").read_bytes())
    assert pages[0] == pages[1]
    with pytest.raises(InputError, match=r"absent.summary\.json"):
        gather(tmp_path, ["absent"])
