"""Which rows are read, as which effect, and at which composition."""

import pytest
from tables.samples import (
    AR,
    BODY,
    HEAD,
    INPUTS,
    KR,
    beside,
    values,
)

from virialflow.errors import InputError, held_warnings
from virialflow.files.measurements import read_measurements


def test_a_flag_excludes_its_rows(read):
    rows, said = read(beside("outlier", "no", "yes", ""))
    assert [row.status for row in rows] == ["ok", "excluded", "ok"]
    assert "line 3" in said


def test_the_third_coefficient_is_read_alone_or_when_asked_for(read):
    def effects(text, **options):
        return [(row.effect, row.value, row.uncertainty) for row in read(text, **options)[0]]

    both = "T/K,B (cm3/mol),C (L2/mol2),u(C)\n300,-16,0.0011,0.0001\n"
    second, third = ("pressure", -16, None), ("third_pressure", 1100, 100)
    assert effects(both) == [second]
    assert effects(both, effect="third_pressure") == [second, third]
    assert effects(both, columns={"C": "third_pressure"}) == [second, third]
    assert effects("T/K,C (cm6/mol2),u(C)\n300,1100,100\n") == [third]
    assert effects('T/K,"3rd virial coefficient, m6/mol2",error\n300,1.1e-9,1e-10\n') == [third]
    assert effects("T,Cvirial,u\n300,1.1e-9,1e-10\n") == [third]
    assert effects("effect,T/K,value,uncertainty\nthird_pressure,300,1100,100\n") == [third]
    assert values(read("C,B (cm3/mol)\n25,-16\n")[0]) == [(298.15, -16)]


BY_MASS = 0.75 * 83.798 / (0.75 * 83.798 + 0.25 * 39.948)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("xAr", 0.25), ("y(Kr)", 0.75), ("x1", 0.25), ("x_2", 0.75), ("mol% Kr", 75), ("Ar (%)", 25)),
        *(("Mole fraction of krypton", 0.75), ("x_Ar", "25%"), ("mass fraction Kr", BY_MASS), ("Kr", 0.75)),
    ],
)
def test_a_mixture_has_the_mole_fraction_of_the_second_gas(read, heading, cell):
    rows, _ = read(beside(heading, cell), pair=(AR, KR))
    assert [row.mole_fraction for row in rows] == pytest.approx([0.75] * 3, abs=1e-4)


def test_what_a_pair_is_given(read):
    for pair, fraction in (((AR, KR), 0.75), ((KR, AR), 0.25)):
        assert {row.mole_fraction for row in read(INPUTS / "mixture.csv", pair=pair)[0]} == {fraction}
    rows, said = read(beside("xKr", "0", "0.5", "1"), pair=(AR, KR))
    assert (values(rows), "lines 2, 4, of a pure gas" in said) == ([(250, -28)], True)
    rows, said = read(beside("xKr", "0.5", text=HEAD.replace("B (", "B12 (") + BODY), pair=(AR, KR))
    assert ({row.mole_fraction for row in rows}, said) == ({None}, "")
    assert "values are B12" in read(HEAD + BODY, pair=(AR, KR))[1]
    several = beside("partner", "Ar", "Ne", "Ar", text=beside("gas", "Kr"))
    assert values(read(several, pair=(AR, KR))[0]) == [(200, -48), (300, -16)]
    for text, cause in (
        (beside("x", "0.25"), r"--column 'x=x\(Kr\)'"),
        (beside("xNe", "0.25"), "not of Ar or Kr"),
        (beside("xAr", "0.25", text=beside("xKr", "0.5")), "do not sum to 1"),
        (beside("xAr", "0.25", "", "0.25"), "line 3: has no mole fraction"),
        (HEAD.replace("B (", "Bm (") + BODY, "needs a column of mole fractions"),
        (HEAD.replace("cm3/mol", "cm3/g") + BODY, "per mass"),
    ):
        with pytest.raises(InputError, match=cause):
            read(text, pair=(AR, KR))


@pytest.mark.parametrize(
    ("heading", "second", "third"),
    [("kind", "B", "C"), ("order", "2", "3"), ("Virial order", "second", "third"), ("what", "B", "C")],
)
def test_a_column_that_mixes_b_and_c_gives_each_row_its_effect(tmp_path, heading, second, third):
    path = tmp_path / "mixed.csv"
    path.write_text(f"T (K),{heading},value\n200,{second},-48\n300,{second},-16\n300,{third},1100\n")
    with held_warnings():
        rows = read_measurements(path, gas=AR)
    assert [row.effect for row in rows] == ["pressure", "pressure", "third_pressure"]


@pytest.mark.parametrize("column", [("series", "B", "C"), ("order", "1", "2", "3"), ("type", "A", "B", "C")])
def test_labels_that_only_look_like_coefficients_change_nothing(tmp_path, column):
    path = tmp_path / "labelled.csv"
    path.write_text(beside(*column))
    with held_warnings():
        assert [row.effect for row in read_measurements(path, gas=AR)] == ["pressure"] * 3
