"""Signs, factors, words and other columns that change what the numbers mean are used, or refused by name."""

import re
import shlex

import pandas as pd
import pytest
from tables.samples import (
    AR,
    BODY,
    DOUBLED,
    EXPECTED,
    HEAD,
    INPUTS,
    PERCENT,
    POSITIVE,
    SI,
    beside,
    numbers,
    scaled,
    values,
)

from virialflow.errors import InputError, held_warnings
from virialflow.files.units import PRESSURE

NEGATED = [
    "-B",
    "−B",
    "– B",
    "(-B)",
    "minus B",
    "neg_B",
    "Negative B",
    "'-B",
    "-B2",
    "$-B$",
    "-B(T)",
    "-value",
]
WORDS = [
    *("Zweiter Virialkoeffizient", "2. Virialkoeffizient B", "Second coefficient du viriel", "B virial"),
    *("Segundo coeficiente del virial", "Secondo coefficiente del viriale", "Tweede viriaalcoëfficiënt"),
    *("Второй вириальный коэффициент", "第二维里系数", "第2ビリアル係数", "Second virial coeff. B(T)"),
    *("**B**", "B<sub>2</sub>", r"$B_{\mathrm{exp}}$", "B^exp", "B-exp", "+B", "B measured", "<B>"),
]
TEMPERATURES = ["Température", "Temperatura", "Temperatur T", "Температура", "温度", "sıcaklık", "T_exp"]
SAME = {
    **{name: f"T/K,{name} (cm3/mol),u(B)\n{POSITIVE}" for name in NEGATED[:-1]},
    **{name: f"T/K,{name} (cm3/mol),u(B)\n{BODY}" for name in WORDS},
    **{name: f"{name} (K),B (cm3/mol),u(B)\n{BODY}" for name in TEMPERATURES},
    **{
        name: f"T/K,{name},u(B)\n{POSITIVE}"
        for name in ("-10^6 B/(m3/mol)", "10^6 (-B) / m3 mol-1", "-B×10⁶ (m³/mol)", "−10⁶·B / (m³ mol⁻¹)")
    },
    **{
        name: f"T/K,B (cm3/mol),{name}\n{BODY}"
        for name in ("error (cm3/mol)", "u (cm3/mol)", "Fehler", "incertitude", "Uncertainty (B)", "σ_B")
    },
    **{
        name: f"T/K,B (cm3/mol),{name}\n{DOUBLED}"
        for name in ("2σ", "2u(B)", "2 sigma", "error (2σ)", "U (k = 2)", "Expanded uncertainty k=2", "2*sd")
    },
    **{
        name: f"T/K,B (cm3/mol),{name}\n{PERCENT}"
        for name in ("error%", "% error", "u (%)", "100 u(B)/B", "100 u_r", "percent error", "u(B)/|B| (%)")
    },
    "negated value and error": "T/K,-B/(cm3/mol)\n200,48 ± 0.4\n250,28(0.2)\n300,16.0(1)\n",
    "negated between spaces": "T/K - B/(cm3/mol) u(B)\n" + POSITIVE.replace(",", " "),
    "negated in a comment": "# T/K  -B/(cm3/mol)  u(B)\n" + POSITIVE.replace(",", " "),
    "negated above a row of units": "T,-B,u(B)\nK,cm3/mol,cm3/mol\n" + POSITIVE,
    "a name of several words": "T/K Second virial coefficient (cm3/mol) Std. Dev.\n" + BODY.replace(",", " "),
    "a title like a header": "gas,T\nT/K,value (cm3/mol),error,effect\n" + BODY.replace("\n", ",pressure\n"),
    "factor after the unit": "T/K,B (dm3/mol) × 10^3,u(B)\n" + BODY,
    "commas before units": "Temperature, K,2nd Virial coefficient, m3/mol,u\n" + SI,
    "a scale after the unit": "T [K] (ITS-90),B (cm3/mol),u(B)\n" + BODY,
    "the gas in the heading": beside("B(Kr) (cm3/mol)", "-99", text="T/K,B(Ar) (cm3/mol),u\n" + BODY),
    "footnotes in LaTeX": "$T$ (K)$^a$ & $B$ (cm$^3$/mol) \\\\\n200 & $-48.0(4)^{a,b}$ \\\\\n"
    "250 & -28.0(2)$^c$ \\\\\n300 & -16.0(1) \\\\",
    "tenfold": "T/K,10 B (cm3/mol),u(B)\n" + scaled(0.1),
    "unit joined to the name": "T°C,B (cm3/mol),u(B)\n-73.15,-48,0.4\n-23.15,-28,0.2\n26.85,-16,0.1\n",
    "errors in two kinds of unit": "T/K,B (cm3/mol),u,u unit\n"
    f"200,-48,{40 / 48},%\n250,-28,.2,cc/mol\n300,-16,0.625,%\n",
    "negated group": "T/K,-B (cm3/mol),\n,value,error\n" + POSITIVE,
    "unit above the name": ",L/mol,\nT/K,B,u(B)\n" + scaled(1000),
    "factor below the unit": "T/K,B (L/mol),u(B)\n,×10^-3,\n" + BODY,
    "the same unit below": HEAD + "kelvin,cm³ mol⁻¹,\n" + BODY,
    "95 %": "T/K,B (cm3/mol),U(B) (95 %)\n200,-48,0.784\n250,-28,0.392\n300,-16,0.196\n",
    "coverage in the row of units": "T,B,U\nK,cm3/mol,(k=2)\n" + DOUBLED,
    "coverage column": beside("coverage factor", "2", text=HEAD + DOUBLED),
    "Russian units": "Т, К;В, см3/моль;погрешность\n" + BODY.replace(",", ";"),
    "ThermoML": '"Temperature, K","2nd virial coefficient, m3/mol","2nd virial coefficient, m3/mol_std"\n'
    + SI,
    "per mass": "T/K,B (cm3/g),u(B)\n" + scaled(AR.molecule.molar_mass_g_mol),
    "per kilogram": "T/K,B / m3 kg-1,u(B)\n" + scaled(1e3 * AR.molecule.molar_mass_g_mol),
    "per molecule": "T/K,B (Å³ per molecule),u(B)\n" + scaled(0.602214076),
    "cubic nanometres": "T/K,B/nm3,u(B)\n" + scaled(602.214076),
    "only a unit as heading": "°C,B (cm3/mol),u(B)\n-73.15,-48,0.4\n-23.15,-28,0.2\n26.85,-16,0.1\n",
    "units in the cells": "T,B\n200 K,-48(0.4) cm3/mol\n-23.15 °C,-0.0280(2) L/mol\n300K,-16.0(1) mL/mol\n",
    "two columns of units": "T,unit,B,unit,u(B)\n200,K,-48,cm3/mol,.4\n-23.15,°C,-.028,L/mol,2e-4\n"
    "80.33,F,-16,cc/mol,.1\n",
    "named columns of units": "T,B,u(B),B unit,u(B) unit,temp_units\n200,-48,4e-4,cm3/mol,L/mol,K\n"
    "-23.15,-.028,.2,L/mol,cm3/mol,degC\n300,-16,.1,cm3/mol,cm3/mol,K\n",
    "a lone column of units": "T,unit,B (cm3/mol),u(B)\n200,K,-48,0.4\n-23.15,C,-28,0.2\n300,K,-16,0.1\n",
    "a reciprocal beside T": beside("1000/T", "5", "4", "3.333"),
    "a reduced B beside B": beside("B*", "-1", "-.6", "-.3"),
    "a deviation beside u(B)": beside("ΔB", "-1", "2", "0"),
    "C beside B": beside("C (cm6/mol2)", "1500", "n.d.", "1100"),
    "C between spaces": beside("C", "1500").replace(",", " "),
    "labels that look like units": beside("series", "C", "F", "C"),
    "a factor of one": beside("factor", "1"),
    "purity": beside("x_Ar", "0.9999"),
    "an index called x": beside("x", "1", "2", "3"),
    "numbers in notes": beside("note", "1 2", "3;4;5", "a\t6\t7"),
    "pipes in every note": beside("Anmerkung", "a | 151 | -80.0 | 0.1"),
    "semicolons in every note": beside("note", "a;151;-80.0;0.1"),
    "commas in spaced notes": "T/K B/(cm3/mol) u(B) note\n"
    + BODY.replace(",", " ").replace("\n", " a,1,2\n"),
    "booktabs": r"""\begin{table}[h]\centering
\caption{Argon from 200 to 300 K, {\em after} Smith \& Jones}\label{tab:1}
\begin{tabular}{@{}S[table-format=3.0]rr@{}} \toprule
{$T$ / \si{\kelvin}} & \multicolumn{1}{c}{$-10^{6}\,B$ / \si{\cubic\metre\per\mole}}
   & $u(B)$ \\ \midrule % heading
200 & \num{48} & 0.4 \\[2pt] 250 & $\phantom{-}28$ & $2\times10^{-1}$ \\
\textbf{300} & 16 & 0{,}1
\end{tabular}\end{table}""",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_is_read_without_a_word(read, text):
    rows, said = read(text)
    assert (numbers(rows), said) == (EXPECTED, "")


SAID = {
    "footnote": (HEAD.replace("B (", "B* (") + BODY, "sign of a footnote"),
    "amagat": ("T/K,B (amagat⁻¹),u(B)\n" + scaled(22413.9695), "ideal gas's amagat"),
    "amagat units": ("T/K,10^3 B (Amagat units),u(B)\n" + scaled(22.4139695), "ideal gas's amagat"),
    "CoolProp": ("T,Bvirial,u(B),Cvirial\n" + SI.replace("\n", ",1e-9\n"), "values in m3/mol"),
    "expanded": ("T/K,B (cm3/mol),expanded uncertainty\n" + DOUBLED, r"assumed '\(k=2\)'"),
    "column k": (beside("k", "2", text=HEAD + DOUBLED), "coverage factor"),
    "coverage in a comment": ("# uncertainties with k = 2\n" + HEAD + BODY, "line 1: says 'k = 2'"),
    "mixture in a title": ("Argon and krypton, x(Ar) = 0.25\n" + HEAD + BODY, "line 1: says .*mixture"),
    "unnamed units": ("200 K -48 .4\n-23.15 °C -28 .2\n300 K -16 .1\n", "no header"),
    "units in cells, no header": ("200K,-48,.4\n-23.15°C,-28,.2\n300K,-16,.1\n", "no header"),
    "units under any heading": (
        "T,B (cm3/mol),u(B),Skala\n200,-48,.4,K\n-23.15,-28,.2,C\n300,-16,.1,K\n",
        "'Skala' for the unit of 'T'",
    ),
    "comment like data": (
        HEAD + "% 150,-86,0.4\n" + BODY + "!400,-1,0.1\n",
        "lines 2, 6, marked as a comment",
    ),
    "data above a bare table": ("Ar Argon 100 -184\n" + BODY.replace(",", " "), "left out line 1"),
    "notes without a header": (BODY.replace("\n", ",a | 151 | -80 | 0.1\n"), "no header"),
    "gases under any heading": (beside("Name", "Argon") + "300,-50,1,Krypton\n", "took the 3 rows of Ar"),
    "pure rows among mixtures": (beside("y(Ar)", "1") + "300,-30,1,0.5\n", "3 rows .* pure gas"),
    "quantities by row": (beside("property", "B").replace("B (", "value (") + "300,1100,9,C112\n", "line 5"),
    "subtitles": (f"{HEAD}Krypton,,\n200,-117,1\nArgon,,\n{BODY}# Xe\n300,-130,1\n", "the 3 rows of Ar"),
    "a sign in a comment": ("# values of −B\n" + HEAD + BODY, "says '-B'"),
    "a footer under words": (
        beside("fraction used", "all", text=beside("year", "1960")) + ",,,1970,J. Phys. 3\n",
        "no value on line 5",
    ),
    "sparse": (HEAD + BODY + "".join(f"{T},,\n" for T in range(400, 409)), "no value on lines 5"),
    "units after the errors": (beside("dim", "L/mol", text="T/K,B,u\n" + scaled(1000)), "unit of the values"),
    "B22": (beside("B22", "-100", text=HEAD.replace("B (", "B11 (") + BODY), "took B11"),
}


@pytest.mark.parametrize(("text", "warning"), SAID.values(), ids=SAID)
def test_is_read_with_a_warning(read, text, warning):
    rows, said = read(text)
    assert numbers(rows) == EXPECTED
    assert re.search(warning, said)


UNREAD = ["|B|", "B/2", "B²", "B·T", "B/T", "B^E", "√B", "~B", "B-", "--B", "2B", "ln B", "B calc", "B*2"]
UNREAD += ["B - Bcalc", "reduced virial coefficient", "Excess virial coefficient", "B × -1", "abs(B)"]
REFUSED = {
    **{name: (f"T/K,{name} (cm3/mol),u(B)\n{BODY}", re.escape(name) + ".*--column") for name in UNREAD},
    **{
        name: (f"{name},B (cm3/mol),u(B)\n{BODY}", re.escape(name))
        for name in ("1000/T", "1/T", "T*", "T^2", "T - 273.15", "100/T (K)", "kT")
    },
    "star without a unit": ("T/K,B*,u(B)\n" + BODY, "reduced"),
    "prime without a unit": ("T/K,B',u(B)\n" + BODY, "another quantity"),
    "negative unit": ("T/K,B (-cm3/mol),u(B)\n" + POSITIVE, "'-cm3/mol'"),
    "word for a unit": ("T/K,B (negated),u(B)\n" + POSITIVE, "'negated'"),
    "reciprocal unit": ("T (1/K),B (cm3/mol),u(B)\n" + BODY, "'1/K'"),
    "variance": ("T/K,B (cm3/mol),u(B)^2\n" + BODY, r"'\^' in the heading"),
    "another unit below": (HEAD + "°C,cm3/mol,cm3/mol\n" + BODY, "'°C' below"),
    "units change below": ("T,B\nK,cm3/mol\n200,-48\n°C,L/mol\n26.85,-0.016\n", "line 4: a second"),
    "row against heading": (beside("T unit", "K", "C", "K"), "line 3.*'C' in the row"),
    "a unit is missing": (beside("Tunit", "C", "", "K", text="T,B,u\n" + BODY), "line 3.*no unit"),
    "factor": (beside("multiplier", "1", "10", "1"), "'multiplier'.*multiplier=ignore"),
    "sign": (beside("sign", "-", text=HEAD + POSITIVE), "'sign'"),
    "exponent": (beside("exponent", "-1"), "'exponent'"),
    "detached minus": ("200 - 48\n250 - 28\n", "minus sign stands apart"),
    "unknown name of two words": ("Run no. T/K B u(B)\n1 200 48 0.4\n2 250 28 0.2\n", "more headings"),
    "kind of uncertainty": (beside("u_type", "absolute", "relative"), "'u_type'"),
    "confidence": (beside("confidence", "95%"), "'confidence'"),
    "negative flag": (beside("negative", "yes", text=HEAD + POSITIVE), "'negative'"),
    "system": (beside("system", "argon + krypton"), "no rows for Ar"),
    "formula": (beside("formula", "Kr"), "no rows for Ar"),
    "unknown temperature beside C": ("heat,B,C\n200,-48,1500\n", "--column heat=T"),
    "transposed": ("T/K,400,500,600\nB,1,7,12\n", "transpose"),
    "mixed separators": (
        HEAD + "150,-86,1\n160,-75,1\n" + BODY.replace(",", ";").replace(";", " ", 2),
        "rows would be lost",
    ),
    "shifted cells": ("T/K,B (cm3/mol),u(B)\n150,-86,1\n200,,-48\n250,,-28\n", "2 of its 3 rows"),
    "no temperatures": (HEAD + "200,-48,1\n,-28,1\n,-16,1\n", "2 of its 3 rows"),
    "only comments": ("run T B\n#1 200 -48\n#2 250 -28\n", "other than those marked as comments"),
    "unknown B beside C": ("T/K,Bvir,C\n200,-48,1500\n", "--column Bvir=B"),
    "B12 beside C": ("T/K,B12,C\n200,-48,1500\n", "cross coefficient"),
    "densities": ("T/K,p/bar,rho (kg/m3)\n300,1,1.6\n300,2,3.2\n", "virialflow reduce"),
    "compressibility": ("Temperature,Pressure,Z\n300,1,.9994\n300,2,.9988\n", "virialflow reduce"),
    "Bmix": (HEAD.replace("B (", "B_mix (") + BODY, "mixture"),
    "partner": (beside("partner", "Kr", text=beside("gas", "Ar")), r"only for Ar \+ Kr"),
    **{
        name: (beside(name, cell), re.escape(name) + ".*--column")
        for name, cell in {
            **dict.fromkeys(("x", "x1", "y_2", "xKr", "x(Ar)", "Mole fraction", "w_Ar", "Ar"), "0.25"),
            **dict.fromkeys(("z1", "zAr", "frac_Kr", "Kr", "xkr", "xA", "χ", "CO2 content"), "0.25"),
            **dict.fromkeys(("mol% Kr", "Kr (%)", "x2", "Argon mole fraction (%)"), "25"),
            **{"Molenbruch": "0.5", "composition": "25:75", "x_krypton": "0.1", "x Kr / mol%": "0.5e1"},
        }.items()
    },
}


@pytest.mark.parametrize(("text", "cause"), REFUSED.values(), ids=REFUSED)
def test_is_refused_by_name(read, text, cause):
    with pytest.raises(InputError, match=rf"lab\.csv.*{cause}"):
        read(text)


CASES = {
    "minus-b.txt": ([(200, -49.8), (225, -37.8), (250, -28.6), (275, -21.4), (300, -15.6)], ""),
    "minus-b12.csv": ([(280, -48), (300, -41), (330, -32.5)], ""),
    "pipe-in-note.csv": ([(150, -86), (200, -47.7), (250, -27.7)], ""),
    "unit-column.csv": ([(100, 11.7), (200, 12.2), (293.15, 11.8), (333.15, 11.7), (423.15, 11.3)], "cm3"),
    "unit-column-zero.csv": ([(200, -47.7), (273.15, -21.1), (323.15, -11)], "cm3"),
    "hash-rows.csv": ([(300, -15.2), (400, -0.9), (500, 7)], "lines 2, 3, marked as a comment"),
    "coolprop.csv": ([(200, -47.7), (250, -27.7)], "m3/mol"),
    "portuguese.csv": ([(200, -47.7), (250, -27.7), (300, -15.2)], ""),
    "thermoml.csv": ([(200, -47.7), (250, -27.7)], ""),
    "latex.txt": ([(200, -47.6), (250, -27.7)], ""),
    "negative-uncertainty.txt": ([(300, -182), (350, -130), (400, -96), (450, -71)], "magnitude.*lines 2, 3"),
}


@pytest.mark.parametrize("name", CASES)
def test_imitations_of_real_files(read, name):
    rows, said = read(INPUTS / name, gas=None)
    assert values(rows) == CASES[name][0]
    assert re.search(CASES[name][1] or "^$", said)
    errors = {"latex.txt": [0.3, 0.2], "negative-uncertainty.txt": [1.82, 1.3, 0.96, 0.71]}
    assert name not in errors or [row.uncertainty for row in rows] == errors[name]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("handbook-paste.txt", "of its 6 rows would be lost"),
        ("pvt.csv", "reduce"),
        ("mixture.csv", "mixture"),
    ],
)
def test_imitations_that_are_refused(read, name, cause):
    for gas in (AR, None):
        with pytest.raises(InputError, match=cause):
            read(INPUTS / name, gas=gas)


def test_any_heading_can_be_mapped(read):
    text = "Hitze (°C),-Zahl (L/mol),Streuung,Faktor\n"
    text += "-73.15,.048,4e-4,2\n-23.15,.028,2e-4,2\n26.85,.016,1e-4,2\n"
    with pytest.raises(InputError, match="--column") as refusal:
        read(text)
    assert shlex.split(str(refusal.value).partition("--column")[2]) == ["Hitze (°C)=T"]
    rows, said = read(text, columns={"Hitze (°C)": "T", "zahl": "B", 3: "u(B)", "Faktor": "ignore"})
    assert (numbers(rows), said) == (EXPECTED, "")
    rows, said = read(
        re.sub("^(?=.)", "7,", SI, flags=re.M), columns={2: "T/K", "3": "B (m3/mol)", 4: "error"}
    )
    assert (numbers(rows), said) == (EXPECTED, "")
    rows, _ = read(beside("t/°C", "0", "50", "100"), columns={"t/°C": "T"})
    assert rows[0].temperature_K == 273.15
    assert "no column 'Bvir'" in read(HEAD + BODY, columns={"Bvir": "B"})[1]


def test_a_table_that_is_yet_to_be_filled_in_is_no_error(read):
    rows, said = read(HEAD + "200,,\n250,,\n")
    assert not rows
    assert "no value on lines 2, 3" in said


def test_capitals_mean_megapascals():
    with held_warnings() as said:
        assert [PRESSURE.parse(text, "Pa") for text in ("2 MPA", "2 MPa", "2 mPa")] == [2e6, 2e6, 2e-3]
    assert said == ["took the unit 'MPA' for MPa, not mPa"]


def test_a_data_frame_is_read_like_a_file(read):
    frame = pd.DataFrame(EXPECTED, columns=["T (K)", "B (cm3/mol)", "u(B)"])
    levels = pd.MultiIndex.from_tuples([("T", "K"), ("B", "cm3/mol"), ("error", "")])
    for form in (frame, frame.set_index("T (K)"), frame.set_axis(levels, axis=1), frame.convert_dtypes()):
        rows, said = read(form)
        assert (numbers(rows), said) == (EXPECTED, "")
    assert numbers(read(pd.DataFrame(EXPECTED))[0]) == EXPECTED
    assert read(frame.assign(**{"u(B)": [0.125, None, 1.234]}))[0][1].uncertainty is None
    with pytest.raises(InputError, match=r"DataFrame, line 3.*'x' is not a number"):
        read(frame.assign(**{"u(B)": [1, "x", 1]}))
    with pytest.raises(InputError, match="path or a DataFrame, not dict"):
        read({"T": [1]})
