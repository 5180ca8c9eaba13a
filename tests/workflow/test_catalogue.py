"""The catalogue: its rows against `compute` and the bundled files, and its page against its rows."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from workflow.projects import RUN, call, jobs, write

import virialflow as vf
from virialflow.errors import held_warnings
from virialflow.files.catalogue import read_catalogue, write_catalogue
from virialflow.files.folders import bundled_gases
from virialflow.gas_data import ESTIMATED, Measurement
from virialflow.pipeline import catalogue
from virialflow.report.catalogue import write_catalogue_page
from virialflow.report.catalogue_chart import chart_of


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """The results in a folder that is no project."""
    folder = tmp_path_factory.mktemp("catalogue")
    screen = call([*RUN, "catalogue", "--config", "catalogue=[Ar,He]"], folder)
    assert screen.endswith("Open results/catalogue.html.\n")
    return folder / "results"


def of(results, gas, effect):
    return [
        row for row in read_catalogue(results / "catalogue.csv") if (row.gas, row.effect) == (gas, effect)
    ]


def test_every_bundled_gas_is_one_job_and_nothing_is_fitted(tmp_path):
    planned = jobs(call([*RUN, "catalogue", "--dry-run"], tmp_path))
    each = {f"catalogue_gas {gas}" for gas in bundled_gases()}
    assert planned == {"kernel", "further_kernels", *each, "catalogue_page"}
    (line,) = call(RUN, tmp_path, status=2).splitlines()  # the report, unlike the catalogue, needs a project
    assert line.startswith("error: there is no gas to fit")


@pytest.mark.parametrize("effect", ["pressure", "kerr"])
def test_the_values_are_those_of_compute_rounded_to_their_uncertainty(results, effect):
    rows = of(results, "Ar", effect)
    with held_warnings():
        temperatures = [row.temperature_K for row in rows]
        exact = vf.compute(vf.Species("Ar", "best"), temperatures, effect, wavelength_nm=632.8)[effect]
    for row, value, uncertainty in zip(rows, exact.value, exact.uncertainty, strict=True):
        assert row.value == pytest.approx(value, abs=0.07 * uncertainty)
        assert row.uncertainty == pytest.approx(uncertainty, rel=0.07)
        assert row.uncertainty == float(f"{row.uncertainty:.2g}")


def test_a_row_says_what_it_rests_on(results):
    b_r, (b_k, *later) = of(results, "Ar", "refractivity")[0], of(results, "Ar", "kerr")
    assert (b_r.set, b_r.role, b_r.missed) == ("reference", "calibrated", False)
    assert (b_k.role, b_k.missed, b_k.pressure_data) == ("predicted", True, "measured")
    assert b_k.measurements > 0
    assert "does not explain" in b_k.remarks
    assert {(row.remarks, row.missed) for row in later} == {("", True)}
    assert "contradict each other" in of(results, "Ar", "dielectric")[0].remarks
    assert "classical" in of(results, "He", "dielectric")[0].remarks


def test_estimates_and_computed_properties_are_not_called_measured():
    water = vf.load_gas("H2O")  # whose static polarizability alone is from a calculation
    assert [catalogue.properties_of(water, name) for name in ("dielectric", "kerr")] == [
        "partly computed",
        "measured",
    ]
    computed = replace(water, provenance={"dipole": "PBE0/aug-cc-pVTZ", "static_polarizability": "PBE0/x"})
    assert catalogue.properties_of(computed, "pressure") == "computed"
    assert catalogue.pressure_data_of(vf.load_gas("N2O")) == "equation of state"
    guess = Measurement("pressure", 400, -350, 20, status=ESTIMATED, note="from corresponding states")
    assert catalogue.pressure_data_of(replace(water, measurements=(guess,))) == "corresponding states"
    assert catalogue.pressure_data_of(replace(water, measurements=())) == "none"


@pytest.mark.parametrize(("gas", "ends"), [("He", (50, 500)), ("CO2", (225, 500)), ("H2O", (300, 1000))])
def test_the_temperatures_suit_the_gas_and_take_in_the_room(gas, ends):
    temperatures = catalogue.temperatures_for(vf.load_gas(gas, measurements=False))
    assert (temperatures[0], temperatures[-1]) == ends
    assert 300 in temperatures


def test_the_page_is_self_contained_and_shows_every_value(results):
    page = (results / "catalogue.html").read_text()
    assert not re.search(r"src=|url\(|<link|href=\"(?!#|catalogue.csv)", page)
    assert set(re.findall(r'href="#([^"]+)', page)) == set(re.findall(r'<section id="([^"]+)', page))
    charts = [ElementTree.fromstring(svg) for svg in re.findall("<svg.*?</svg>", page, re.DOTALL)]
    assert len(charts) == 10
    argon = page.partition('<section id="Ar">')[2]
    shown = re.findall(r'class="v [^>]*>([^<]+)</td><td[^>]*>± ([^<]+)', argon)
    rows = sorted(
        (row for row in read_catalogue(results / "catalogue.csv") if row.gas == "Ar"),
        key=lambda row: row.temperature_K,
    )
    assert [(float(value.replace("−", "-")), float(error)) for value, error in shown] == [
        (row.value, row.uncertainty) for row in rows
    ]


def test_a_measurement_on_the_curve_is_drawn_on_it(results):
    rows = of(results, "Ar", "pressure")
    last = Measurement("pressure", rows[-1].temperature_K, rows[-1].value, 5.0)
    chart = chart_of(rows, [last, replace(last, temperature_K=5000.0)])
    (mark,) = chart.marks
    assert chart.curve.split()[-1] == f"{mark.x:g},{mark.y:g}"
    assert mark.top < mark.y < chart.zero  # B is positive there, and y runs downwards


def test_remarks_stay_text_and_a_damaged_table_is_refused_with_its_line(results, tmp_path):
    table, page = tmp_path / "table.csv", tmp_path / "page.html"
    write_catalogue(table, rows := [replace(of(results, "Ar", "kerr")[0], remarks="=<b>1</b>")])
    assert read_catalogue(table) == rows
    write_catalogue_page(table, page)
    assert "=&lt;b&gt;1" in page.read_text()
    write(table, table.read_text().replace("predicted", "guessed"))
    with pytest.raises(vf.InputError, match=r"table\.csv, line 2.*guessed"):
        write_catalogue_page(table, page)
