"""Every way of saving the same three measurements of nitrogen gives the same rows, or a clear error."""

import contextlib
import re
import warnings
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from virialflow import limits
from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.gases import load_gas
from virialflow.files.measurements import ReadOptions, read_measurements
from virialflow.files.writing import csv_text

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

N2 = load_gas("N2", measurements=False)
EXPECTED = [(223.15, -26.4, 0.5), (273.15, -10.3, 0.2), (373.15, 6.2, 0.3)]
HEAD = "T (K),B (cm3/mol),u(B)\n"
BODY = "223.15,-26.4,0.5\n273.15,-10.3,0.2\n373.15,6.2,0.3\n"
CLEAN = HEAD + BODY
SPACED = BODY.replace(",", "  ")
CELSIUS = "-50,-26.4,0.5\n0,-10.3,0.2\n100,6.2,0.3\n"
SI = "223.15,-2.64D-5,5e-7\n273.15,-1.03E-05,2e-7\n373.15,6.2e-6,3e-7\n"
OUTSIDE = Path(__file__).resolve().parents[3] / "shared" / "outside" / "tables"


@pytest.fixture
def save(tmp_path):
    def write(content, name="lab.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def numbers(path, gas=N2, **options):
    rows = read_measurements(path, ReadOptions(**options), gas=gas)
    return [(row.temperature_K, row.value, row.uncertainty) for row in rows]


SAME = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons, decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs, decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "spaces, decimal commas": "T/K B/(cm3/mol) u(B)\n" + SPACED.replace(".", ","),
    "quoted decimal commas": HEAD + re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', BODY),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces": "T (K) B (cm3/mol) u(B)\n" + SPACED,
    "spaces, spaced units": "T / K 10^6 B / m3 mol-1 u(B)\n" + SPACED,
    "spaces, units row": "T B error\nK cm3/mol cm3/mol\n----------\n" + SPACED,
    "spaces, commented header": "# Nitrogen, 3 runs\n# T/K  B/(cm3/mol)  u(B)\n" + SPACED,
    "tabs for alignment": "T/K\t\tB/(cm3/mol)\tu(B)\n" + BODY.replace(",", "\t"),
    "markdown": "| T/K | B/(cm3/mol) | u(B) |\n|---|---|---|\n" + re.sub("^(?=.)|,", " | ", BODY, flags=re.M),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "title": "Table 2. Nitrogen from 1990 to 1995, run 7\nOperator,A\nPressure,101.3\n\n" + CLEAN,
    "comments and blanks": "# note\n" + CLEAN.replace("\n", "\n\n,,\n# run 1, 2 or 3\n"),
    "repeated header": HEAD + BODY.replace("\n273", "\n" + HEAD + "273"),
    "empty first column": re.sub("^(?=.)", ",", CLEAN, flags=re.M),
    "units row": "T,B,u(B)\nK,cm³ mol⁻¹,cm³ mol⁻¹\n" + BODY,
    "bracketed units row": "T,B,error\n[°C],[10^-6 m3/mol],\n" + CELSIUS,
    "extra columns": "run,u(T)," + HEAD + re.sub("^(?=.)", "7,0.01,", BODY, flags=re.M),
    "case and spacing": " TEMPERATURE  (k) , b (CM3/MOL) , Error \n" + BODY.replace(",", " , "),
    "underscores": "temperature_K,B_cm3_mol,B_err\n" + BODY,
    "Celsius": "Temperature [°C],B [cm^3/mol],σ\n" + CELSIUS,
    "Fahrenheit": HEAD.replace("K", "°F") + "-58,-26.4,0.5\n32,-10.3,0.2\n212,6.2,0.3\n",
    "Unicode minus": CLEAN.replace("-", "−"),
    "plus-minus": "T/K,B/(cm3/mol)\n" + BODY.replace(",0.", " ± 0."),
    "plus-minus, spaces": "T/K B/(cm3/mol)\n" + BODY.replace(",0.", " ± 0.").replace(",", " "),
    "plus-minus in its column": HEAD + BODY.replace(",0.", ",±0."),
    "concise": "T/K,B/(cm3/mol)\n223.15,-26.4(5)\n273.15,-10.30(20)\n373.15,6.2(3)\n",
    "SI with Fortran exponents": "T/K,B (m3/mol),u(B)\n" + SI,
    "scaled name": "T/K,10^6 B / m3 mol-1,u(B)\n" + BODY,
    "scaled name, both": "T/K,10⁶B/(m³·mol⁻¹),10⁶u(B)/(m³·mol⁻¹)\n" + BODY,
    "scaled after the name": "T/K,B×10^6 (m3/mol),u(B)\n" + BODY,
    "scaled unit": "T/K,B(T) / 10^-6 m3 mol-1,u(B)\n" + BODY,
    "scaled litres": "T/K,B (1e-3 L/mol),dB\n" + BODY,
    "uncertainty in another unit": "T/K,B (cm3/mol),u(B) (L/mol)\n" + BODY.replace(",0.", ",0.000"),
    "expanded uncertainty": "T/K,B (cm3/mol),U(B) (k=2)\n223.15,-26.4,1\n273.15,-10.3,.4\n373.15,6.2,.6\n",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_same_as_the_clean_file(save, content):
    assert numbers(save(content)) == EXPECTED


SAME_WITH_A_REMARK = {
    "Windows-1252": (("T (°C),B (cm³/mol),u(B)\n" + CELSIUS).encode("cp1252"), "Windows-1252"),
    "no header": (BODY, "no header.*uncertainty.*cm3/mol.*in K"),
    "no header, title": ("Nitrogen as measured in 1990\n" + SPACED, "no header"),
    "no header, labels": (SPACED.replace("\n", " Smith\n"), "no header"),
    "stray byte": (("T (°C),B (cm³/mol),u(B)\n" + CELSIUS).encode() + b"# \xff", "not valid UTF-8"),
    "numbers above the header": ("Range,200,400\n" + CLEAN, "left out line 1, above the header"),
    "no units": ("T,B,error\n" + BODY, "assumed values in cm3/mol, temperatures in K"),
    "footer": (CLEAN + "\nMeasured by the Burnett method\n", "left out line 6"),
    "no value": (CLEAN + "400,n/a,\n", "no value on line 5"),
    "several gases": (
        "gas," + HEAD + re.sub("^(?=.)", "nitrogen,", BODY, flags=re.M) + "Ar,300,-15,1\n",
        "holds 2 gases; took the 3 rows of N2",
    ),
}


@pytest.mark.parametrize(("content", "remark"), SAME_WITH_A_REMARK.values(), ids=SAME_WITH_A_REMARK)
def test_same_and_says_what_it_assumed(save, content, remark):
    with pytest.warns(VirialflowWarning, match=remark):
        assert numbers(save(content)) == EXPECTED


REFUSED = {
    "empty": ("\n", "is empty"),
    "prose": ("nothing to see\n", "no rows of numbers"),
    "binary": (bytes(range(256)), "binary"),
    "old Excel": (b"\xd0\xcf\x11\xe0...", r"save it as \.xlsx"),
    "damaged workbook": (b"PK\x03\x04...", "not a readable"),
    "bad cell": (CLEAN.replace("-10.3", "-1O.3"), r"line 3, column 'B \(cm3/mol\)': '-1O.3' is not a number"),
    "bad first row": (CLEAN.replace("223.15", "22x"), "line 2.*'22x'"),
    "bad, short first row": (HEAD + "200,x\n" + BODY, "line 2.*'x'"),
    "bad first row, no header": (BODY.replace("-26.4", "x").replace("0.5", "y"), "line 1.*'x'"),
    "bad row between spaces": ("T/K B u(B)\n" + SPACED.replace("-10.3  0.2", "x y"), "line 3.*'x'"),
    "spreadsheet error": (CLEAN.replace("-10.3", "#DIV/0!"), "line 3.*not a number"),
    "decimal commas among commas": (CLEAN.replace(".", ","), "line 2: has 6 cells"),
    "thousands or decimals": ("T/K\tB\n1,000\t30\n1,200\t31\n", "'1,000' is ambiguous"),
    "unclosed quote": (CLEAN + '400,9,"0.3\n', "never closed"),
    "no temperature": ("p,B,u(B)\n" + BODY, "no column is headed temperature"),
    "no value": ("T,Z,u\n" + BODY, "no column is headed B"),
    "two temperatures": ("T/K,T/°C,B\n" + BODY, "'T/K' and 'T/°C'"),
    "two values": ("T/K,B,B2\n" + BODY, "'B' and 'B2'"),
    "second header": (CLEAN + "T (°C),B (L/mol),u(B)\n" + CELSIUS, "line 5: a second, different header"),
    "four columns, no header": (BODY.replace("\n", ",1\n"), "no header and 4 column"),
    "unit of another quantity": (CLEAN.replace("cm3/mol", "cm3/s"), "'cm3/s' does not fit"),
    "pressure series": (CLEAN.replace("cm3/mol", "1/bar"), "'1/bar' does not fit"),
    "power of ten, no unit": ("T/K,10^6 B,u(B)\n" + BODY, "power of ten but no unit"),
    "two uncertainties": (CLEAN.replace("-10.3", "-10.3(2)"), "given twice"),
    "unknown effect": ("effect,T/K,value\nker,300,1\n", "did you mean 'kerr'"),
    "another gas": ("gas,T/K,B\nAr,300,-15\n", "no rows for N2, only for Ar"),
    "cross coefficient": (CLEAN.replace("B (", "B12 ("), "cross coefficient"),
    "Celsius below zero": (HEAD + CELSIUS, "line 2.*Celsius"),
    "a million too small": (HEAD + SI, "check the unit"),
    "a million too large": (CLEAN.replace("cm3", "m3"), "check the unit"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_refused_with_the_file_and_the_cause(save, content, cause):
    with pytest.raises(InputError, match=rf"lab\.csv.*{cause}"), warnings.catch_warnings(action="ignore"):
        numbers(save(content))


SUSPECT = {
    "Celsius above zero": (HEAD + "25,-4.8,.2\n50,-0.3,.2\n100,6.2,.3\n", "Celsius"),
    "hot Celsius": (HEAD + "200,14.9,.2\n300,20.4,.2\n400,23.5,.3\n", "Celsius"),
    "Celsius, another effect": ("T/K,B_eps (cm6/mol2)\n25,0.6\n50,0.7\n", "Celsius"),
    "litres": (HEAD + "223.15,-0.0264,\n200,-0.035,\n", "check the unit"),
    "one value too small": (CLEAN.replace("-10.3", "-10.3e-6"), "-1.03e-05 on line 3"),
    "one value too large": (CLEAN.replace("-10.3", "-10.3e6"), r"-1.03e\+07 on line 3"),
    "only value too small": (HEAD + "273.15,-10.3e-6,\n", "check the unit"),
    "uncertainties too small": (HEAD + BODY.replace("\n", "e-6\n"), "uncertainties are"),
    "dielectric too large": ("T/K,B_eps (cm6/mol2)\n300,0.6e6\n", "check the unit"),
    "Kerr too small": ("T/K,B_K (1e-30 C2 m8/(J2 mol2))\n300,-2e-9\n", "check the unit"),
    "another gas's values": (HEAD + "273.15,-151,3\n300,-121,2\n", "far from the other measurements of N2"),
}


@pytest.mark.parametrize(("content", "remark"), SUSPECT.values(), ids=SUSPECT)
def test_a_slip_of_unit_is_never_quiet(save, content, remark):
    with warnings.catch_warnings(record=True, action="always") as caught:
        load_gas("N2", [save(content)])
    assert re.search(remark, "\n".join(str(warning.message) for warning in caught))


def test_celsius_is_noticed_without_other_measurements(save):
    with pytest.warns(VirialflowWarning, match="line 2.*Celsius"):
        numbers(save(HEAD + "100,6.2,.3\n150,11.4,.3\n"))


def test_cold_helium_and_steam_are_not_suspect(save):
    for alpha, rows in (
        (0.205, "2.6,-142,1\n5,-64,1\n10,-23,1\n20,-2.5,1\n"),
        (1.45, "273,-2000,99\n373,-450,9\n"),
    ):
        gas = load_gas(save(f"molar_mass: 4\nstatic_polarizability: {{value: {alpha}, unit: Å3}}", "x.yaml"))
        assert len(numbers(save(HEAD + rows), gas)) == rows.count("\n")


def test_options_fill_in_what_the_file_leaves_out(save):
    with pytest.warns(VirialflowWarning, match="no header[^;]*$"):
        (row,) = read_measurements(
            save("25 1e-12 2e-13\n"), ReadOptions("C", "m6/mol2", "refractivity", wavelength_nm=633), gas=N2
        )
    assert (row.effect, row.temperature_K, row.wavelength_nm) == ("refractivity", 298.15, 633)
    assert (row.value, row.uncertainty) == (1, 0.2)
    assert numbers(save(CLEAN), temperature_unit="C", value_unit="m3/mol") == EXPECTED


def test_repeated_temperatures_and_missing_or_relative_uncertainties(save):
    path = save("T/K,B (cm3/mol),u(B)\n200,-35,\n200,-36,-\n200,-40,5 %\n")
    assert numbers(path) == [(200, -35, None), (200, -36, None), (200, -40, 2)]
    assert numbers(save("T/K,B (cm3/mol),u(B)/%\n200,-40,5\n")) == [(200, -40, 2)]


def test_an_unrecognised_column_of_errors_is_not_passed_over(save):
    with pytest.warns(VirialflowWarning, match="did not use.*'spread'"):
        assert numbers(save(CLEAN.replace("u(B)", "spread")))[0] == (223.15, -26.4, None)


def test_several_effects_side_by_side(save):
    path = save("T/K,λ/µm,B (cm3/mol),u(B),B_R (cm6/mol2),u(B_R)\n300,0.6328,-4.2,0.1,0.8,0.2\n")
    found = [(row.effect, row.value, row.uncertainty, row.wavelength_nm) for row in read_measurements(path)]
    assert found == [("pressure", -4.2, 0.1, None), ("refractivity", 0.8, 0.2, 632.8)]


def test_cross_coefficients(save):
    assert numbers(save("T/K,B12 (cm3/mol),u(B12)\n" + BODY), gas=None) == EXPECTED


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("N2")
    for row in [["Nitrogen"], [], [None, "T", "B", "u(B)"], [None, "K", "cm3/mol"]]:
        sheet.append(row)
    for row in [(223.15, "−26,4", 0.5), (273.15, -10.3, 0.2), (373.15, 6.2, 0.3), (200.125, -35, 0.02)]:
        sheet.append([None, *row])
    sheet["D8"].number_format = "0%"
    book.save(tmp_path / "lab.xlsx")
    assert numbers(tmp_path / "lab.xlsx") == [*EXPECTED, (200.125, -35, 0.7)]
    with pytest.raises(InputError, match="no sheet 'Ar'"):
        numbers(tmp_path / "lab.xlsx", sheet="Ar")


def test_what_the_program_writes_is_read_back(save):
    texts = {"source": '=HYPERLINK("x")', "note": "- a, b\nc", "table": "1.10"}
    row = {"effect": "pressure", "temperature_K": 300, "value": -4.2, "unit": "cm3/mol", **texts}
    (read,) = read_measurements(save(csv_text([row])))
    assert {name: getattr(read, name) for name in texts} == texts


def test_limits(save, tmp_path):
    with pytest.raises(InputError, match="limit of 100,000"):
        numbers(save(HEAD + "300,-4,1\n" * (3 * limits.ROWS)))
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50,000,000"):
        numbers(tmp_path / "big.csv")


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from([*'TB,,;\t \n\n"#(±%', "300", "-4.2", "0", "1e300", "1e-320", "u(B)", "/K"]),
        max_size=30,
    )
)
def test_any_text_gives_sound_rows_or_an_input_error(tmp_path, pieces):
    (tmp_path / "any.csv").write_text("".join(pieces), encoding="utf-8")
    with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
        for temperature, _, uncertainty in numbers(tmp_path / "any.csv"):
            assert temperature is None or temperature >= 1
            assert uncertainty is None or uncertainty > 0


@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="other people's files are not part of the project")
@pytest.mark.parametrize("gas", ["N2", "CO2", "C2H4"])
def test_real_files_of_many_laboratories(gas):
    path = OUTSIDE / f"all{gas}virialData.txt"
    with pytest.warns(VirialflowWarning, match="no header"):
        rows = load_gas(gas, [path]).measurements
    written = [tuple(map(float, line.split())) for line in path.read_text().splitlines()]
    assert [(row.temperature_K, row.value, row.uncertainty) for row in rows] == written


@pytest.mark.parametrize(("gas", "at_300_K"), [("N2", -4.5), ("CO2", -121), ("C2H4", -138)])
def test_a_compilation_without_a_header(gas, at_300_K, tmp_path):
    """Its laboratories follow one another, so the temperatures repeat and are not in order."""
    temperatures = [273.15, 298.15, 323.15, 373.15, 280, 298.15, 298.15, 423.15, 273.15]
    written = [
        (T, round(at_300_K + 0.4 * (T - 300) + 0.1 * i, 2), 1 + i / 8) for i, T in enumerate(temperatures)
    ]
    (path := tmp_path / "all.txt").write_text(
        "".join(f"{T:10.5f} {b:10.5f} {u:10.5f}\n" for T, b, u in written)
    )
    with pytest.warns(VirialflowWarning, match="no header"):
        rows = load_gas(gas, [path]).measurements
    assert [(row.temperature_K, row.value, row.uncertainty) for row in rows] == written
